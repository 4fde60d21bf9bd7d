"""Error rates in theory, and the uncertainty of measured ones."""

from collections.abc import Sequence

import numpy as np

from ..gains.variates import Use, Variates
from ..profiles.profile import Profile
from ..stream.draws import shadowed_powers
from ..support.arrays import Reals


def theoretical_ber(profile: Profile, ebn0_db: Sequence[float]) -> list[float]:
    """For coherent QPSK: the mean over S of (1 - sqrt(g S / (1 + g S))) / 2, with g = Eb/N0.

    S is the total shadowed power, as each subcarrier is Rayleigh given the shadowing. Its mean is
    taken over up to 200,000 draws. Rice paths make a subcarrier Rician, and Craig's integral then
    takes the formula's place.
    """
    count = min(200_000, 5_000_000 // len(profile.delays))
    powers = shadowed_powers(profile, count)
    diffuse = (powers / (profile.k_factor + 1)).sum(axis=1)
    ratios = 10 ** (np.array(ebn0_db) / 10)
    if not profile.k_factor.any():
        return [float(np.mean(1 - np.sqrt(g * diffuse / (1 + g * diffuse))) / 2) for g in ratios]

    turns = Variates.from_seed(0).uniform(Use.LINE_PHASE, 0, *powers.shape)
    lines = np.sqrt(powers * profile.k_factor / (profile.k_factor + 1)) * np.exp(2j * np.pi * turns)
    steady = np.abs(lines.sum(axis=1)) ** 2
    nodes, weights = np.polynomial.legendre.leggauss(24)
    sines = np.sin((nodes + 1) * np.pi / 4) ** 2

    def integrand(g: float, sine: float) -> float:
        spread = sine + g * diffuse
        return float(np.mean(sine / spread * np.exp(-g * steady / spread)))

    return [float(weights @ [integrand(g, sine) for sine in sines]) / 4 for g in ratios]


def confidence_interval(errors: Reals, bits_per_interval: int) -> tuple[float, float]:
    """A 95 % interval for the error rate, from the errors in each fading interval.

    Bits that share a fade are not independent. So this is the Clopper-Pearson interval for the
    number of independent bits that would give the scatter seen between intervals (Korn and
    Graubard). With no scatter to go by, each interval counts as one trial.
    """
    from scipy.stats import beta

    rates = errors / bits_per_interval
    rate, variance = rates.mean(), rates.var(ddof=1) / len(rates)
    bits = len(rates) * bits_per_interval
    trials = min(rate * (1 - rate) / variance, bits) if variance else len(rates)
    wrong = rate * trials
    low = beta.ppf(0.025, wrong, trials - wrong + 1) if wrong else 0.0
    return float(low), float(beta.ppf(0.975, wrong + 1, trials - wrong))
