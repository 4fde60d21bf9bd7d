"""From what a constructor, a setter or a command is given to checked values."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..profiles.catalogue import PROFILE_OPTIONS, load_profile
from ..profiles.profile import Profile, law_of, no_repair_warning, warn_if_repaired
from ..support import checks
from .settings import DECLARED

COMMANDS = (*DECLARED, *PROFILE_OPTIONS, "redraw")


def checked_changes(changes: Mapping[str, Any], current: Profile | None) -> dict[str, Any]:
    """Each value checked alone, with everything about the profile folded into one Profile."""
    checks.known_keys("command", changes, COMMANDS)
    checked = {
        name: DECLARED[name].checked(value)
        for name, value in changes.items()
        if name in DECLARED and name != "profile"
    }
    if "redraw" in changes:
        checked["redraw"] = checks.flag("redraw", changes["redraw"])
    if "profile" in changes or changes.keys() & PROFILE_OPTIONS:
        checked["profile"] = _changed_profile(changes, current)
    return checked


def _changed_profile(changes: Mapping[str, Any], current: Profile | None) -> Profile:
    options = {key: changes[key] for key in PROFILE_OPTIONS if key in changes}
    if "profile" not in changes:
        for key, value in options.items():
            if value is None:
                raise checks.refusal(key, value, "a value, unless it comes with a profile")
    wanted = changes.get("profile", current)
    with no_repair_warning():
        profile = load_profile(wanted, **options)
    # A slider would otherwise warn at every step.
    warned = (
        current is not None
        and law_of(current).largest_change
        and np.array_equal(current.delays, profile.delays)
    )
    if profile is not wanted and not warned:
        warn_if_repaired(profile)
    return profile
