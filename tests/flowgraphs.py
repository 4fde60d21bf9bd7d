"""Real flowgraphs around the block. pytest's time limit ends any that hangs."""

import shutil
import time

import numpy as np
import pmt
from gnuradio import blocks, gr
from helpers import run_python


def tag(offset, key, value=True):
    fields = {"key": pmt.intern(key), "value": pmt.to_pmt(value), "srcid": pmt.intern("test")}
    return gr.python_to_tag({"offset": offset, **fields})


def build(block, x, tags=()):
    top, sink = gr.top_block(), blocks.vector_sink_c()
    top.connect(blocks.vector_source_c(x.tolist(), False, 1, list(tags)), block, sink)
    return top, sink


def samples_of(sink):
    return np.array(sink.data(), np.complex64)


def tags_of(sink, key):
    found = [t for t in sink.tags() if pmt.symbol_to_string(t.key) == key]
    return [(t.offset, pmt.to_python(t.value)) for t in found]


def run(block, x, tags=(), most=10_000_000):
    """Returns the output and the sink. `most` limits the samples in one call."""
    top, sink = build(block, x, tags)
    block.set_max_noutput_items(most)  # GNU Radio 3.10.5 ignores the limit in top.run()
    top.run()
    return samples_of(sink), sink


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline, "the flowgraph made no progress"
        time.sleep(0.005)


def grcc(flowgraph, folder):
    return run_python(shutil.which("grcc"), "-o", folder, flowgraph)


def compile_flowgraph(flowgraph, folder):
    result = grcc(flowgraph, folder)
    assert result.returncode == 0, result.stdout + result.stderr
    return folder / f"{flowgraph.stem}.py"
