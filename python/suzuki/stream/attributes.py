"""Settings as attributes: they read back, and assigning one acts as its setter does."""

import sys
from types import FrameType
from typing import Any, Generic, TypeVar, overload

from ..profiles.catalogue import PROFILE_OPTIONS
from ..support.checks import is_same
from .engine import Engine
from .settings import DECLARED

T = TypeVar("T")


class Attribute(Generic[T]):
    """It goes to the engine, not to `set_...`: a subclass's setter may well assign it.

    A subclass written for release 1.0.0 may keep a value of its own under a name that came later.
    So with `may_be_taken`, what a constructor stores stays a plain attribute, unless the channel is
    given that setting too.
    """

    def __init__(self, may_be_taken: bool = False) -> None:
        self._may_be_taken = may_be_taken

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name
        if name in DECLARED:
            unit = DECLARED[name].unit
            self.__doc__ = DECLARED[name].help + (f" ({unit})" if unit else "")

    @overload
    def __get__(self, instance: None, owner: type) -> "Attribute[T]": ...
    @overload
    def __get__(self, instance: object, owner: type) -> T: ...

    def __get__(self, instance: object, owner: type) -> Any:
        if instance is None:
            return self
        stored = vars(instance)
        engine = stored.get("_engine")
        if self._name in stored and (engine is None or self._is_free(engine)):
            return stored[self._name]
        if engine is None:
            raise AttributeError(self._name)
        return self._read(instance, engine)

    def __set__(self, instance: object, value: Any) -> None:
        stored = vars(instance)
        engine = stored.get("_engine")
        if engine is None or (self._is_free(engine) and self._name in stored):
            stored[self._name] = value
        elif self._is_free(engine) and _is_being_built(instance):
            if not is_same(value, self._read(instance, engine)):
                message = (
                    f"{self._name}, stored in a subclass's __init__, stays that class's own and "
                    "does not reach the channel. Give it to the constructor, or rename it."
                )
                engine.warn_once({f"own {self._name}": message})
            stored[self._name] = value
        else:
            self._write(instance, engine, value)

    def _is_free(self, engine: Engine) -> bool:
        return self._may_be_taken and self._name not in engine.given

    def _read(self, instance: object, engine: Engine) -> Any:
        if self._name in PROFILE_OPTIONS:
            return getattr(engine.settings.profile, self._name, None)
        value = engine.value(self._name)
        return value.as_given() if self._name == "scenario" and value else value

    def _write(self, instance: object, engine: Engine, value: Any) -> None:
        if value is not None or self._name not in PROFILE_OPTIONS:  # None keeps the profile's own
            engine.change({self._name: value})


class FixedAttribute(Attribute[T]):
    """An argument that acts at construction alone. The instance has it in its dict `_fixed`."""

    def __init__(self) -> None:
        super().__init__(may_be_taken=True)

    def _read(self, instance: Any, engine: Engine) -> Any:
        return vars(instance)["_fixed"][self._name]

    def _write(self, instance: object, engine: Engine, value: Any) -> None:
        if not is_same(value, self._read(instance, engine)):
            message = f"assigning {self._name} has no effect. Give it to the constructor."
            engine.warn_once({f"assigned {self._name}": message})


def _is_being_built(instance: object) -> bool:
    frame: FrameType | None = sys._getframe()
    while frame:
        if frame.f_code.co_name == "__init__" and frame.f_locals.get("self") is instance:
            return True
        frame = frame.f_back
    return False
