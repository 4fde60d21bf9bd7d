"""Antenna arrays against the published matrices. The statistics reject wrong models too."""

import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio import suzuki
from gnuradio.suzuki import Channel, Profile
from gnuradio.suzuki.gains.antennas import Antennas
from helpers import array_sum, autocorrelation, error_db, noise, sigmas
from scipy import linalg, special

PUBLISHED = json.loads(Path(__file__).with_name("published_antennas.json").read_text())
FLAT = Profile([0], 0)
both_modes = pytest.mark.parametrize("fading", ["block", "doppler"])


def array(name_and_size):
    name, size = name_and_size.split("_")
    tx, rx = map(int, size.split("x"))
    return {"tx_antennas": tx, "rx_antennas": rx, "antenna_correlation": name}


def gains_of(channel, count):
    return channel.process(np.zeros((count, channel.tx_antennas)), return_gains=True)[1]


def independent_gains(fading, profile, count, **options):
    """g[n, path, rx, tx]. A flat spectrum is independent at lags of half a Doppler cycle."""
    if fading == "block":
        return gains_of(Channel(1, profile, coherence_time=1, **options), count)
    flat = Profile(profile.delays, profile.powers_db, profile.sigma_db, k_factor=profile.k_factor,
                   spectrum="flat")  # fmt: skip
    return gains_of(Channel(10, flat, fading="doppler", doppler=1, **options), 5 * count)[::5]


def covariance(gains):
    """Of one path's gains [n, rx, tx], with the receive index running fastest."""
    pairs = gains.transpose(0, 2, 1).reshape(len(gains), -1).astype(complex)
    return pairs.T @ pairs.conj() / len(pairs)


@pytest.mark.parametrize("case", PUBLISHED["first_rows"])
def test_the_matrices_are_the_published_ones(case):
    rows, options = np.array(PUBLISHED["first_rows"][case]), array(case)
    matrix = Antennas(*options.values()).matrix
    assert np.abs(matrix[: len(rows)] - rows).max() <= 5.1e-5  # they have four decimals


@both_modes
@pytest.mark.parametrize("case", PUBLISHED["first_rows"])
def test_the_published_rows_are_measured_from_the_gains(case, fading):
    rows, count = np.array(PUBLISHED["first_rows"][case]), 20_000
    gains = independent_gains(fading, FLAT, count, **array(case))[:, 0]
    bound = sigmas(rows.size) / np.sqrt(count)
    assert np.abs(covariance(gains)[: len(rows)] - rows).max() < bound
    if case not in ("high_4x4", "xpol-high_4x4"):  # these two are the same in either order
        swapped = covariance(gains.transpose(0, 2, 1))
        assert np.abs(swapped[: len(rows)] - rows).max() > bound


def test_uplink_medium_has_the_base_station_receive():
    assert Antennas(2, 2, "uplink-medium").matrix[0] == pytest.approx([1, 0.9, 0.3, 0.27])


AT_TX = np.array([[1, 0.5j, 0], [-0.5j, 1, 0.3], [0, 0.3, 1]])
AT_RX = np.array([[1, -0.8], [-0.8, 1]])


@pytest.mark.parametrize(
    ("given", "wanted"),
    [
        ((AT_TX, -0.8), np.kron(AT_TX, AT_RX)),
        ([AT_TX.tolist(), AT_RX.astype(np.float32)], np.kron(AT_TX, AT_RX)),
        (np.kron(AT_TX, AT_RX), np.kron(AT_TX, AT_RX)),
        ((0, 1), np.kron(np.eye(3), np.ones((2, 2)))),
        (1 / 16, np.kron(linalg.toeplitz([1, 1 / 2, 1 / 16]), linalg.toeplitz([1, 1 / 16]))),
    ],
)  # fmt: skip
def test_a_correlation_of_ones_own(given, wanted):
    options = {"tx_antennas": 3, "rx_antennas": 2, "antenna_correlation": given}
    gains, _ = suzuki.draw_taps(FLAT, 20_000, **options)
    assert np.abs(covariance(gains[:, 0]) - wanted).max() < sigmas(36) / np.sqrt(20_000)
    kept = Channel(1e6, **options).antenna_correlation
    assert Channel(1e6, **options | {"antenna_correlation": kept}).antenna_correlation == kept


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("meduim", "did you mean 'medium'"),
        ("xpol-high", "must both be even, not 3 and 2"),
        ((0.3, 1.2), "size 1 or less"),
        ((np.eye(2), 0.3), "needs 3 x 3 for tx_antennas, not 2 x 2"),
        (np.eye(4), "needs 6 x 6 for 3 x 2 antennas"),
        (np.eye(2), "needs 6 x 6"),
        (2 * np.eye(6), "1 on its diagonal"),
        (np.triu(np.ones((6, 6))), "symmetric"),
        (1.9 * np.eye(6) - 0.9, "eigenvalue is -3.5"),
        *[(bad, "a pair") for bad in (None, [], [0.1, 0.2, 0.3], (np.nan, 0), [[1], [1, 2]], {})],
    ],
)
def test_what_is_no_correlation_is_refused(given, cause):
    with pytest.raises(ValueError, match=cause):
        Channel(1e6, tx_antennas=3, rx_antennas=2, antenna_correlation=given)
    channel = Channel(1e6, tx_antennas=3, rx_antennas=2)
    with pytest.raises(ValueError, match=cause):
        channel.set_antenna_correlation(given)
    assert channel.antenna_correlation == "low"


