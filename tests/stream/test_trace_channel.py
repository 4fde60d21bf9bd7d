"""Traces through Channel: the output against closed forms, alone and with the other settings."""

import pickle

import numpy as np
import pytest
from gnuradio.suzuki import Channel, Trace, load_trace
from helpers import delayed, direct_sum, error_db, gains_of, noise

RATE, LATENCY = 1e6, 11
TONES = np.array([-0.4, -0.17, 0.05, 0.4])  # cycles a sample


def tones(at, frequencies=TONES):
    """The test signal at any time in samples, so that an ideal delay is a change of argument."""
    return np.exp(2j * np.pi * np.multiply.outer(at, frequencies)).sum(axis=-1)


def passed(trace, x, samp_rate=RATE, **settings):
    return Channel(samp_rate, trace, seed=1, **settings).process(x.astype(np.complex64))


def worst_db(got, wanted):
    """The largest error of any one sample, which is where a click would show."""
    return 20 * np.log10(abs(got - wanted).max())


def wandering(**options):
    """Moving delays, with a jump."""
    delays = [0, 3.3e-6, 8e-6] + 4e-8 * np.arange(20)[:, None] * [1, -1, 2]
    delays[9:, 0] += 5e-6
    return Trace(noise(60, 3).reshape(20, 3), delays, 2000, **options)


@pytest.mark.parametrize("frequency", [0.4, -0.4, 0.11])
@pytest.mark.parametrize(
    ("speed", "shift", "rate"),
    [(1e-4, 0, 100), (9.9e-4, 0, 1000), (-3e-4, 120, 777.7), (2e-4, -250, 1000)],
)
def test_a_sliding_delay_is_right_to_60_db_on_every_sample(speed, shift, rate, frequency):
    n, snapshots = np.arange(100_000), np.arange(round(0.12 * rate))[:, None] / rate
    gains = np.exp(2j * np.pi * shift * snapshots)
    trace = Trace(gains, 45.97e-6 + speed * snapshots, rate, repeat=False)
    at = n - LATENCY - 45.97 - speed * n
    wanted = np.exp(2j * np.pi * shift * n / RATE) * tones(at, [frequency])
    start = int(5 * RATE / rate) if shift else 100
    assert worst_db(passed(trace, tones(n, [frequency]))[start:], wanted[start:]) < -60


@pytest.mark.parametrize("rate", [1000, 1234.5])
def test_zigzag_delays_follow_their_straight_lines_through_a_repeat(rate, vector_path):
    delays = 4e-6 + 3e-7 * np.array([[0, 9], [1, 8], [0, 7], [2, 8], [1, 9], [-1, 8]])
    n, places = np.arange(20_000), np.arange(6) * RATE / rate
    wanted = sum(
        gain * tones(n - LATENCY - np.interp(n, places, path * RATE, period=6 * RATE / rate))
        for gain, path in zip([0.8, 0.6j], delays.T, strict=True)
    )
    got = passed(Trace([[0.8, 0.6j]] * 6, delays, rate), tones(n))
    assert error_db(got[50:], wanted[50:]) < -60


def test_a_jump_in_delay_is_a_fade_from_one_path_to_another():
    gains, delays = np.repeat([[1], [-1j]], 10, axis=0), np.repeat([[2.5e-6], [9.2e-6]], 10, axis=0)
    n = np.arange(25_000)
    second = np.interp(n, [9000, 10_000, 19_000, 20_000], [0, 1, 1, 0])
    wanted = (1 - second) * tones(n - LATENCY - 2.5) - 1j * second * tones(n - LATENCY - 9.2)
    assert worst_db(passed(Trace(gains, delays, 1000), tones(n))[50:] / 4, wanted[50:] / 4) < -60


