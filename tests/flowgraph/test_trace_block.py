"""Traces in real flowgraphs."""

import numpy as np
import pmt
import pytest
from flowgraphs import run, samples_of, tag, tags_of
from gnuradio import blocks, gr
from gnuradio.suzuki import Channel, Trace, suzuki_wideband_channel
from helpers import error_db, noise

RATE, LATENCY = 1e6, 11
SLIDING = Trace([[1], [1]], [[1.9e-6], [5.9e-6]], 50)  # 2e-4 samples a sample


def tone(at):
    return np.exp(0.8j * np.pi * at).astype(np.complex64)


@pytest.mark.parametrize("most", [61, 8192])
def test_a_file_with_a_sliding_delay_plays_without_a_click(most, tmp_path):
    SLIDING.save(tmp_path / "x.npz")
    block, n = suzuki_wideband_channel(RATE, str(tmp_path / "x.npz")), np.arange(20_000)
    block.set_max_noutput_items(most)
    y, sink = run(block, tone(n), [tag(700, "mine")])
    assert abs(y - tone(n - LATENCY - 1.9 - 2e-4 * n))[30:].max() < 1e-3
    assert [offset for offset, _ in tags_of(sink, "mine")] == [700 + LATENCY]


def test_the_tags_give_the_gains_and_delays_that_were_applied():
    delays = [[0, 3e-6], [1e-6, 3e-6], [1e-6, 7e-6]]
    trace = Trace(noise(6).reshape(3, 2), delays, 900, between="hold")
    block = suzuki_wideband_channel(RATE, trace, normalize=False, tag_gains=True)
    _, sink = run(block, noise(4000))
    for key, table in [("path_gains", trace.gains), ("path_delays", delays)]:
        offsets, values = zip(*tags_of(sink, key), strict=True)
        assert offsets == (0, 1112, 2223, 3334)
        np.testing.assert_allclose(values, np.array(table)[[0, 1, 2, 0]], rtol=1e-6)


def test_bursts_pass_alone_while_the_delay_slides_on():
    block, n = suzuki_wideband_channel(RATE, SLIDING, burst_tag="length"), np.arange(3000)
    y, _ = run(block, np.tile(tone(n), 3), [tag(3000 * k, "length", 3000) for k in range(3)])
    channel = Channel(RATE, SLIDING)
    for k, burst in enumerate(y.reshape(3, -1)):
        assert abs(burst - tone(n - 1.9 - 2e-4 * (n + 3000 * k)))[30:-30].max() < 1e-3
        assert error_db(burst, channel.process_burst(tone(n))) < -100


def test_a_trace_with_antenna_axes_joins_each_input_to_each_output():
    trace = Trace(noise(48).reshape(4, 2, 3, 2), [0, 2.5e-6], 500)
    x, counts = noise(20_000).reshape(-1, 2), {"tx_antennas": 2, "rx_antennas": 3}
    top, block = gr.top_block(), suzuki_wideband_channel(RATE, trace, **counts)
    sinks = [blocks.vector_sink_c() for _ in range(3)]
    for port, samples in enumerate(x.T):
        top.connect(blocks.vector_source_c(samples.tolist()), (block, port))
    for port, sink in enumerate(sinks):
        top.connect((block, port), sink)
    top.run()
    y = np.stack([samples_of(sink) for sink in sinks], axis=1)
    assert error_db(y, Channel(RATE, trace, **counts).process(x)) < -100


def test_the_state_says_that_a_trace_plays_and_where_its_paths_are():
    top, debug = gr.top_block(), blocks.message_debug()
    block = suzuki_wideband_channel(RATE, SLIDING, state_rate=200)
    top.connect(blocks.vector_source_c([1] * 19_000), block, blocks.null_sink(8))
    top.msg_connect(block, "state", debug, "store")
    top.run()
    states = [pmt.to_python(pmt.car(debug.get_message(k))) for k in range(debug.num_messages())]
    assert states and all(state["fading"] == "trace" for state in states)
    for state in states:
        assert state["delays"][0] * RATE == pytest.approx(1.9 + 2e-4 * state["offset"], abs=1e-3)