@pytest.mark.parametrize("k_factor", [0, 3])
@pytest.mark.parametrize("correlation", ["low", "high"])
def test_each_pair_keeps_its_power_and_its_doppler_spectrum(correlation, k_factor):
    profile = Profile([0], 0, k_factor=k_factor, los_doppler_ratio=0.5)
    channel = Channel(10, profile, fading="doppler", doppler=1, **array(f"{correlation}_2x2"))
    cycles = np.arange(51) / 10
    wanted = (special.j0(2 * np.pi * cycles) + k_factor * np.exp(1j * np.pi * cycles)) / (
        k_factor + 1
    )
    for pair in gains_of(channel, 10**6).reshape(10**6, 4).T:
        assert np.abs(autocorrelation(pair, 51) - wanted).max() < 0.02  # lag 0 is the power


@both_modes
def test_a_line_of_sight_is_added_after_the_correlation(fading):
    count, options = 20_000, array("high_4x2")
    gains = independent_gains(fading, Profile([0], 0, k_factor=3), count, **options)[:, 0]
    antennas = Antennas(*options.values())
    direct = antennas.line_of_sight.T.ravel()
    bound = sigmas(64) / np.sqrt(count)
    wanted = (antennas.matrix + 3 * np.outer(direct, direct.conj())) / 4
    assert np.abs(covariance(gains) - wanted).max() < bound
    values, vectors = np.linalg.eigh(antennas.matrix)
    mixed = vectors * np.sqrt(values) @ vectors.T @ direct
    assert np.abs(np.diag(covariance(gains)) - (1 + 3 * np.abs(mixed) ** 2) / 4).max() > 10 * bound


@pytest.mark.parametrize("size", [*PUBLISHED["line_of_sight"], "3x2", "2x5", "8x8"])
def test_the_line_of_sights_matrix(size):
    options = array(f"low_{size}")
    tx, rx = options["tx_antennas"], options["rx_antennas"]
    rows = PUBLISHED["line_of_sight"].get(size) or np.fft.fft(np.eye(max(tx, rx)))[:rx, :tx]
    wanted = np.array([[complex(entry) for entry in row] for row in rows])
    [[gains]], _ = suzuki.draw_taps(Profile([0], 0, k_factor=np.inf), 1, **options)
    assert gains / gains[0, 0] == pytest.approx(wanted, abs=1e-6)
    fixed = gains_of(Channel(1e6, "awgn", **options), 1)[0, 0]
    assert fixed == pytest.approx(wanted, abs=1e-6)


@both_modes
def test_shadowing_is_common_to_the_array_and_paths_stay_independent(fading):
    count, s = 40_000, 0.6 * np.log(10)
    options = {"shadow_time": 0.5} if fading == "doppler" else {}
    gains = independent_gains(fading, Profile([0, 0], 0, 6), count, rx_antennas=2, **options)
    levels = np.cov(np.log(np.abs(gains.reshape(count, 4).T) ** 2))
    # Twice the standard error of independent draws, as the shadowing lasts for about one.
    bound = 2 * sigmas(6) * (s**2 + np.pi**2 / 6) / np.sqrt(count)
    wanted = np.kron(np.eye(2), np.full((2, 2), s**2)) + np.eye(4) * np.pi**2 / 6
    assert np.abs(levels - wanted).max() < bound
    assert abs(levels[0, 1]) > 10 * bound  # it is 0 if each antenna has its own shadowing


