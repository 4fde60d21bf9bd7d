"""How far the channel's output rises above its mean power, for setting a DAC's level."""

import numpy as np

from ..profiles.profile import Profile
from ..stream.draws import shadowed_powers

_STEP_DB = 0.02


def headroom_db(profile: Profile, probability: float) -> tuple[float, float]:
    """The level over the mean output power that this share of samples exceeds: for an input of
    constant envelope, and for a Gaussian one.

    The input is narrowband, which is the worst case: all of it meets a peak of the response at
    once. Its power is then multiplied by the total shadowed power, by an exponential variable for
    the fading and, if it is Gaussian as OFDM is, by another. Rice paths count as Rayleigh, which
    errs on the safe side.
    """
    count = min(400_000, 10_000_000 // len(profile.delays))
    totals = shadowed_powers(profile, count).sum(axis=1)
    # Levels in dB add, so their distributions convolve.
    steps = np.round(10 * np.log10(np.maximum(totals, 1e-6)) / _STEP_DB).astype(int)
    lowest_db, shares = steps.min() * _STEP_DB, np.bincount(steps - steps.min()) / count
    edges_db = np.arange(-40, 16, _STEP_DB)
    exponential = np.diff(-np.exp(-(10 ** (edges_db / 10))))
    levels = []
    for _ in range(2):
        shares = np.convolve(shares, exponential)
        lowest_db += edges_db[0] + _STEP_DB / 2
        above = np.cumsum(shares[::-1])[::-1]
        levels.append(float(lowest_db + _STEP_DB * np.count_nonzero(above > probability)))
    return levels[0], levels[1]
