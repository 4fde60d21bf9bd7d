"""Doppler spectra, with frequency as a fraction of the maximum Doppler shift."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ..support.arrays import Reals
from ..support.checks import Range

SPEED_OF_LIGHT = 299_792_458.0  # m/s

_erf = np.vectorize(math.erf, otypes=[float])


def _classical(f: Reals) -> Reals:
    return np.asarray(0.5 + np.arcsin(np.clip(f, -1, 1)) / np.pi)


def _flat(f: Reals) -> Reals:
    return np.asarray(0.5 + np.clip(f, -1, 1) / 2)


def _gaussian_lobes(lobes: list[tuple[float, float, float]], f: Reals) -> Reals:
    """Each lobe is (centre, standard deviation, peak height in dB), as COST 207 gives them."""
    centres, sigmas, peaks_db = np.array(lobes).T
    areas = sigmas * 10 ** (peaks_db / 10)
    below = 0.5 + 0.5 * _erf((f[:, None] - centres) / (sigmas * math.sqrt(2)))
    return np.asarray((below * areas).sum(axis=1) / areas.sum())


# The share of the power that lies below each frequency.
SPECTRA: dict[str, Callable[[Reals], Reals]] = {
    "classical": _classical,
    "flat": _flat,
    "gauss1": partial(_gaussian_lobes, [(-0.8, 0.05, 0), (0.4, 0.1, -10)]),
    "gauss2": partial(_gaussian_lobes, [(0.7, 0.1, 0), (-0.4, 0.15, -15)]),
    # Watterson: the unit is the frequency spread, twice the deviation of the power spectrum.
    "gaussian": partial(_gaussian_lobes, [(0, 0.5, 0)]),
}

# How standards and other simulators write them, without spaces, hyphens or capitals.
SPELLINGS = {
    **dict.fromkeys(["classical", "classic", "class", "jakes", "clarke"], "classical"),
    **dict.fromkeys(["flat", "uniform"], "flat"),
    **dict.fromkeys(["gaussian", "watterson"], "gaussian"),
    **{
        stem + numeral: f"gauss{number}"
        for stem in ("gaus", "gauss", "gaussian")
        for number, roman in [(1, "i"), (2, "ii")]
        for numeral in (str(number), roman)
    },
}


def bin_powers(spectrum: str, centres: Reals, width: float) -> Reals:
    """The power in each bin. Areas, unlike densities, stay finite at the classical edges."""
    below = SPECTRA[spectrum]
    return np.asarray(np.maximum(below(centres + width / 2) - below(centres - width / 2), 0))


def doppler_shift(speed_kmh: float, carrier_freq: float) -> float:
    """The maximum Doppler shift v f / c in Hz, for a speed in km/h and a carrier in Hz."""
    speed = Range(unit="km/h").number("speed_kmh", speed_kmh) / 3.6
    return speed * Range(unit="Hz").number("carrier_freq", carrier_freq) / SPEED_OF_LIGHT
