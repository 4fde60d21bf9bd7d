"""The paper's fading: one tap vector for each coherence interval."""

import math

import numpy as np

from ..profiles.catalogue import ProfileLike, load_profile
from ..profiles.profile import Profile
from ..stream.settings import Settings, checked_seed
from ..support import checks
from ..support.arrays import Reals, Samples
from .shadowing import Shadowing
from .source import FIRST_BATCH, GainTrack, next_batch
from .variates import Use, Variates

FOR_EVER = 2**62  # samples


class BlockFading:
    """A GainSource. An interval ends only when a sample of the next is needed, so a hold on a
    boundary keeps the gains last used."""

    _first: int  # the interval that the batch starts with
    _white: Reals
    _gains: Samples
    _position: int  # samples consumed since the batch's start

    def __init__(self, settings: Settings, variates: Variates) -> None:
        self._variates = variates
        self._configure(settings)
        self._start(0, None)

    def track(self) -> GainTrack:
        rows = len(self._gains)
        if self._position == rows * self.spacing:
            first = self._first + rows
            count = next_batch(rows, self._gains.shape[1])
            self._fill(first, self._white_after(self._white[-1], first, count, self.spacing))
        return GainTrack(self._gains, self.spacing, self._position, False)

    def advance(self, samples: int) -> None:
        self._position += samples

    def latest_gains(self) -> Samples:
        return np.asarray(self._gains[self._row_and_age()[0]])

    def latest_shadowing_db(self) -> Reals:
        return self._shadowing.level_db(self._white[self._row_and_age()[0]])

    def update(self, settings: Settings) -> bool:
        """The current interval keeps its variates and its start."""
        used = ("profile", "normalize", "samp_rate", "coherence_time", "shadow_time")
        if not settings.differs(self._settings, *used, "timed_intervals"):
            return False
        row, age = self._row_and_age()
        ended = age == self.spacing
        self._configure(settings)
        self._start(self._first + row, self._white[row])
        self._position = self.spacing if ended else min(age, self.spacing)
        return True

    def redraw(self) -> None:
        row, age = self._row_and_age()
        index = self._first + row + 1
        if self._settings.shadow_time is None and row + 1 < len(self._gains):
            # Nothing depends on when the interval ended, so the rows already drawn still serve.
            self._gains, self._white = self._gains[row + 1 :], self._white[row + 1 :]
            self._first, self._position = index, 0
        else:
            self._start(index, self._white_after(self._white[row], index, 1, age)[0])

    def _configure(self, settings: Settings) -> None:
        self._settings = settings
        self._shadowing = Shadowing(settings.profile, settings.normalize)
        length = settings.coherence_time * settings.samp_rate
        timed = settings.timed_intervals and length < FOR_EVER
        self.spacing = max(1, round(length)) if timed else FOR_EVER

    def _row_and_age(self) -> tuple[int, int]:
        row = max(self._position - 1, 0) // self.spacing
        return row, self._position - row * self.spacing

    def _white_after(self, previous: Reals, first: int, rows: int, samples_apart: int) -> Reals:
        shadow_time = self._settings.shadow_time
        step = samples_apart / self._settings.samp_rate / shadow_time if shadow_time else math.inf
        return self._shadowing.following(self._variates, previous, first, rows, step)

    def _start(self, index: int, white: Reals | None) -> None:
        white = self._shadowing.carried_over(self._variates, white, index)
        later = self._white_after(white, index + 1, FIRST_BATCH - 1, self.spacing)
        self._fill(index, np.vstack([white, later]))

    def _fill(self, first: int, white: Reals) -> None:
        profile, variates = self._settings.profile, self._variates
        gains = variates.circular(Use.RAYLEIGH, first, *white.shape)
        if profile.k_factor.any():
            turns = variates.uniform(Use.LINE_PHASE, first, *white.shape)
            add_lines(gains, profile.k_factor, turns[:, profile.k_factor > 0])
        if profile._arrivals:
            filled = profile._arrivals.pattern(variates.uniform(Use.ARRIVALS, first, *white.shape))
            gains *= filled / np.sqrt(profile.occupancy)
        gains *= self._shadowing.amplitudes(white)
        self._first, self._white, self._gains, self._position = first, white, gains, 0

    def local_means(self) -> Reals:
        """E[|g|^2 given the shadowing], for each row of the current track."""
        return self._shadowing.amplitudes(self._white).astype(np.float64) ** 2


def add_lines(gains: Samples, k_factor: Reals, turns: Reals) -> None:
    """Makes the paths with K > 0 Rician, in place. `turns` has their lines' phases over 2 pi."""
    rice = k_factor > 0
    k = k_factor[rice]
    lines = np.sqrt(k / (k + 1)) * np.exp(2j * np.pi * turns)
    gains[:, rice] = gains[:, rice] / np.sqrt(k + 1) + lines


def draw_taps(
    profile: ProfileLike, count: int, *, seed: int | None = 0, normalize: bool = True
) -> tuple[Samples, Reals]:
    """`count` independent tap vectors: (gains, local_mean), both of shape (count, paths).

    local_mean is E[|g|^2 given the shadowing]: the paper's 2 U, scaled as the gains are. Row m is
    the vector that a block-fading channel with this seed uses in interval m.
    """
    profile = load_profile(profile)
    count = checks.whole_number("count", count)
    # A rate at which every delay is in range, and an interval is one sample.
    rate = 1 / (1 + float(profile.delays.max()))
    settings = Settings(rate, profile, normalize=checks.flag("normalize", normalize))
    source = BlockFading(settings, Variates.from_seed(checked_seed("seed", seed)))
    gains = np.empty((count, len(profile.delays)), np.complex64)
    local_mean = np.empty(gains.shape)
    done = 0
    while done < count:
        batch = source.track().gains[: count - done]
        gains[done : done + len(batch)] = batch
        local_mean[done : done + len(batch)] = source.local_means()[: len(batch)]
        source.advance(len(batch))
        done += len(batch)
    return gains, local_mean


def shadowed_powers(profile: Profile, count: int) -> Reals:
    """Draws of each path's mean power given the shadowing and the arrivals; 0 if it is absent."""
    gains, local_mean = draw_taps(profile, count)
    return local_mean * (gains != 0) / profile.occupancy
