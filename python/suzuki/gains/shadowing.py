"""Lognormal shadowing: correlated between paths, and in time."""

import math

import numpy as np

from ..profiles.covariance import log_spread
from ..profiles.profile import Profile, law_of
from ..profiles.theory import power_delay_profile
from ..support.arrays import Reals
from .variates import Use, Variates


class Shadowing:
    """Turns the independent Gaussian W of (6) into amplitudes.

    W, not X, is what runs on in time. So sigma and correlation can change while it does.
    """

    def __init__(self, profile: Profile, normalize: bool) -> None:
        self._paths = len(profile.delays)
        self.mean_powers = power_delay_profile(profile, normalize=normalize)
        # The amplitude is sqrt(P exp(X - s^2 / 2)), whose mean square is P.
        self._half_mixing = (law_of(profile).mixing / 2).astype(np.float32)
        log_medians = np.log(self.mean_powers) / 2 - log_spread(profile.sigma_db) ** 2 / 4
        self._log_medians = log_medians.astype(np.float32)

    def amplitudes(self, white: Reals) -> Reals:
        """The root of each path's local mean power, for rows of W: (13) and (14)."""
        levels: Reals = white.astype(np.float32, copy=False) @ self._half_mixing
        levels += self._log_medians
        return np.exp(levels, out=levels)

    def level_db(self, white: Reals) -> Reals:
        """Each path's local mean power over its long-term mean, for one row of W."""
        return np.asarray(20 * np.log10(self.amplitudes(white)) - 10 * np.log10(self.mean_powers))

    def following(
        self, variates: Variates, previous: Reals, first_row: int, rows: int, step: float
    ) -> Reals:
        """The rows of W after `previous`, each `step` shadow times after the last (Gudmundson)."""
        fresh = variates.normal(Use.SHADOWING, first_row, rows, self._paths)
        memory = math.exp(-step)
        if memory == 0:
            return fresh
        white = fresh.astype(np.float64) * math.sqrt(-math.expm1(-2 * step))
        white[:1] += memory * previous.astype(np.float64)
        # w[m] += memory w[m - 1] for all rows, in log2(rows) array steps.
        shift = 1
        while shift < rows:
            white[shift:] += memory**shift * white[:-shift]
            shift *= 2
        return white

    def carried_over(self, variates: Variates, white: Reals | None, row: int) -> Reals:
        """`white` if it fits these paths; otherwise a fresh draw, so there is no warm-up."""
        if white is not None and len(white) == self._paths:
            return white
        return np.asarray(variates.normal(Use.SHADOWING, row, 1, self._paths)[0])
