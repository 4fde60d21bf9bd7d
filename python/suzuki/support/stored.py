"""The state in a pickle: built-in types alone, under a format's name and version."""

from collections.abc import Callable
from typing import Any

import numpy as np

# For each format, what turns a state from before versions into the fields of version 1.
UPGRADES: dict[str, Callable[[Any], dict[str, Any]]] = {}


def stored(form: str, version: int, fields: dict[str, Any]) -> dict[str, Any]:
    return {"format": form, "version": version, **_plain(fields)}


def restored(form: str, version: int, state: Any) -> dict[str, Any]:
    """The fields that `stored` was given. `version` is the latest that the caller reads."""
    if not isinstance(state, dict) or "version" not in state:
        return UPGRADES[form](state)
    if state["version"] > version:
        raise ValueError(
            f"this pickle has {form} version {state['version']}, which needs a later gr-suzuki"
        )
    return _with_arrays({k: v for k, v in state.items() if k not in ("format", "version")})


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return {"dtype": value.dtype.str, "shape": value.shape, "bytes": value.tobytes()}
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list) else value


def _with_arrays(value: Any) -> Any:
    if not isinstance(value, dict):
        return [_with_arrays(item) for item in value] if isinstance(value, list) else value
    if value.keys() == {"dtype", "shape", "bytes"}:
        array = np.frombuffer(value["bytes"], value["dtype"]).reshape(value["shape"])
        return array.astype(array.dtype.newbyteorder("="))
    return {key: _with_arrays(item) for key, item in value.items()}
