"""Fading that moves: gains computed at knots, and joined by straight lines in the kernel."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..profiles.profile import Profile, fields_of
from ..support.arrays import Reals, Samples
from .antennas import scale_paths
from .doppler_process import DopplerProcess
from .profile_plan import ProfilePlan
from .rice import add_line_of_sight
from .shadowing import Shadowing
from .source import FIRST_BATCH, GainTrack, next_batch
from .variates import Use, Variates

_KNOTS_PER_CYCLE = 42  # straight lines then leave their images below -64 dB
_KNOTS_PER_FAST_CYCLE = 64  # with few samples between knots, images fold together and add
_MAX_SPACING = 8192  # samples; it is also the longest that a new sigma takes to glide in
_WAVELENGTHS_PER_SHADOW_TIME = 100
_REDRAW_BRANCH = 2**63  # clear of the branches that changes of fading mode count through


@dataclass(frozen=True)
class DopplerPlan(ProfilePlan):
    cycles_per_sample: float  # the maximum Doppler shift over the sample rate
    shadow_pace: float | None  # shadow times per sample; None follows the Doppler shift

    @property
    def spectra(self) -> tuple[str, ...]:
        """One for each path and antenna pair."""
        return tuple(name for name in self.profile.spectrum for _ in range(self.antennas.pairs))

    def start(self, variates: Variates) -> "DopplerFading":
        return DopplerFading(self, variates)


class DopplerFading:
    """A GainSource. Its clock counts Doppler cycles, so a new shift changes only the pace."""

    def __init__(self, plan: DopplerPlan, variates: Variates) -> None:
        self._variates = variates
        self._process = DopplerProcess(plan.spectra, variates)
        self._configure(plan)
        self._fill(0, 0.0, None, FIRST_BATCH)

    def track(self) -> GainTrack:
        last = len(self._gains) - 1
        if self._position == last * self.spacing:
            rows = next_batch(last + 1, self._gains.shape[1], self._plan.antennas.pairs)
            self._fill(*self._now(), rows, start_gains=self._gains[last])
        if self._still:  # the cheaper sum serves
            return GainTrack(self._gains[:-1], self.spacing, self._position, False)
        return GainTrack(self._gains, self.spacing, self._position, True)

    def advance(self, samples: int) -> None:
        self._position += samples

    def latest_gains(self) -> Samples:
        return self._gains_at(-1 if self._position else 0)

    def latest_delays(self) -> Reals:
        return self._plan.delays

    def latest_shadowing_db(self) -> Reals:
        return self._shadowing.level_db(self._white[self._position // self.spacing])

    def update(self, plan: DopplerPlan, glide: bool) -> None:
        """New knots start at the next sample: from the present gains, unless the paths change."""
        old = self._plan
        continuous = old.normalize == plan.normalize and (
            (old.profile, old.antennas) == (plan.profile, plan.antennas)
            or (glide and _same_but_for_shadowing(old.profile, plan.profile))
        )
        start_gains = self._gains_at(0) if continuous else None
        now = self._now()
        self._configure(plan)
        if plan.spectra != self._process.spectra:
            self._process = DopplerProcess(plan.spectra, self._variates)
        self._fill(*now, FIRST_BATCH, start_gains)

    def redraw(self) -> None:
        """Jumps to an independent Rayleigh part. Shadowing with a time of its own runs on."""
        index, _, white = self._now()
        self._variates = self._variates.branch(_REDRAW_BRANCH)
        self._process = DopplerProcess(self._process.spectra, self._variates)
        self._fill(index, 0.0, None if self._plan.shadow_pace is None else white, FIRST_BATCH)

    def state(self) -> dict[str, Any]:
        return {
            "key": self._variates.key,
            "first": self._first,
            "cycles": self._cycles,
            "white": self._white,
            "gains": self._gains,
            "position": self._position,
        }

    def resume(self, state: Mapping[str, Any]) -> None:
        self._variates = Variates(state["key"])
        self._process = DopplerProcess(self._process.spectra, self._variates)
        self._keep(state["first"], state["cycles"], state["white"], state["gains"])
        self._position = state["position"]

    def _configure(self, plan: DopplerPlan) -> None:
        self._plan = plan
        self._shadowing = Shadowing(plan.profile, plan.normalize)
        self._cycles_per_sample = plan.cycles_per_sample
        self._shadow_times_per_sample = (
            plan.cycles_per_sample / _WAVELENGTHS_PER_SHADOW_TIME
            if plan.shadow_pace is None
            else min(plan.shadow_pace, 1e3)
        )
        pace = max(self._cycles_per_sample, self._shadow_times_per_sample, 1e-9)
        knots = _KNOTS_PER_CYCLE if 1 / pace >= 16 * _KNOTS_PER_CYCLE else _KNOTS_PER_FAST_CYCLE
        self.spacing = max(1, min(int(1 / (knots * pace) + 1e-9), _MAX_SPACING))

    def _gains_at(self, offset: int) -> Samples:
        track = GainTrack(self._gains, self.spacing, self._position, True)
        return np.asarray(track.at(np.array([offset]))[0])

    def _now(self) -> tuple[int, float, Reals]:
        """The knot number, the time in cycles and the shadowing's W, at the next sample."""
        row, age = divmod(self._position, self.spacing)
        index, white = self._first + row, self._white[row]
        if age:  # a part step; interpolating W would shrink its variance under many changes
            index += 1
            white = self._white_after(white, index, 1, age)[0]
        return index, self._cycles + self._position * self._cycles_per_sample, white

    def _white_after(self, previous: Reals, first: int, rows: int, samples_apart: int) -> Reals:
        step = samples_apart * self._shadow_times_per_sample
        return self._shadowing.following(self._variates, previous, first, rows, step)

    def _fill(
        self,
        first: int,
        cycles: float,
        white: Reals | None,
        rows: int,
        start_gains: Samples | None = None,
    ) -> None:
        white = self._shadowing.carried_over(self._variates, white, first)
        white = np.vstack([white, self._white_after(white, first + 1, rows - 1, self.spacing)])
        times = cycles + np.arange(rows) * (self.spacing * self._cycles_per_sample)
        if self._cycles_per_sample or self._shadow_times_per_sample:
            gains = self._knots(times, white)
        else:  # one row, so that a frozen channel is frozen to the bit
            gains = np.repeat(self._knots(times[:1], white[:1]), rows, axis=0)
        if start_gains is not None:
            gains[0] = start_gains
        self._keep(first, cycles, white, gains)

    def _keep(self, first: int, cycles: float, white: Reals, gains: Samples) -> None:
        self._first, self._cycles, self._white, self._gains = first, cycles, white, gains
        self._position = 0
        self._still = not self._cycles_per_sample and bool((gains == gains[0]).all())

    def _knots(self, times: Reals, white: Reals) -> Samples:
        profile, antennas = self._plan.profile, self._plan.antennas
        gains = antennas.correlated(self._process.at(times))
        if (rice := profile.k_factor > 0).any():
            start = self._variates.uniform(Use.LINE_PHASE, 0, 1, len(rice))[:, rice]
            turns = start + np.outer(times, profile.los_doppler_ratio[rice]) % 1
            add_line_of_sight(gains, profile.k_factor, turns, antennas)
        scale_paths(gains, self._shadowing.amplitudes(white.astype(np.float32)))
        return gains


def _same_but_for_shadowing(old: Profile, new: Profile) -> bool:
    ignored = dict.fromkeys(["sigma_db", "correlation", "neighbour_only"])
    return fields_of(old) | ignored == fields_of(new) | ignored
