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

_ROUNDS = 5
# The block's settings, and a cap in samples on the buffers at both its sides.
_BUFFERS: dict[str, tuple[dict[str, int], int | None]] = {
    "default": ({}, None),
    "`buffer_size=0`": ({"buffer_size": 0}, None),
    "2,048 samples": ({"buffer_size": 0}, 2048),
    "512, the smallest": ({"buffer_size": 0}, 512),  # one memory page
}


def _drain(descriptor: int) -> None:
    os.set_blocking(descriptor, True)  # the pacer shared it, and left it non-blocking
    while os.read(descriptor, 2**20):
        pass


def _one_run(block: Any, cap: int | None, paced_by: str) -> Any:
    """The median and the 99th percentile in ms; infinite if the flowgraph fell behind."""
    (into, feed), (collect, out_of) = os.pipe(), os.pipe()
    top, source = gr.top_block(), blocks.file_descriptor_source(8, into)
    if cap:
        source.set_max_output_buffer(cap)
        block.set_max_output_buffer(0, cap)  # blocks.copy ignores a cap that names no port
    top.connect(source, block, blocks.file_descriptor_sink(8, out_of))
    top.start()
    command = [sys.executable, str(Path(__file__).with_name("pacer.py")), str(feed), str(collect)]
    output = subprocess.check_output([*command, paced_by], pass_fds=(feed, collect), timeout=120)
    os.close(feed)
    threading.Thread(target=_drain, args=(collect,), daemon=True).start()
    top.wait()
    delays = 1e3 * np.array(output.split(), float)
    return np.percentile(delays, [50, 99]) if len(delays) else np.full(2, np.inf)


def _cells(setting: dict[str, int], cap: int | None, paced_by: str) -> list[str]:
    """Medians over runs taken in turn, so that one busy spell of the machine decides nothing."""
    runs = []
    for _ in range(_ROUNDS):
        contenders = suzuki.suzuki_wideband_channel(**CASES["A"], **setting), blocks.copy(8)
        runs.append(np.concatenate([_one_run(block, cap, paced_by) for block in contenders]))
    return [f"{ms:.2f} ms" if ms < np.inf else "falls behind" for ms in np.median(runs, axis=0)]


def main() -> None:
    gr.logging().set_default_level(gr.log_levels.warn)  # or each block says what it runs
    print(machine(), end="\n\n")
    print(
        "| Pace set by | Buffers | Block: median | 99th percentile | `blocks.copy`: median | 99th |"
    )
    print("|---|---|--:|--:|--:|--:|")
    for paced_by in ("source", "sink"):
        for label, (setting, cap) in _BUFFERS.items():
            cells = _cells(setting, cap, paced_by)
            print("|", " | ".join([paced_by, label, *cells]), "|", flush=True)


if __name__ == "__main__":
    main()
