"""A channel's settings: checked as a whole, so that a bad change leaves the old ones in force."""

import logging
import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from .. import _kernel
from ..profiles.catalogue import load_profile
from ..profiles.profile import Profile, no_repair_warning, warn_if_repaired
from ..support import checks
from ..support.checks import Range

logger = logging.getLogger("gnuradio.suzuki")

_LOAD_KEYS = (
    "delay_spread",
    "sigma_db",
    "correlation",
    "neighbour_only",
    "occupancy",
    "clustering",
)


def checked_seed(name: str, seed: Any) -> int:
    if seed is None:
        seed = secrets.randbits(48)
        logger.warning("gr-suzuki picked a seed; seed=%d replays this run", seed)
    return checks.whole_number(name, seed)


_CHECKS: dict[str, Callable[[str, Any], Any]] = {
    "samp_rate": Range(above=True, unit="Hz").number,
    "fading": partial(checks.choice, options=("block", "doppler")),
    "coherence_time": checks.SECONDS.number,
    "doppler": Range(unit="Hz").number,
    "shadow_time": lambda name, s: None if s is None else checks.SECONDS.number(name, s),
    "noise_voltage": Range(0, 1e30).number,
    "normalize": checks.flag,
    "interpolation": partial(checks.choice, options=("sinc", "nearest")),
    "seed": checked_seed,
    "bypass": checks.flag,
    "hold": checks.flag,
    "redraw": checks.flag,
}
COMMANDS = ("profile", *_LOAD_KEYS, *_CHECKS)


def checked_changes(changes: Mapping[str, Any], current: Profile | None) -> dict[str, Any]:
    """Each value checked alone, with everything about the profile folded into one Profile."""
    checks.known_keys("command", changes, COMMANDS)
    checked = {key: _CHECKS[key](key, value) for key, value in changes.items() if key in _CHECKS}
    options = {key: changes[key] for key in _LOAD_KEYS if key in changes}
    if "profile" not in changes:
        for key, value in options.items():
            if value is None:
                raise checks.refusal(key, value, "a value, unless it comes with a profile")
    if "profile" in changes or options:
        wanted = changes.get("profile", current)
        with no_repair_warning():
            profile = checked["profile"] = load_profile(wanted, **options)
        # A slider would otherwise warn at every step.
        warned = (
            current is not None
            and current._law.largest_change
            and np.array_equal(current.delays, profile.delays)
        )
        if profile is not wanted and not warned:
            warn_if_repaired(profile)
    return checked


@dataclass(frozen=True)
class Settings:
    samp_rate: float
    profile: Profile
    fading: str = "block"
    coherence_time: float = 1e-3
    doppler: float = 0.0
    shadow_time: float | None = None
    noise_voltage: float = 0.0
    normalize: bool = True
    interpolation: str = "sinc"
    seed: int = 0
    bypass: bool = False
    hold: bool = False
    timed_intervals: bool = True  # False: only a redraw ends an interval

    def __post_init__(self) -> None:
        if self.doppler > self.samp_rate / 10:
            allowed = f"at most samp_rate / 10 = {self.samp_rate / 10:g} Hz"
            raise checks.refusal("doppler", self.doppler, allowed)
        longest = float(self.profile.delays.max())
        if longest * self.samp_rate > _kernel.MAX_DELAY + 1e-6:
            limit = f"{_kernel.MAX_DELAY / self.samp_rate:g} s at samp_rate {self.samp_rate:g}"
            raise checks.refusal("delays", longest, f"in seconds, at most 2^22 samples ({limit})")
        if self.fading == "doppler" and self.profile._arrivals:
            allowed = "'block' for a profile with an occupancy below 1"
            raise checks.refusal("fading", self.fading, allowed)

    def with_changes(self, checked: Mapping[str, Any]) -> "Settings":
        return replace(self, **{f.name: checked[f.name] for f in fields(self) if f.name in checked})

    def differs(self, other: "Settings", *names: str) -> bool:
        return any(getattr(self, name) != getattr(other, name) for name in names)

    @cached_property
    def line_arguments(self) -> tuple[list[float], bool]:
        """The delays in samples, and whether to interpolate between samples."""
        delays = [float(t) for t in self.profile.delays * self.samp_rate]
        return delays, self.interpolation == "sinc"

    @cached_property
    def latency(self) -> int:
        return _kernel.latency_for(*self.line_arguments)