@pytest.mark.parametrize("between", ["smooth", "hold"])
def test_the_output_does_not_depend_on_the_cuts_or_on_a_pickle(between):
    x, trace = noise(25_000), wandering(between=between)
    channel, parts = Channel(RATE, trace, seed=1), []
    for part in np.split(x, [1, 2, 499, 500, 4700, 4711, 10_000, 10_001, 17_000]):
        parts.append(channel.process(part))
        channel = pickle.loads(pickle.dumps(channel))
    assert error_db(np.concatenate(parts), passed(trace, x)) < -100


def test_the_latency_is_11_only_where_delays_move_or_fall_between_samples():
    for delays, latency in [([[1e-6], [1e-6]], 0), ([[1e-6], [2e-6]], 11), ([1.5e-6], 11)]:
        assert Channel(RATE, Trace([[1], [1]], delays, 10, between="hold")).latency == latency


def test_awgn_is_the_input_plus_noise():
    x = noise(50_000)
    np.testing.assert_array_equal(passed("awgn", x), x)
    assert error_db(passed("AWGN", x, snr_db=20), x) == pytest.approx(-20, abs=0.1)


def test_the_output_is_the_sum_over_the_reported_gains():
    x, delays = noise(6000), np.array([0, 2.4, 7])
    channel = Channel(RATE, Trace(noise(30).reshape(10, 3), delays / RATE, 3000))
    y, gains = channel.process(x, return_gains=True)
    assert error_db(y, direct_sum(x, gains, delays, LATENCY)) < -100


@pytest.mark.parametrize("own_axes", [True, False])
def test_each_antenna_pair_has_its_own_gains_and_the_common_moving_delays(own_axes):
    n, frequencies = np.arange(20_000), [[0.4, -0.1], [0.23, -0.4]]
    matrices = noise(8).reshape(2, 2, 2)  # path, rx, tx
    if not own_axes:
        matrices = matrices[:, :1, :1] * [[1, 1j], [1, -1j]]
    gains = np.array([matrices if own_axes else matrices[:, 0, 0]] * 2)
    trace = Trace(gains, [[0, 5e-6], [2e-6, 4e-6]], 50)
    x = np.stack([tones(n, f) for f in frequencies], axis=1)
    wanted = sum(
        np.stack([tones(n - LATENCY - delay, f) for f in frequencies], axis=1) @ matrix.T
        for delay, matrix in zip([n / 1e4, 5 - n / 2e4], matrices, strict=True)
    )
    got = passed(trace, x, tx_antennas=2, rx_antennas=2, normalize=False)
    assert error_db(got[50:], wanted[50:]) < -60


def test_unequal_antenna_counts_keep_their_order_and_other_counts_are_refused():
    trace, x = Trace(noise(12).reshape(2, 1, 3, 2), [0], 1000, between="hold"), noise(4000)
    x = x.reshape(-1, 2)
    got = passed(trace, x, tx_antennas=2, rx_antennas=3, normalize=False)
    assert error_db(got, np.einsum("nrt,nt->nr", trace.gains[:, 0].repeat(1000, 0), x)) < -100
    with pytest.raises(ValueError, match="tx_antennas=2 and rx_antennas=3"):
        Channel(RATE, trace)
    channel = Channel(RATE, "epa", tx_antennas=3, rx_antennas=2)
    with pytest.raises(ValueError, match="tx_antennas=2 and rx_antennas=3"):
        channel.set_profile(trace)
    assert channel.profile.name == "epa"


def test_level_offset_and_noise_come_after_the_trace():
    x, trace = noise(40_000), wandering()
    turn = np.exp(2j * np.pi * 1234 * np.arange(len(x)) / RATE)
    wanted = 0.1 * turn * passed(trace, x)
    assert error_db(passed(trace, x, gain_db=-20, frequency_offset=1234), wanted) < -100
    added = passed(trace, x, gain_db=-20, frequency_offset=1234, noise_voltage=0.5) - wanted
    assert np.std(added) == pytest.approx(0.5, rel=0.02)


