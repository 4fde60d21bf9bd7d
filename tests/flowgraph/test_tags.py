"""Commands in stream tags, and the ground truth that the block writes into tags."""

import numpy as np
import pmt
import pytest
from flowgraphs import run, tag, tags_of
from gnuradio import suzuki
from gnuradio.suzuki import Channel
from gnuradio.suzuki import suzuki_wideband_channel as Block
from helpers import delayed, error_db, gains_of, noise

SCENARIO = [
    (0, "noise_voltage", 0.1), (700, "sigma_db", 4), (1500, "fading", "doppler"),
    (1501, "doppler", 5000), (2500, "hold", True), (2800, "hold", False), (3000, "bypass", True),
    (3003, "bypass", False), (3500, "profile", "etu"), (4000, "seed", 8),
]  # fmt: skip


@pytest.mark.parametrize("most", [1, 13, 10**6])
@pytest.mark.parametrize("rate", [1e8, 30.72e6])
def test_commands_act_on_their_exact_sample(rate, most):
    x, channel, wanted, done = noise(5000), Channel(rate), [], 0
    for at, name, value in SCENARIO:
        wanted.append(channel.process(x[done : (done := at + channel.latency)]))
        getattr(channel, f"set_{name}")(value)
    wanted.append(channel.process(x[done:]))
    y, sink = run(Block(rate), x, [tag(at, "command", {k: v}) for at, k, v in SCENARIO], most)
    assert error_db(y, np.concatenate(wanted)) < -100
    assert [at for at, _ in tags_of(sink, "command")] == [
        at + channel.latency for at, *_ in SCENARIO
    ]


@pytest.mark.parametrize("most", [1, 5, 10**6])
def test_tags_stay_on_their_samples_when_the_latency_changes(most):
    x, block = np.arange(1, 301).astype(np.complex64), Block(10e6)
    block.set_bypass(True)  # so the output tells which input sample it is
    commands = [tag(100, "command", {"samp_rate": 7e6}), tag(200, "command", {"samp_rate": 10e6})]
    y, sink = run(block, x, [tag(n, "mark", n) for n in range(300)] + commands, most)
    assert np.array_equal(y, np.r_[x[:100], delayed(x, 11)[100:200], x[200:]])
    places = {n: at for at, n in tags_of(sink, "mark")}
    assert len(tags_of(sink, "mark")) == len(places) == 300
    skipped = range(189, 200)
    assert all(places[n] == 200 if n in skipped else y[places[n]] == x[n] for n in range(300))


def test_bad_command_tags_are_logged_once_and_change_nothing(caplog):
    bad = [{"profile": "nope"}, {"doppler": -1}, 3.0]
    x, tags = noise(900), [tag(100 * n, "command", value) for n, value in enumerate(bad)]
    y, sink = run(Block(7e6), x, tags, 7)
    assert error_db(y, Channel(7e6).process(x)) < -100
    assert len(caplog.records) == len(sink.tags()) == 3


def test_command_tag_can_be_renamed_or_ignored():
    x = noise(100)
    tags = [tag(0, "command", {"bypass": True}), tag(50, "uplink", {"bypass": True})]
    faded = Channel(10e6).process(x)
    assert np.array_equal(run(Block(10e6, command_tag=""), x, tags)[0], faded)
    assert np.array_equal(
        run(Block(10e6, command_tag="uplink"), x, tags)[0], np.r_[faded[:50], x[50:]]
    )


def test_redraw_tag_needs_no_value():
    redraw = tag(30, "command")
    redraw.value = pmt.cons(pmt.intern("redraw"), pmt.PMT_NIL)
    _, sink = run(Block(10e6, tag_gains=True), noise(10_100), [redraw])
    assert [at for at, _ in tags_of(sink, "path_gains")] == [0, 30, 10_030]


