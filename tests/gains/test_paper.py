"""The paper's figures and check values. Each statistical test also rejects a wrong model."""

import numpy as np
import pytest
from flowgraphs import run
from gnuradio import suzuki
from helpers import cdf_gap, dkw, error_db, sigmas
from scipy import integrate, stats

DELAYS = np.array([0, 1, 4, 7, 10, 16, 20, 23, 36, 59, 94, 100])  # tenths of a microsecond
SIGMAS = np.array(
    [2.0277, 1.9253, 1.6982, 1.8989, 1.8578, 1.5399, 1.556, 1.8989, 1.3122, 1.3032, 1.4774, 1.4876]
)
LAMBDAS = np.array(
    [1, 0.5708, 0.2698, 0.2304, 0.1841, 0.134, 0.1281, 0.1297, 0.1012, 0.0931, 0.0985, 0.0959]
)
TABLE_2 = np.r_[1, 0.66, 0.48, 0.44, 0.41, 0.41, 0.43, 0.40, 0.37, 0.33, 0.29, np.zeros(90)]
RHO = TABLE_2[np.abs(DELAYS[:, None] - DELAYS)]
S = SIGMAS * np.log(10) / 10
COUNT = 1_000_000


@pytest.fixture(scope="module")
def drawn():
    return suzuki.draw_taps("park1994", COUNT, normalize=False)


def test_check_values():
    profile = suzuki.load_profile("park1994")
    halves = suzuki.power_delay_profile(profile, normalize=False) / 2
    assert [halves[0], halves[11], halves.sum()] == pytest.approx(
        [1.11516, 0.10169, 3.32275], abs=5e-6
    )
    assert profile.rms_delay_spread == pytest.approx(2.485e-6, abs=5e-10)
    assert profile.correlation == pytest.approx(RHO, abs=1e-12)
    assert profile.achieved_correlation == pytest.approx(RHO, abs=1e-12)
    scaled = profile._law.mixing @ profile._law.mixing.T / np.outer(S, S)
    assert np.linalg.eigvalsh(scaled)[0] == pytest.approx(0.2358, abs=5e-5)


def test_table_1_read_as_ratios():
    with pytest.warns(suzuki.CorrelationWarning, match="largest change is 0.01") as caught:
        profile = suzuki.load_profile("park1994-ratios")
    assert len(caught) == 1
    assert profile.sigma_db == pytest.approx(20 * np.log10(SIGMAS), abs=5e-4)
    s = profile.sigma_db * np.log(10) / 10
    powers = suzuki.power_delay_profile(profile, normalize=False)
    assert powers == pytest.approx(2 * LAMBDAS**2 * np.exp(s**2 / 2))
    assert profile.rms_delay_spread == pytest.approx(0.913e-6, abs=1e-9)


@pytest.mark.parametrize("k", range(12))
def test_figure_5_envelope(drawn, k):
    envelope, bound = np.abs(drawn[0][:, k]), dkw(COUNT, 12)
    assert cdf_gap(envelope, lambda a: suzuki.suzuki_cdf(a, LAMBDAS[k], SIGMAS[k])) < bound
    plain_rayleigh = stats.rayleigh(scale=np.sqrt(LAMBDAS[k] * np.exp(S[k] ** 2 / 2)))
    assert cdf_gap(envelope, plain_rayleigh.cdf) > bound


def test_figure_6_correlation(drawn):
    pairs = np.triu_indices(12, 1)

    def worst_in_standard_errors(u):
        batches = np.array([np.corrcoef(part.T)[pairs] for part in np.split(u, 200)])
        standard_error = batches.std(axis=0, ddof=1) / np.sqrt(200)
        return np.abs((np.corrcoef(u.T) - RHO)[pairs] / standard_error).max()

    assert worst_in_standard_errors(drawn[1]) < sigmas(66)
    without_22 = np.random.RandomState(0).multivariate_normal(0 * S, RHO * np.outer(S, S), COUNT)
    assert worst_in_standard_errors(np.exp(without_22)) > sigmas(66)


def test_figure_7_power_delay_profile(drawn):
    measured = np.mean(np.abs(drawn[0]) ** 2, axis=0, dtype=float) / 2
    tolerance = sigmas(12) * np.sqrt((2 * np.exp(S**2) - 1) / COUNT)
    assert (np.abs(measured / (LAMBDAS * np.exp(S**2 / 2)) - 1) < tolerance).all()
    for wrong in (LAMBDAS, LAMBDAS * np.exp(-(S**2) / 2)):  # no shadowing; (25) as printed
        assert (np.abs(measured / wrong - 1) > tolerance).all()


def test_rayleigh_parts_are_circular_and_independent(drawn):
    z = drawn[0] / np.sqrt(drawn[1])
    bound = sigmas(300) * np.sqrt(2 / COUNT)
    assert np.abs(z.T @ z.conj() / COUNT - np.eye(12)).max() < bound
    assert np.abs(z.T @ z / COUNT).max() < bound
    assert np.abs(np.mean(z[1:] * z[:-1].conj(), axis=0)).max() < bound
    assert cdf_gap(np.angle(z[:, 0]), stats.uniform(-np.pi, 2 * np.pi).cdf) < dkw(COUNT)


def test_taps_sounded_through_a_flowgraph_are_those_of_draw_taps():
    impulses = np.tile(np.eye(1, 128, dtype=np.complex64)[0], 10_000)
    y, _ = run(suzuki.suzuki_wideband_channel(10e6, coherence_time=12.8e-6, seed=7), impulses)
    responses = y.reshape(-1, 128)
    assert error_db(responses[:, DELAYS], suzuki.draw_taps("park1994", 10_000, seed=7)[0]) < -120
    assert not np.delete(responses, DELAYS, axis=1).any()


def test_normalising_is_one_constant(drawn):
    gains, local_mean = suzuki.draw_taps("park1994", 1000)
    assert gains == pytest.approx(drawn[0][:1000] / np.sqrt(6.6455), rel=1e-5)
    assert local_mean == pytest.approx(drawn[1][:1000] / 6.6455, rel=1e-5)


@pytest.mark.parametrize("sigma_db", [0.5, 6, 30])
@pytest.mark.parametrize("a", [0.01, 1, 4, 100])
def test_theory_against_adaptive_integration(a, sigma_db):
    def mean(function):
        def integrand(x):
            return function(a, scale=np.sqrt(0.7 * 10 ** (sigma_db * x / 10))) * stats.norm.pdf(x)

        return integrate.quad(integrand, -10, 10, points=np.arange(-8, 9), epsabs=1e-12)[0]

    assert suzuki.suzuki_cdf(a, 0.7, sigma_db) == pytest.approx(mean(stats.rayleigh.cdf), abs=1e-8)
    assert suzuki.suzuki_pdf(a, 0.7, sigma_db) == pytest.approx(mean(stats.rayleigh.pdf), abs=1e-7)


def test_theory_without_shadowing_is_rayleigh():
    a = np.linspace(-1, 6, 50)
    assert suzuki.suzuki_cdf(a, 1, 0) == pytest.approx(stats.rayleigh.cdf(a))
    assert suzuki.suzuki_pdf(a, 1, 0) == pytest.approx(stats.rayleigh.pdf(a))