def test_in_bypass_the_trace_runs_on():
    x, channel = noise(9000), Channel(RATE, wandering())
    channel.set_bypass(True)
    np.testing.assert_array_equal(channel.process(x[:4000]), delayed(x[:4000], LATENCY))
    channel.set_bypass(False)
    assert error_db(channel.process(x[4000:]), passed(wandering(), x)[4000:]) < -100


@pytest.mark.parametrize("stop", [1234, 4250, 4499])  # the last two are in a fade
def test_hold_freezes_the_response_and_then_goes_on_from_there(stop):
    def response(channel, first, count):
        x = tones(np.arange(first, first + count), [0.3])
        return channel.process(x.astype(np.complex64)) / x

    channel, running = Channel(RATE, wandering()), response(Channel(RATE, wandering()), 0, 6000)
    response(channel, 0, stop)
    channel.set_hold(True)
    assert worst_db(response(channel, stop, 3000), running[stop - 1]) < -60
    channel.set_hold(False)
    assert error_db(response(channel, stop + 3000, 1000), running[stop : stop + 1000]) < -90


def test_a_burst_meets_the_trace_where_the_last_one_left_it():
    channel = Channel(RATE, Trace([[1], [1]], [[2e-6], [6e-6]], 100))
    n = np.arange(3000)
    for first in (0, 3000):
        got = channel.process_burst(tones(n).astype(np.complex64))
        assert error_db(got[30:-30], tones(n - 2 - 4e-4 * (n + first))[30:-30]) < -60


def test_the_responses_follow_the_moving_delays():
    channel = Channel(RATE, Trace([[1], [1]], [[2e-6], [6e-6]], 100))
    channel.process(noise(2001))
    wanted = np.exp(-2j * np.pi * TONES * 2.8)
    assert error_db(channel.frequency_response(TONES * RATE), wanted) < -60
    taps = channel.impulse_response()
    turns = np.outer(TONES, np.arange(len(taps)) - LATENCY)
    assert error_db(np.exp(-2j * np.pi * turns) @ taps, wanted) < -60


def test_a_live_change_and_a_scenario_start_a_trace_from_its_beginning(tmp_path):
    wandering().save(tmp_path / "x.npz")
    x, rows = noise(6000), [{"time": 0.002, "profile": str(tmp_path / "x.npz")}]
    channel = Channel(RATE, "epa", seed=1)
    start = channel.process(x[:2000])
    channel.set_profile(tmp_path / "x.npz")
    rest = channel.process(x[2000:])
    assert error_db(rest[50:], passed(wandering(), x[2000:])[50:]) < -100
    assert error_db(passed("epa", x, scenario=rows), np.r_[start, rest]) < -100
    channel.set_profile("epa")
    assert gains_of(channel, 3).shape == (3, 7)


def test_other_changes_leave_the_trace_running_and_a_reset_starts_it_again():
    wanted, channel = gains_of(Channel(RATE, "hst-750"), 3000), Channel(RATE, "hst-750")
    first = gains_of(channel, 1001)
    channel.set_gain_db(-3)
    channel.set_profile(load_trace("hst-750"))
    np.testing.assert_array_equal(np.r_[first, gains_of(channel, 1999)], wanted)
    channel.reset()
    np.testing.assert_array_equal(gains_of(channel, 3000), wanted)


@pytest.mark.parametrize(
    "setting", [{"doppler": 5}, {"coherence_time": 0.5}, {"shadow_time": 2}, {"fading": "doppler"}]
)
def test_a_setting_that_cannot_apply_says_so(setting):
    with pytest.warns(UserWarning, match=f"{next(iter(setting))}.*trace"):
        Channel(RATE, "hst-750", **setting)


def test_a_trace_has_no_shadowing_to_set():
    channel = Channel(RATE, "hst-750")
    with pytest.raises(ValueError, match="trace"):
        channel.set_sigma_db(4)
