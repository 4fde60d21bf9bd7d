import numpy as np
import pytest
from gnuradio import suzuki
from gnuradio.suzuki.analysis.error_rates import confidence_interval, theoretical_ber
from helpers import sigmas
from scipy import integrate, stats


def test_theory_against_integration():
    s = 0.6 * np.log(10)

    def rayleigh(x):
        g = 100 * np.exp(s * x - s**2 / 2)
        return (1 - np.sqrt(g / (1 + g))) / 2 * stats.norm.pdf(x)

    def rician(a):
        return stats.norm.sf(np.sqrt(20) * a) * stats.rice.pdf(a, np.sqrt(8), scale=np.sqrt(0.1))

    [shadowed] = theoretical_ber(suzuki.Profile([0], 0, 6), [20])
    # A mean over 200,000 draws, whose relative standard deviation is under 2.
    assert shadowed == pytest.approx(integrate.quad(rayleigh, -9, 9)[0], rel=sigmas() * 2 / 447)
    [rice] = theoretical_ber(suzuki.Profile([0], 0, k_factor=4), [10])
    assert rice == pytest.approx(integrate.quad(rician, 0, 5)[0], rel=1e-5)


def test_confidence_counts_intervals_not_bits():
    random = np.random.RandomState(0)
    truth = (1 - np.sqrt(10 / 11)) / 2
    covered = 0
    for _ in range(1000):  # flat fading: all 400 bits of an interval share one fade
        chances = stats.norm.sf(np.sqrt(20 * random.exponential(size=1000)))
        low, high = confidence_interval(random.binomial(400, chances), 400)
        covered += low <= truth <= high
    assert covered == pytest.approx(950, abs=sigmas() * np.sqrt(1000 * 0.95 * 0.05))
    assert confidence_interval(np.zeros(100), 400) == (0, pytest.approx(1 - 0.025**0.01))
