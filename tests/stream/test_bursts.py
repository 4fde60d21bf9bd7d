"""Channel.process_burst against the model's sum."""

import numpy as np
import pytest
from gnuradio import suzuki
from gnuradio.suzuki import Channel, Profile
from helpers import array_sum, burst_sum, direct_sum, error_db, gains_of, noise, sigmas

LENGTHS = [1, 5, 11, 12, 200, 40_001, 3]
MOVING = {"fading": "doppler", "doppler": 500}


@pytest.mark.parametrize("rate", [10e6, 7e6])
def test_each_burst_passes_alone_through_one_new_tap_vector(vector_path, rate):
    channel, rows = Channel(rate, seed=3), suzuki.draw_taps("park1994", len(LENGTHS), seed=3)[0]
    for length, row in zip(LENGTHS, rows, strict=True):  # one of them outlasts the interval
        x = noise(length, length)
        y, gains = channel.process_burst(x, return_gains=True)
        assert (gains == gains[0]).all() and gains[0] == pytest.approx(row, rel=1e-5)
        assert (
            error_db(y, burst_sum(x, gains, channel.profile.delays * rate, channel.latency)) < -100
        )


def test_a_burst_is_aligned_with_the_ideal_delay():
    tone = np.exp(2j * np.pi * 0.3 * np.arange(400))
    y, gains = Channel(1, Profile([2.4], 0)).process_burst(tone, return_gains=True)
    assert error_db(y[20:-20], (gains[:, 0] * tone * np.exp(-2j * np.pi * 0.3 * 2.4))[20:-20]) < -60


def test_doppler_fading_noise_and_offset_run_on_by_the_samples():
    link = {"frequency_offset": 1234, "gain_db": -6, "noise_voltage": 0.1}
    channel, stream = Channel(7e6, **MOVING, **link), Channel(7e6, **MOVING, **link)
    start = 0
    for length in LENGTHS:
        x = noise(length, length)
        y, gains = channel.process_burst(x, return_gains=True)
        noise_alone, wanted_gains = stream.process(np.zeros(length), return_gains=True)
        assert np.array_equal(gains, wanted_gains)
        turns = 1234 / 7e6 * np.arange(start, start := start + length)
        faded = burst_sum(x, gains, channel.profile.delays * 7e6, 11)
        assert error_db(y, 10**-0.3 * np.exp(2j * np.pi * turns) * faded + noise_alone) < -100


def test_a_stream_and_a_burst_do_not_hear_each_other():
    channel, x = Channel(7e6), noise(3000)
    delays = channel.profile.delays * 7e6
    channel.process(x)
    y, gains = channel.process_burst(x, return_gains=True)
    assert error_db(y, burst_sum(x, gains, delays, 11)) < -100
    y, after = channel.process(x, return_gains=True)
    assert error_db(y, direct_sum(x, after, delays, 11)) < -100


def test_timed_intervals_go_on_after_a_long_burst():
    channel, rows = Channel(1e6), suzuki.draw_taps("park1994", 3)[0]
    channel.process_burst(np.zeros(2500))
    assert gains_of(channel, 2000) == pytest.approx(np.repeat(rows[1:], 1000, 0), rel=1e-5)


def test_bypass_hold_and_an_empty_burst():
    channel, x = Channel(7e6, noise_voltage=1), noise(50)
    assert channel.process_burst([]).shape == (0,)
    first = channel.process_burst(x, return_gains=True)[1]
    assert first[0] == pytest.approx(suzuki.draw_taps("park1994", 1)[0][0], rel=1e-5)
    channel.hold = True
    assert np.array_equal(channel.process_burst(x, return_gains=True)[1], first)
    channel.bypass = True
    assert np.array_equal(channel.process_burst(x), x)


def test_shadowing_between_bursts_follows_their_lengths():
    profile = Profile(np.zeros(50), 0, 4, k_factor=np.inf)
    channel = Channel(1, profile, shadow_time=10, normalize=False)
    lengths = [2, 20] * 300
    gains = [channel.process_burst(np.zeros(n), return_gains=True)[1][0] for n in lengths]
    levels = np.log(np.abs(gains))
    levels = (levels - levels.mean()) / levels.std()
    products = levels[:-1] * levels[1:]
    for first, length in enumerate(lengths[:2]):
        bound = sigmas(2) * np.sqrt(3 / products[first::2].size)
        assert products[first::2].mean() == pytest.approx(np.exp(-length / 10), abs=bound)


def test_a_scenario_steps_inside_a_burst_and_keeps_its_tap_vector():
    scenario = [{"time": 1500 / 7e6, "gain_db": -20}, {"time": 9000 / 7e6, "noise_voltage": 0}]
    x = noise(20_000)
    wanted = Channel(7e6).process_burst(x) * np.where(np.arange(20_000) < 1500, 1, 0.1)
    assert error_db(Channel(7e6, scenario=scenario).process_burst(x), wanted) < -100


@pytest.mark.parametrize("mode", [{}, MOVING], ids=["block", "doppler"])
def test_bursts_through_an_array(mode):
    channel = Channel(7e6, tx_antennas=3, rx_antennas=2, antenna_correlation="medium", **mode)
    for length in (1, 700):
        x = noise(3 * length).reshape(length, 3)
        y, gains = channel.process_burst(x, return_gains=True)
        assert error_db(y, array_sum(x, gains, channel.profile.delays * 7e6, 11, burst_sum)) < -100
