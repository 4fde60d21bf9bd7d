"""The built-in traces: shift, power and delay, measured from the output, against the formulas."""

from itertools import pairwise

import numpy as np
import pytest
from gnuradio.suzuki import Channel, load_trace
from helpers import error_db, sigmas

LATENCY, LIGHT = 11, 299_792_458


def channel_at(name, seconds, samp_rate, seed=1):
    """Runs the trace on at a low sample rate, which a change then leaves at the same time."""
    channel = Channel(100, name, seed=seed)
    channel.process(np.zeros(round(100 * seconds), np.complex64))
    channel.set_samp_rate(samp_rate)
    return channel


def paths_in(channel, taps, paths):
    """The gains and delays (in samples) in the channel's answer to an impulse, by ESPRIT."""
    x = np.zeros(taps, np.complex64)
    x[0] = 1
    frequencies = np.linspace(-0.4, 0.4, 2 * taps)
    lags = np.arange(taps) - LATENCY
    response = np.exp(-2j * np.pi * np.outer(frequencies, lags)) @ channel.process(x)
    signal = np.linalg.svd(np.lib.stride_tricks.sliding_window_view(response, taps))[0][:, :paths]
    turns = np.linalg.eigvals(np.linalg.pinv(signal[:-1]) @ signal[1:])
    delays = np.sort(-np.angle(turns) / (2 * np.pi * (frequencies[1] - frequencies[0])))
    return np.linalg.pinv(np.exp(-2j * np.pi * np.outer(frequencies, delays))) @ response, delays


@pytest.mark.parametrize(
    ("name", "sites", "track", "speed", "doppler", "first_shift", "steepest"),
    [
        ("hst-750", 300, 2, 300 / 3.6, 750, 749.933, 31250.0),
        ("hst-bs1", 1000, 50, 350 / 3.6, 1340, 1333.35, 2605.6),
        ("hst-bs3", 300, 2, 300 / 3.6, 1150, 1149.898, 47916.7),
    ],
)
def test_a_train_has_its_shift_and_no_jump_at_the_repeat(
    name, sites, track, speed, doppler, first_shift, steepest
):
    rate, period = 10e3, 2 * sites / speed
    y = Channel(rate, name).process(np.ones(int(1.1 * period * rate), np.complex64)).astype(complex)
    u = (np.arange(len(y) - 1) + 0.5) / rate % period
    x = np.where(u <= sites / speed, sites / 2 - speed * u, speed * u - 1.5 * sites)
    shifts = np.angle(y[1:] / y[:-1]) * rate / (2 * np.pi)
    np.testing.assert_allclose(shifts, doppler * x / np.hypot(track, x), atol=0.01)
    np.testing.assert_allclose(abs(y), 1, atol=1e-6)
    assert shifts[0] == pytest.approx(first_shift, abs=0.01)
    assert abs(shifts[10:] - shifts[:-10]).max() * rate / 10 == pytest.approx(steepest, rel=2e-3)


def test_a_train_is_right_between_its_knots_at_a_high_sample_rate():
    y = channel_at("hst-bs3", 1.79, 7.68e6).process(np.ones(200_000, np.complex64))
    distance = np.hypot(2, 150 - 300 / 3.6 * (1.79 + np.arange(len(y)) / 7.68e6))
    assert abs(y - np.exp(-2j * np.pi * 1150 * 3.6 / 300 * distance)).max() < 1e-3


