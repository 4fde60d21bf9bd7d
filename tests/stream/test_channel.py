import copy
import pickle
import warnings

import numpy as np
import pytest
from gnuradio import suzuki
from gnuradio.suzuki import Channel, Profile
from helpers import delayed, direct_sum, error_db, gains_of, noise, run_python, sigmas
from hypothesis import given
from hypothesis import strategies as st

MOVING = {"fading": "doppler", "doppler": 500}
both_modes = pytest.mark.parametrize("mode", [{}, MOVING], ids=["block", "doppler"])
BAD_VALUES = [
    *[("samp_rate", v) for v in (0, -1, np.nan, np.inf, "1e6", None, 1j, [1e6], 1e20)],
    *[("profile", v) for v in ("nope", "", None, 3, "a\0b")],
    *[("coherence_time", v) for v in (0, -1, np.nan, None)],
    *[("doppler", v) for v in (-1, 100_001, np.inf)],
    *[("seed", v) for v in (1.5, "1", True, np.nan)],
    ("fading", "fast"), ("fading", 1), ("shadow_time", 0), ("noise_voltage", -0.1),
    ("noise_voltage", 1e39), ("normalize", "no"), ("interpolation", "linear"),
]  # fmt: skip


@pytest.mark.parametrize(("name", "value"), BAD_VALUES)
def test_bad_value_is_named_and_changes_nothing(name, value):
    with pytest.raises(ValueError, match=name):
        Channel(**{"samp_rate": 1e6, name: value})
    channel, x = Channel(1e6), noise(3000)
    with pytest.raises(ValueError, match=name):
        getattr(channel, f"set_{name}")(value)
    assert np.array_equal(channel.process(x), Channel(1e6).process(x))


@pytest.mark.parametrize("x", [np.zeros((2, 2)), 1.0, ["a"], [1, [2]], None])
def test_bad_input(x):
    with pytest.raises(ValueError, match="x must be"):
        Channel(1e6).process(x)


def test_any_array_of_numbers_is_input():
    x = noise(200)
    wanted = Channel(1e6).process(x)
    unaligned = np.frombuffer(b"\0" + x.tobytes(), np.complex64, offset=1)
    for form in (x.tolist(), x.astype(">c16"), np.repeat(x, 2)[::2], unaligned):
        assert np.array_equal(Channel(1e6).process(form), wanted)
    assert [a.shape for a in Channel(1e6).process([], return_gains=True)] == [(0,), (0, 12)]


extremes = st.sampled_from([5e-324, 1e-300, 1e-9, 1, 1e9, 1e300])


@given(
    extremes,
    extremes,
    st.none() | extremes,
    st.sampled_from([0, 1e-300, 1e-9, 0.09]),
    st.booleans(),
)
@pytest.mark.filterwarnings("ignore:gr-suzuki")
def test_extreme_settings_give_finite_output(rate, coherence, shadow, shift, moving):
    channel = Channel(
        rate, Profile([0, 0], [-300, 300], 30, k_factor=[0, 1e300]), coherence_time=coherence,
        shadow_time=shadow, doppler=shift * rate, fading="doppler" if moving else "block",
    )  # fmt: skip
    assert np.isfinite(channel.process(noise(300))).all()


@pytest.mark.parametrize(("coherence_time", "length"), [(1e-9, 1), (2.6e-6, 3), (1e-4, 100)])
def test_interval_m_uses_row_m(coherence_time, length):
    gains = gains_of(Channel(1e6, coherence_time=coherence_time, seed=3), 3000 * length)
    assert np.array_equal(
        gains, np.repeat(suzuki.draw_taps("park1994", 3000, seed=3)[0], length, 0)
    )


def test_latency():
    assert Channel(10e6).latency == Channel(30.72e6, interpolation="nearest").latency == 0
    assert Channel(30.72e6).latency == 11


def test_seeds(caplog):
    picked = Channel(1e6, seed=None)
    assert f"seed={picked.seed}" in caplog.text and picked.seed != Channel(1e6, seed=None).seed
    assert np.array_equal(gains_of(picked, 5000), gains_of(Channel(1e6, seed=picked.seed), 5000))
    draws = [
        suzuki.draw_taps(Profile([0], 0), 2**16, seed=s)[0][:, 0] for s in (0, 1, 2**64, 2**200)
    ]
    for other in draws[1:]:
        at_every_lag = np.fft.ifft(np.fft.fft(draws[0]) * np.fft.fft(other).conj()) / 2**16
        assert np.abs(at_every_lag).max() < sigmas(3 * 2**16) / 2**8