def test_arrivals_are_common_to_the_array():
    profile = Profile([0, 1e-6], 0, occupancy=0.5)
    gains, local_mean = suzuki.draw_taps(profile, 1000, **array("medium_2x2"))
    there = (gains != 0).reshape(1000, 2, 4)
    assert np.array_equal(there.all(axis=2), there.any(axis=2)) and 0.4 < there.mean() < 0.6
    assert local_mean.shape == (1000, 2)


@pytest.mark.parametrize(
    "mode", [{"coherence_time": 1e-4}, {"doppler": 300, "fading": "doppler"},
             {"doppler": 1e5, "fading": "doppler"}], ids=str,
)  # fmt: skip
@pytest.mark.parametrize("size", ["3x2", "1x4", "2x1"])
def test_output_is_the_direct_sum_over_the_reported_gains(vector_path, size, mode):
    options, profile = array(f"medium_{size}") | mode, suzuki.load_profile("tdl-d", sigma_db=3)
    whole, cut = (Channel(30.72e6, profile, **options) for _ in "ab")
    x = noise(7001 * whole.tx_antennas).reshape(7001, -1)
    y, gains = whole.process(x, return_gains=True)
    wanted = array_sum(x, gains, profile.delays * 30.72e6, 11)
    pieces = [cut.process(piece, return_gains=True) for piece in np.split(x, [1, 14, 14, 3333])]
    assert np.array_equal(np.concatenate([g for _, g in pieces]), gains)
    assert error_db(y, wanted) < -100 > error_db(np.vstack([y for y, _ in pieces]), wanted)


def test_draw_taps_gives_the_channels_rows():
    options = array("xpol-high_4x2") | {"seed": 4}
    gains = gains_of(Channel(1e6, coherence_time=1e-6, **options), 500)
    assert np.array_equal(gains, suzuki.draw_taps("park1994", 500, **options)[0])


def test_noise_is_independent_between_antennas_and_the_link_is_common():
    count, x = 50_000, noise(2 * 50_000).reshape(-1, 2)
    link = {"gain_db": -6, "frequency_offset": 1e3}
    plain, linked, noisy = (
        Channel(1e6, tx_antennas=2, rx_antennas=3, **more).process(x)
        for more in ({}, link, link | {"snr_db": 10, "input_power": 2})
    )
    turned = 10**-0.3 * np.exp(2j * np.pi * 1e-3 * np.arange(count))
    assert error_db(linked, plain * turned[:, None]) < -100
    added = (noisy - linked).astype(complex)
    assert np.abs(added.T @ added.conj() / count / 0.2 - np.eye(3)).max() < sigmas(9) / count**0.5


def test_bypass_gives_output_r_input_r_modulo_the_inputs():
    channel, x = Channel(10e6, tx_antennas=2, rx_antennas=5), noise(200).reshape(100, 2)
    channel.bypass = True
    assert np.array_equal(channel.process(x), x[:, [0, 1, 0, 1, 0]])
    assert np.array_equal(channel.impulse_response(), [np.eye(2)[[0, 1, 0, 1, 0]]])


@pytest.mark.parametrize("hold", [False, True])
@pytest.mark.parametrize("mode", [{}, {"fading": "doppler", "doppler": 100}], ids=str)
def test_a_new_correlation_mixes_the_same_fading(mode, hold):
    live = Channel(1e6, "epa", **array("low_2x2"), **mode)
    fixed = Channel(1e6, "epa", **array("high_2x2"), **mode)
    gains_of(live, 1500), gains_of(fixed, 1500)
    live.hold = fixed.hold = hold
    live.antenna_correlation = "high"
    assert error_db(gains_of(live, 3000)[500:], gains_of(fixed, 3000)[500:]) < -50


@pytest.mark.parametrize("x", [np.zeros(8), np.zeros((2, 8)), np.zeros((8, 2, 1))])
def test_an_input_of_the_wrong_shape_is_refused(x):
    with pytest.raises(ValueError, match=r"x must be an array \[n, 2\]"):
        Channel(1e6, tx_antennas=2).process(x)


def test_shapes_and_counts():
    assert Channel(1e6, rx_antennas=2).process(np.ones(5)).shape == (5, 2)
    assert Channel(1e6, tx_antennas=2).process(np.ones((5, 2))).shape == (5, 1)
    for count in (0, 9, 1.5):
        with pytest.raises(ValueError, match="rx_antennas must be a whole number from 1 to 8"):
            Channel(1e6, rx_antennas=count)
    with pytest.raises(ValueError, match="tx_antennas must be 1 for this channel's life"):
        Channel(1e6).tx_antennas = 2
