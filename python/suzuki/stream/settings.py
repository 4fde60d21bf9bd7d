"""Every setting, declared once with its default, unit, check and help."""

import secrets
from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

from .. import _kernel
from ..profiles.catalogue import load_profile
from ..profiles.profile import Profile
from ..support import checks
from ..support.checks import Range
from ..support.slips import logger

Check = Callable[[str, Any], Any]  # (name, value as given) -> the value to keep


class Setting(NamedTuple):
    name: str
    default: Any
    check: Check
    unit: str
    help: str

    def checked(self, value: Any) -> Any:
        return self.check(self.name, value)


def _setting(default: Any, check: Check | Range, help: str) -> Any:
    """A Range gives the unit too. A setting whose default is None may be set to None."""
    unit, strict = (check.unit, check.number) if isinstance(check, Range) else ("", check)

    def optional(name: str, value: Any) -> Any:
        return None if value is None else strict(name, value)

    about = {"check": optional if default is None else strict, "unit": unit, "help": help}
    return field(default=default, metadata=about)


def _one_of(*options: str) -> Check:
    return partial(checks.choice, options=options)


def _seed(name: str, seed: Any) -> int:
    if seed is None:
        seed = secrets.randbits(48)
        logger.warning("gr-suzuki picked a seed; seed=%d replays this run", seed)
    return checks.whole_number(name, seed)


@dataclass(frozen=True)
class Settings:
    """Checked as a whole, so that a bad change leaves the old ones in force."""

    samp_rate: float = _setting(MISSING, Range(above=True, unit="Hz"), "the sample rate")
    profile: Profile = _setting(
        MISSING, lambda _, value: load_profile(value), "the paths: a name or a file"
    )
    fading: str = _setting(
        "block",
        _one_of("block", "doppler"),
        "block draws new gains for each interval; doppler moves them smoothly",
    )
    coherence_time: float = _setting(1e-3, checks.SECONDS, "the interval of block fading")
    doppler: float = _setting(0.0, Range(unit="Hz"), "the maximum Doppler shift")
    shadow_time: float | None = _setting(None, checks.SECONDS, "the shadowing's correlation time")
    noise_voltage: float = _setting(0.0, Range(0, 1e30), "the RMS voltage of the added noise")
    normalize: bool = _setting(True, checks.flag, "scale the mean path powers to a sum of 1")
    interpolation: str = _setting(
        "sinc",
        _one_of("sinc", "nearest"),
        "sinc realises delays between samples; nearest rounds them",
    )
    seed: int = _setting(0, _seed, "a whole number that replays the fading and the noise")
    bypass: bool = _setting(False, checks.flag, "pass the input unchanged")
    hold: bool = _setting(False, checks.flag, "freeze the gains")
    timed_intervals: bool = True  # False: only a packet or a redraw ends an interval

    def __post_init__(self) -> None:
        if self.doppler > self.samp_rate / 10:
            allowed = f"at most samp_rate / 10 = {self.samp_rate / 10:g} Hz"
            raise checks.refusal("doppler", self.doppler, allowed)
        longest = float(self.profile.delays.max())
        if longest * self.samp_rate > _kernel.MAX_DELAY + 1e-6:
            limit = f"{_kernel.MAX_DELAY / self.samp_rate:g} s at samp_rate {self.samp_rate:g}"
            raise checks.refusal("delays", longest, f"in seconds, at most 2^22 samples ({limit})")
        if self.fading == "doppler" and (self.profile.occupancy < 1).any():
            allowed = "'block' for a profile with an occupancy below 1"
            raise checks.refusal("fading", self.fading, allowed)

    def with_changes(self, checked: Mapping[str, Any]) -> "Settings":
        return replace(self, **{name: checked[name] for name in checked.keys() & DECLARED.keys()})

    def differs(self, other: "Settings", *names: str) -> bool:
        return any(getattr(self, name) != getattr(other, name) for name in names)

    def as_dict(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @cached_property
    def line_arguments(self) -> tuple[list[float], bool]:
        """The delays in samples, and whether to interpolate between samples."""
        delays = [float(t) for t in self.profile.delays * self.samp_rate]
        return delays, self.interpolation == "sinc"

    @cached_property
    def latency(self) -> int:
        return _kernel.latency_for(*self.line_arguments)


DECLARED = {
    each.name: Setting(each.name, each.default, **each.metadata)
    for each in fields(Settings)
    if each.metadata
}