@pytest.mark.parametrize("most", [3, 10**6])
def test_path_gains_tag_on_each_intervals_first_sample(most):
    _, sink = run(Block(7e6, coherence_time=1e-5, tag_gains=True), noise(7000), most=most)
    offsets, gains = zip(*tags_of(sink, "path_gains"), strict=True)
    assert offsets == tuple(range(0, 7000, 70)) and pmt.is_c32vector(sink.tags()[0].value)
    assert np.array_equal(gains, suzuki.draw_taps("park1994", 100)[0])


@pytest.mark.parametrize(("rate", "first_row"), [(10e6, 0), (7e6, 1)])
def test_each_packet_sees_one_channel(rate, first_row):
    starts = np.cumsum([0, 50, 3000, 1, *range(10, 30)])
    block = Block(rate, interval_tag="packet_len", tag_gains=True)
    block.command({"coherence_time": 1e-5, "quiet": True})
    _, sink = run(block, noise(5000), [tag(int(at), "packet_len") for at in starts], 64)
    offsets, gains = zip(*tags_of(sink, "path_gains")[first_row:], strict=True)
    assert list(offsets) == (starts + block.latency).tolist() and block.gain_spacing is None
    wanted = suzuki.draw_taps("park1994", len(starts) + first_row)[0][first_row:]
    assert np.array(gains) == pytest.approx(wanted, rel=1e-5)


def test_no_gains_are_tagged_in_bypass_and_one_in_hold():
    changes = {
        150: {"bypass": True},
        350: {"bypass": False},
        520: {"hold": True},
        900: {"hold": False},
    }
    tags = [tag(at, "command", change) for at, change in changes.items()]
    _, sink = run(Block(10e6, coherence_time=1e-5, tag_gains=True), noise(1000), tags, 33)
    assert [at for at, _ in tags_of(sink, "path_gains")] == [0, 100, 350, 400, 500, 520, 900, 980]


def gains_from_tags(sink, count):
    offsets, gains = map(np.array, zip(*tags_of(sink, "path_gains"), strict=True))
    return np.column_stack([np.interp(np.arange(count), offsets, path) for path in gains.T])


def test_doppler_tags_joined_by_lines_are_the_gains():
    settings = {"fading": "doppler", "doppler": 1000}
    block, channel = Block(10e6, tag_gains=True, **settings), Channel(10e6, **settings)
    assert block.gain_spacing == 238
    _, sink = run(block, noise(9000), [tag(4000, "command", {"doppler": 2000})])
    assert [at for at, _ in tags_of(sink, "path_gains")] == [
        *range(0, 4000, 238),
        *range(4000, 9000, 119),
    ]
    before = gains_of(channel, 4000)
    channel.set_doppler(2000)
    assert (
        error_db(gains_from_tags(sink, 8000), np.vstack([before, gains_of(channel, 4000)])) < -100
    )


def test_an_equaliser_fed_only_by_tags_recovers_ofdm():
    symbols = np.sign(noise(200 * 512).view(np.float32)).view(np.complex64).reshape(200, 512)
    x = np.fft.ifft(symbols)[:, np.arange(-160, 512)].astype(np.complex64).ravel()
    block = Block(10e6, coherence_time=672 / 10e6, tag_gains=True)
    y, sink = run(block, x)
    steering = np.exp(-2j * np.pi * np.outer(block.profile.delays * 10e6, np.fft.fftfreq(512)))
    for n, (at, gains) in enumerate(tags_of(sink, "path_gains")):
        assert error_db(np.fft.fft(y[at + 160 : at + 672]) / (gains @ steering), symbols[n]) < -70
    assert n == 199


def test_an_equaliser_fed_only_by_tags_follows_doppler_fading():
    x = noise(20_000)
    profile = suzuki.Profile([0, 3e-6], [0, -20], k_factor=[100, 0])  # the first path dominates
    y, sink = run(Block(1e6, profile, fading="doppler", doppler=200, tag_gains=True), x)
    gains, recovered = gains_from_tags(sink, 19_000), np.zeros(19_000, complex)
    for n in range(19_000):
        recovered[n] = (y[n] - gains[n, 1] * recovered[n - 3]) / gains[n, 0]
    assert error_db(recovered, x[:19_000]) < -100