@both_modes
def test_reset_pickle_and_copy(mode):
    channel, x = Channel(30.72e6, noise_voltage=0.1, shadow_time=0.01, **mode), noise(50_000)
    first = channel.process(x)
    clones = pickle.loads(pickle.dumps(channel)), copy.copy(channel)
    second = channel.process(x)
    for clone in clones:
        assert np.array_equal(clone.process(x), second)
    channel.reset()
    assert np.array_equal(channel.process(x), first)


@both_modes
def test_noise_is_added_last_and_leaves_the_fading(mode):
    x, noisy = noise(20_000), Channel(1e6, **mode)
    noisy.process(x[:777])
    noisy.set_noise_voltage(0.3)
    alone = Channel(1e6, noise_voltage=0.3).process(0 * x)
    assert error_db(noisy.process(x[777:]), (Channel(1e6, **mode).process(x) + alone)[777:]) < -100


@both_modes
@pytest.mark.parametrize("rate", [10e6, 30.72e6])
def test_bypass_is_bit_exact_and_the_fading_runs_on(mode, rate):
    x, channel = noise(60_000), Channel(rate, noise_voltage=1, **mode)
    wanted = copy.copy(channel).process(x)
    x[5000:5004] = [np.nan, -0.0, 1e-42, np.inf]
    channel.process(x[:1000])
    channel.set_bypass(True)
    assert (
        channel.process(x[1000:40_000]).tobytes()
        == delayed(x, channel.latency)[1000:40_000].tobytes()
    )
    channel.set_bypass(False)
    assert error_db(channel.process(x[40_000:]), wanted[40_000:]) < -100


@both_modes
@pytest.mark.parametrize("at", [1000, 1234])
def test_hold_freezes_the_last_gains_and_resumes(mode, at):
    channel, free = Channel(1e6, **mode), gains_of(Channel(1e6, **mode), 5000)
    gains_of(channel, at)
    channel.set_hold(True)
    channel.set_noise_voltage(1)
    assert (gains_of(channel, 7777) == free[at - 1]).all()
    channel.set_hold(False)
    assert np.array_equal(gains_of(channel, 5000 - at), free[at:])


@both_modes
def test_redraw_under_hold_gives_new_held_gains(mode):
    channel = Channel(1e6, **mode)
    channel.set_hold(True)
    before = gains_of(channel, 10)
    channel.redraw()
    after = gains_of(channel, 3000)
    assert (after == after[0]).all() and (after[0] != before[0]).all()


def test_redraw_starts_a_whole_new_interval():
    channel, rows = Channel(1e6), suzuki.draw_taps("park1994", 42)[0]
    for m in range(0, 40, 2):
        assert gains_of(channel, 1300) == pytest.approx(
            np.repeat(rows[m : m + 2], [1000, 300], 0), rel=1e-5
        )
        channel.redraw()


def test_new_coherence_time_counts_from_the_intervals_start():
    channel, rows = Channel(1e6), suzuki.draw_taps("park1994", 4)[0]
    gains_of(channel, 300)
    channel.set_coherence_time(500e-6)
    assert gains_of(channel, 600) == pytest.approx(np.repeat(rows[:2], [200, 400], 0), rel=1e-5)
    channel.set_coherence_time(100e-6)
    assert gains_of(channel, 101) == pytest.approx(np.repeat(rows[2:], [100, 1], 0), rel=1e-5)


def test_new_sigma_rescales_the_same_draw():
    channel = Channel(1e6)
    gains_of(channel, 1500)
    channel.set_sigma_db(4)
    wanted = suzuki.draw_taps(suzuki.load_profile("park1994", sigma_db=4), 3)[0]
    assert gains_of(channel, 1000)[::500] == pytest.approx(wanted[1:], rel=1e-5)


def test_new_doppler_changes_only_the_pace():
    slow, fast = (Channel(1e6, "etu", fading="doppler", doppler=hz) for hz in (100, 200))
    gains_of(slow, 20_000)
    slow.set_doppler(200)
    assert error_db(gains_of(slow, 30_000), gains_of(fast, 40_000)[10_000:]) < -50


@pytest.mark.parametrize("every", [7, 1000])
@pytest.mark.parametrize(
    ("setter", "values"), [("set_doppler", (100, 0)), ("set_sigma_db", (2, 4.5))]
)
def test_sliders_are_smooth(setter, values, every):
    channel, pieces = Channel(1e6, fading="doppler", doppler=100), []
    for value in np.r_[np.linspace(*values, 60), values * 10]:
        getattr(channel, setter)(value)
        pieces.append(gains_of(channel, every))
    # A restart would step by about 1; at 100 Hz the process itself steps by about 5e-4.
    assert np.abs(np.diff(np.vstack(pieces), axis=0)).max() < 5e-3


