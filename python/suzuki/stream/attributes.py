"""Settings as attributes: they read back, and assigning one acts as its setter does."""

from typing import Any, Generic, TypeVar, overload

from ..profiles.catalogue import PROFILE_OPTIONS
from .engine import Engine
from .settings import DECLARED

T = TypeVar("T")


class Attribute(Generic[T]):
    """It goes to the engine, not to `set_...`: a subclass's setter may well assign it."""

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
        if engine := _engine_of(instance):
            return self._read(instance, engine)
        if self._name not in vars(instance):
            raise AttributeError(self._name)
        return vars(instance)[self._name]

    def __set__(self, instance: object, value: Any) -> None:
        engine = _engine_of(instance)
        if engine is None:  # a subclass stores it before it calls the constructor
            vars(instance)[self._name] = value
        else:
            self._write(instance, engine, value)

    def _write(self, instance: object, engine: Engine, value: Any) -> None:
        if value is not None or self._name not in PROFILE_OPTIONS:  # None keeps the profile's own
            engine.change({self._name: value})

    def _read(self, instance: object, engine: Engine) -> Any:
        if self._name in PROFILE_OPTIONS:
            return getattr(engine.settings.profile, self._name, None)
        value = engine.value(self._name)
        return value.as_given() if self._name == "scenario" and value else value


class FixedAttribute(Attribute[T]):
    """An argument that acts at construction alone. It is stored before there is an engine."""

    def _write(self, instance: object, engine: Engine, value: Any) -> None:
        if value != vars(instance)[self._name]:
            message = f"assigning {self._name} has no effect. Give it to the constructor."
            engine.warn_once({f"assigned {self._name}": message})

    def _read(self, instance: object, engine: Engine) -> Any:
        return vars(instance)[self._name]


def _engine_of(instance: object) -> Engine | None:
    return vars(instance).get("_engine")
