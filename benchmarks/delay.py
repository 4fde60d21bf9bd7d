"""The delay from a flowgraph's input to its output at a paced 10 MS/s, beside blocks.copy."""

import os
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

import numpy as np
from cases import CASES, machine
from gnuradio import blocks, gr, suzuki

_SMALLEST = 1024  # samples; GNU Radio's buffers are whole memory pages


def _drain(descriptor: int) -> None:
    while os.read(descriptor, 2**20):
        pass


def _delays_ms(block: Any, smallest: bool, paced_by: str) -> Any:
    (into, feed), (collect, out_of) = os.pipe(), os.pipe()
    top, source = gr.top_block(), blocks.file_descriptor_source(8, into)
    if smallest:
        source.set_max_output_buffer(_SMALLEST)
        block.set_max_output_buffer(_SMALLEST)
    top.connect(source, block, blocks.file_descriptor_sink(8, out_of))
    top.start()
    command = [sys.executable, str(Path(__file__).with_name("pacer.py")), str(feed), str(collect)]
    output = subprocess.check_output([*command, paced_by], pass_fds=(feed, collect), timeout=120)
    os.close(feed)
    threading.Thread(target=_drain, args=(collect,), daemon=True).start()
    top.wait()
    return 1e3 * np.array(output.split(), float)


def main() -> None:
    print(machine(), end="\n\n")
    print(
        "| Pace set by | Buffers | Block: median | 99th percentile | `blocks.copy`: median | 99th |"
    )
    print("|---|---|--:|--:|--:|--:|")
    buffers = {"default": {}, "`buffer_size=0`": {"buffer_size": 0}, "smallest": {"buffer_size": 0}}
    for paced_by in ("source", "sink"):
        for label, setting in buffers.items():
            contenders = suzuki.suzuki_wideband_channel(**CASES["A"], **setting), blocks.copy(8)
            runs = [_delays_ms(block, label == "smallest", paced_by) for block in contenders]
            cells = [f"{value:.2f} ms" for run in runs for value in np.percentile(run, [50, 99])]
            print("|", " | ".join([paced_by, label, *cells]), "|", flush=True)


if __name__ == "__main__":
    main()