def test_constant_changes_keep_the_shadowings_sigma():
    profile = Profile(np.zeros(64), 0, 4, k_factor=1e12)
    channel = Channel(1, profile, fading="doppler", shadow_time=4200, normalize=False)
    levels = []
    for step in range(2500):  # about a third of the way between two knots each time
        channel.set_doppler(step % 2 * 1e-9)
        levels.append(20 * np.log10(np.abs(gains_of(channel, 37)[0])))
    independent = 64 * 2500 * 37 / 4200
    assert np.std(levels) == pytest.approx(4, rel=sigmas() / np.sqrt(2 * independent))


def test_a_slider_warns_once():
    channel = Channel(1e6)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for sigma_db in (4, 5, 6, 7):
            channel.set_sigma_db(sigma_db)
    assert [warning.category for warning in caught] == [suzuki.CorrelationWarning]


@both_modes
def test_new_profile_meets_the_past_input(mode):
    x, channel = noise(9000), Channel(30.72e6, "epa", **mode)
    channel.process(x[:5000])
    channel.set_profile("cost207-ht12")
    y, gains = channel.process(x[5000:], return_gains=True)
    padded = np.vstack([np.zeros((5000, 12)), gains])
    assert error_db(y, direct_sum(x, padded, channel.profile.delays * 30.72e6, 11)[5000:]) < -100


@both_modes
def test_set_seed_starts_as_a_new_channel(mode):
    channel = Channel(1e6, noise_voltage=1, **mode)
    gains_of(channel, 4321)
    channel.set_seed(9)
    fresh = Channel(1e6, noise_voltage=1, seed=9, **mode)
    assert channel.seed == 9
    for got, wanted in zip(
        *(c.process(np.zeros(5000), True) for c in (channel, fresh)), strict=True
    ):
        assert np.array_equal(got, wanted)


def test_changing_mode_back_and_forth_repeats_nothing():
    channel, firsts = Channel(1e6), set()
    for fading in ["block", "doppler"] * 3:
        channel.set_fading(fading)
        firsts.add(gains_of(channel, 1)[0, 0])
    assert len(firsts) == 6


commands = st.sampled_from(
    [
        ("set_profile", "tdl-d"), ("set_profile", "park1994"), ("set_normalize", False),
        ("set_profile", Profile([0, 1.5e-3], 0)),
        ("set_sigma_db", 3), ("set_fading", "doppler"), ("set_fading", "block"), ("set_doppler", 0),
        ("set_doppler", 900), ("set_shadow_time", 1e-3), ("set_coherence_time", 3e-5), ("redraw",),
        ("set_samp_rate", 7e6), ("set_hold", True), ("set_hold", False), ("set_bypass", True),
        ("set_bypass", False), ("set_noise_voltage", 0.1), ("set_seed", 4),
    ]
)  # fmt: skip


@given(
    st.lists(st.tuples(commands, st.integers(1, 12_000)), min_size=1, max_size=12),
    st.integers(2, 9),
)
@pytest.mark.filterwarnings("ignore:gr-suzuki")
def test_a_scenario_does_not_depend_on_the_cuts(scenario, parts):
    def play(count):
        channel, results = Channel(10e6, doppler=300), []
        channel.process(noise(500))
        for seed, ((name, *values), length) in enumerate(scenario):
            getattr(channel, name)(*values)
            results += [
                channel.process(x, True) for x in np.array_split(noise(length, seed), count)
            ]
        return np.concatenate([y for y, _ in results]), np.concatenate(
            [g.ravel() for _, g in results]
        )

    (y, gains), (cut_y, cut_gains) = play(1), play(parts)
    assert np.array_equal(gains, cut_gains)
    assert error_db(cut_y, y) < -100


def test_only_the_block_needs_gnu_radio():
    code = (
        "import sys; sys.modules['pmt'] = sys.modules['gnuradio.gr'] = None\n"
        "from gnuradio import suzuki\n"
        "print(len(suzuki.Channel(1e6).process([1, 2])))\n"
        "suzuki.suzuki_wideband_channel"
    )
    result = run_python("-c", code)
    assert result.stdout == "2\n" and "apt-get install gnuradio" in result.stderr
