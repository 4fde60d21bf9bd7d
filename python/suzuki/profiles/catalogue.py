"""Profiles by name, from a file, or from another profile with changes."""

import os
from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from ..support import checks
from . import built_in
from .delay_scaling import refuse_scaling
from .files.profile_file import read_mapping, read_profile
from .profile import Profile, changed, no_repair_warning, warn_if_repaired

ProfileLike = str | os.PathLike[str] | Mapping[str, Any] | Profile

# The keywords of load_profile. Commands and scenarios take them too.
PROFILE_OPTIONS = (
    "delay_spread",
    "sigma_db",
    "correlation",
    "neighbour_only",
    "occupancy",
    "clustering",
    "k_factor",
)


def profile_names() -> list[str]:
    """The built-in profiles. `load_profile` also knows conditions made of them, such as eva70."""
    return list(built_in.tables())


def profile_title(name: str) -> str:
    """What a built-in profile or a condition is, in a few words; empty for any other name."""
    found = built_in.find(name)
    return built_in.title(found) if found else ""


def load_profile(
    name_or_path: ProfileLike,
    *,
    delay_spread: float | None = None,
    sigma_db: ArrayLike | None = None,
    correlation: Any = None,
    neighbour_only: bool | None = None,
    occupancy: ArrayLike | None = None,
    clustering: float | None = None,
    k_factor: ArrayLike | None = None,
) -> Profile:
    """A profile from a name (in any letter case), a CSV or JSON file, a Profile or a dict.

    A condition such as "eva70" or "tdlc300-100" ends in its maximum Doppler shift in Hz.
    `delay_spread` (s) scales a profile with normalised delays, such as TDL-A; it is 100 ns if not
    given. The other keywords replace those of the profile, and leave its mean powers as they are.
    As in Profile, one number applies to every path: `k_factor=[4, 0, 0]` is for the first alone.
    """
    given = {
        "sigma_db": sigma_db,
        "correlation": correlation,
        "neighbour_only": neighbour_only,
        "occupancy": occupancy,
        "clustering": clustering,
        "k_factor": k_factor,
    }
    changes = {name: value for name, value in given.items() if value is not None}
    with no_repair_warning():
        profile = _unchanged(checks.single(name_or_path), delay_spread)
        if changes:
            profile = changed(profile, changes)
    if profile is not name_or_path:
        warn_if_repaired(profile)
    return profile


def _unchanged(wanted: ProfileLike, delay_spread: float | None) -> Profile:
    if delay_spread is not None:
        delay_spread = checks.SECONDS.number("delay_spread", delay_spread)
    name = built_in.find(wanted) if isinstance(wanted, str) else None
    if name and (built_in.hides_files(name) or not os.path.isfile(str(wanted))):
        return built_in.profile(name, delay_spread)
    if isinstance(wanted, Profile):
        refuse_scaling(delay_spread)
        return wanted
    if isinstance(wanted, Mapping):
        return read_mapping(wanted, delay_spread)
    if not isinstance(wanted, str | os.PathLike):
        raise checks.refusal("profile", wanted, "a name, a file's path or a Profile")
    path = os.path.expanduser(wanted)
    if not os.path.exists(path):
        hint = built_in.suggestion(wanted) if isinstance(wanted, str) else ""
        raise checks.BadValue(f"profile {path!r} is neither a known name nor a file{hint}")
    return read_profile(path, delay_spread)
