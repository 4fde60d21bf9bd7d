"""Fading that moves: gains computed at knots, and joined by straight lines in the kernel."""

import numpy as np

from ..profiles.profile import fields_of
from ..stream.settings import Settings
from ..support.arrays import Reals, Samples
from .block_fading import add_lines
from .doppler_process import DopplerProcess
from .shadowing import Shadowing
from .source import FIRST_BATCH, GainTrack, next_batch
from .variates import Use, Variates

_KNOTS_PER_CYCLE = 42  # straight lines then leave their images below -64 dB
_KNOTS_PER_FAST_CYCLE = 64  # with few samples between knots, images fold together and add
_MAX_SPACING = 8192  # samples; it is also the longest that a new sigma takes to glide in
_WAVELENGTHS_PER_SHADOW_TIME = 100
_REDRAW_BRANCH = 2**63  # clear of the branches that changes of fading mode count through


class DopplerFading:
    """A GainSource. Its clock counts Doppler cycles, so a new shift changes only the pace."""

    def __init__(self, settings: Settings, variates: Variates) -> None:
        self._variates = variates
        self._process = DopplerProcess(settings.profile.spectrum, variates)
        self._configure(settings)
        self._fill(0, 0.0, None, FIRST_BATCH)

    def track(self) -> GainTrack:
        last = len(self._gains) - 1
        if self._position == last * self.spacing:
            rows = next_batch(last + 1, self._gains.shape[1])
            self._fill(*self._now(), rows, start_gains=self._gains[last])
        if self._still:  # the cheaper sum serves
            return GainTrack(self._gains[:-1], self.spacing, self._position, False)
        return GainTrack(self._gains, self.spacing, self._position, True)

    def advance(self, samples: int) -> None:
        self._position += samples

    def latest_gains(self) -> Samples:
        return self._gains_at(-1 if self._position else 0)

    def latest_shadowing_db(self) -> Reals:
        return self._shadowing.level_db(self._white[self._position // self.spacing])

    def update(self, settings: Settings) -> bool:
        """New knots start at the next sample: from the present gains, unless the paths change."""
        old = self._settings
        if not settings.differs(old, "profile", "normalize", "samp_rate", "doppler", "shadow_time"):
            return False
        continuous = not settings.differs(old, "profile", "normalize") or (
            not settings.hold and _same_but_for_shadowing(old, settings)
        )
        start_gains = self._gains_at(0) if continuous else None
        now = self._now()
        self._configure(settings)
        if settings.profile.spectrum != self._process.spectra:
            self._process = DopplerProcess(settings.profile.spectrum, self._variates)
        self._fill(*now, FIRST_BATCH, start_gains)
        return True

    def redraw(self) -> None:
        """Jumps to an independent Rayleigh part. Shadowing with a time of its own runs on."""
        index, _, white = self._now()
        self._variates = self._variates.branch(_REDRAW_BRANCH)
        self._process = DopplerProcess(self._process.spectra, self._variates)
        self._fill(index, 0.0, white if self._settings.shadow_time else None, FIRST_BATCH)

    def _configure(self, settings: Settings) -> None:
        self._settings = settings
        self._shadowing = Shadowing(settings.profile, settings.normalize)
        self._cycles_per_sample = settings.doppler / settings.samp_rate
        self._shadow_times_per_sample = (
            min(1 / settings.samp_rate / settings.shadow_time, 1e3)
            if settings.shadow_time
            else self._cycles_per_sample / _WAVELENGTHS_PER_SHADOW_TIME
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
        self._first, self._cycles, self._white, self._gains = first, cycles, white, gains
        self._position = 0
        self._still = not self._cycles_per_sample and bool((gains == gains[0]).all())

    def _knots(self, times: Reals, white: Reals) -> Samples:
        profile = self._settings.profile
        gains = self._process.at(times)
        if (rice := profile.k_factor > 0).any():
            start = self._variates.uniform(Use.LINE_PHASE, 0, 1, len(rice))[:, rice]
            turns = start + np.outer(times, profile.los_doppler_ratio[rice]) % 1
            add_lines(gains, profile.k_factor, turns)
        gains *= self._shadowing.amplitudes(white)
        return gains


def _same_but_for_shadowing(old: Settings, new: Settings) -> bool:
    ignored = dict.fromkeys(["sigma_db", "correlation", "neighbour_only"])
    same_paths = fields_of(old.profile) | ignored == fields_of(new.profile) | ignored
    return same_paths and old.normalize == new.normalize
