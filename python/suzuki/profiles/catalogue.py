"""Profiles by name, from a file, or from another profile with changes."""

import json
import os
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..support import checks
from .files.profile_file import read_profile
from .profile import Profile, fields_of, from_fields, no_repair_warning, warn_if_repaired

ProfileLike = str | os.PathLike[str] | Mapping[str, Any] | Profile

# The keywords of load_profile. Commands and scenarios take them too.
PROFILE_OPTIONS = (
    "delay_spread",
    "sigma_db",
    "correlation",
    "neighbour_only",
    "occupancy",
    "clustering",
)

_DEFAULT_DELAY_SPREAD = 100e-9


@cache
def _tables() -> dict[str, dict[str, Any]]:
    text = (Path(__file__).parent / "data" / "profiles.json").read_text(encoding="utf-8")
    return dict(json.loads(text))


def profile_names() -> list[str]:
    """The names that `load_profile` knows."""
    return list(_tables())


def load_profile(
    name_or_path: ProfileLike,
    *,
    delay_spread: float | None = None,
    sigma_db: ArrayLike | None = None,
    correlation: Any = None,
    neighbour_only: bool | None = None,
    occupancy: ArrayLike | None = None,
    clustering: float | None = None,
) -> Profile:
    """A profile from a name (in any letter case), a CSV or JSON file, a Profile or a dict.

    `delay_spread` (s) scales TDL-A to E; it is 100 ns if not given. The other keywords replace
    those of the profile, and leave its mean powers as they are.
    """
    given = {
        "sigma_db": sigma_db,
        "correlation": correlation,
        "neighbour_only": neighbour_only,
        "occupancy": occupancy,
        "clustering": clustering,
    }
    changes = {name: value for name, value in given.items() if value is not None}
    with no_repair_warning():
        profile = _unchanged(name_or_path, delay_spread)
        if changes:
            profile = from_fields({**fields_of(profile), **changes})
    if profile is not name_or_path:
        warn_if_repaired(profile)
    return profile


def _unchanged(wanted: ProfileLike, delay_spread: float | None) -> Profile:
    name = wanted.strip().lower() if isinstance(wanted, str) else ""
    table = _tables().get(name, {})
    if delay_spread is not None and "delays_normalised" not in table:
        allowed = "None, as only tdl-a to tdl-e are scaled"
        raise checks.refusal("delay_spread", delay_spread, allowed)
    if table:
        return _from_table(name, dict(table), delay_spread)
    if isinstance(wanted, Profile):
        return wanted
    if isinstance(wanted, Mapping):
        return from_fields(wanted)
    if not isinstance(wanted, str | os.PathLike):
        raise checks.refusal("profile", wanted, "a name, a file's path or a Profile")
    path = os.path.expanduser(wanted)
    if not os.path.exists(path):
        hint = checks.suggestion(name, _tables())
        raise checks.BadValue(f"profile {path!r} is neither a known name nor a file{hint}")
    return read_profile(path)


def _from_table(name: str, table: dict[str, Any], delay_spread: float | None) -> Profile:
    if "delays_normalised" in table:
        spread = _DEFAULT_DELAY_SPREAD if delay_spread is None else delay_spread
        scale = checks.SECONDS.number("delay_spread", spread)
        delays = np.array(table.pop("delays_normalised")) * scale
    else:
        delays = np.array(table.pop("delays_ns")) / 1e9
    if "first_k_factor_db" in table:
        table["k_factor"] = np.zeros(len(delays))
        table["k_factor"][0] = 10 ** (table.pop("first_k_factor_db") / 10)
    build = Profile.from_suzuki if "lambdas" in table else Profile
    return build(delays, name=name, **table)