@pytest.mark.parametrize("seconds", [0, 2.57, 10.28, 30.85, 41.14, 500])
def test_the_single_frequency_network_through_handovers_and_repeats(seconds):
    rate, speed, n = 3.84e6, 350 / 3.6, np.arange(40_000)
    train = speed * (seconds + n[:, None] / rate)
    distances = np.hypot((train // 1000 + np.arange(-1, 3)) * 1000 - train, 50)
    gains = np.exp(-2j * np.pi * 872 / speed * distances) / distances
    gains /= np.linalg.norm(gains, axis=1, keepdims=True)
    for frequency in (0.4, -0.13):
        at = n[:, None] - LATENCY - distances / LIGHT * rate
        wanted = (gains * np.exp(2j * np.pi * frequency * at)).sum(axis=1)
        x = np.exp(2j * np.pi * frequency * n).astype(np.complex64)
        got = channel_at("hst-sfn", seconds, rate).process(x)
        assert error_db(got[60:], wanted[60:]) < -60


def test_the_single_frequency_network_250_m_from_a_head():
    rate = 10e6
    channel = channel_at("hst-sfn", 2.57, rate)
    channel.process(np.zeros(round((250 * 3.6 / 350 - 2.57) * rate) - 500, np.complex64))
    gains, delays = paths_in(channel, 100, 4)
    channel.process(np.zeros(900, np.complex64))
    shifts = np.angle(paths_in(channel, 100, 4)[0] / gains) * rate / 1000 / (2 * np.pi)
    np.testing.assert_allclose(delays / rate * 1e9, [850.42, 2507.28, 4172.89, 5839.75], atol=0.3)
    powers_db = 20 * np.log10(abs(gains))
    np.testing.assert_allclose(powers_db, [-0.711, -10.102, -14.527, -17.446], atol=0.02)
    np.testing.assert_allclose(shifts, [-855.07, 870.07, -871.3, 871.64], atol=1)


@pytest.mark.parametrize("seconds", [0, 20, 39.27, 117.81, 157.07, 157.09, 1000])
def test_moving_propagation(seconds):
    gains, delays = paths_in(channel_at("moving-propagation", seconds, 3.84e6), 64, 2)
    wanted = [0, 1 + 2.5 * (1 + np.sin(0.04 * seconds))]
    np.testing.assert_allclose(delays / 3.84, wanted, atol=1e-3)
    np.testing.assert_allclose(gains, 0.5**0.5, atol=1e-3)


def jumping_delays(seed, intervals):
    """In microseconds, sorted, from the answer to an impulse in each interval of 191 ms."""
    channel, found = Channel(1e6, "birth-death", seed=seed), []
    for _ in range(intervals):
        answer = channel.process(np.eye(1, 30, dtype=np.complex64)[0])
        found.append(np.flatnonzero(abs(answer) > 1e-3) - LATENCY)
        np.testing.assert_allclose(answer[found[-1] + LATENCY], [0.5**0.5] * 2, atol=1e-6)
        channel.set_samp_rate(100)
        channel.process(np.zeros(19, np.complex64))
        channel.set_samp_rate(1e6)
        channel.process(np.zeros(970, np.complex64))
    return np.array(found)


def test_birth_and_death_move_one_path_at_a_time_to_every_delay_alike():
    found = jumping_delays(1, 600)
    assert all(set(a) & set(b) for a, b in pairwise(found))
    # A path stays for two intervals, and jumps back to where it was once in ten times.
    still = np.mean((found[1:] == found[:-1]).all(axis=1))
    assert abs(still - 0.1) < sigmas() * (0.09 / 600) ** 0.5
    counts = np.bincount(found[::2].ravel())
    assert len(counts) == 11 and abs(counts - 600 / 11).max() < sigmas(11) * (600 / 11) ** 0.5
    np.testing.assert_array_equal(jumping_delays(1, 20), found[:20])
    assert (jumping_delays(2, 20) != found[:20]).any()


def test_birth_and_death_take_turns_every_191_ms():
    changes = np.diff(load_trace("birth-death").delays, axis=0) != 0
    assert not changes[0::2, 1].any() and not changes[1::2, 0].any()
    x = np.exp(0.2j * np.pi * np.arange(200_000)).astype(np.complex64)
    response = Channel(1e5, "birth-death", seed=1).process(x) / x
    jumps = 101 + np.flatnonzero(abs(np.diff(response[100:])) > 1e-3)
    assert len(jumps) >= 6 and not (jumps % 19_100).any()
