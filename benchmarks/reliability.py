"""A long run under constant changes, and thousands of flowgraphs built and dropped."""

import argparse
import random
import sys
import threading
import time
import weakref
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pmt
from cases import machine, resident_mb, signal
from gnuradio import blocks, gr, suzuki

_TAG_PERIOD = 10_007
_LONGEST_LATENCY = 11
_FLAT_MB = 10

_VALUES: dict[str, list[Any]] = {
    "set_profile": ["park1994", "etu", "tdl-d", "cost207-ht12", "itu-pedestrian-a"],
    "set_sigma_db": [0, 2.5, 4],
    "set_correlation": [0, 0.5],
    "set_samp_rate": [10e6, 30.72e6],
    "set_fading": ["block", "doppler"],
    "set_coherence_time": [1e-4, 1e-3, 1],
    "set_doppler": [0, 5, 300, 2000],
    "set_shadow_time": [None, 0.01, 5],
    "set_noise_voltage": [0, 0.1],
    "set_k_factor": [0, 4],
    "set_gain_db": [0, -20],
    "set_frequency_offset": [0, 1234.5],
    "set_snr_db": [None, 20],
    "set_input_power": [1, 2],
    "set_noise_bandwidth": [None, 1e6],
    "set_scenario": [None],
    "set_antenna_correlation": ["low"],
    "set_normalize": [True, False],
    "set_interpolation": ["sinc", "nearest"],
    "set_seed": [0, 1, 2],
    "set_bypass": [False, False, True],
    "set_hold": [False, False, True],
    "set_tag_gains": [False, True],
}


@dataclass
class Soak:
    samples_in: int = 0
    samples_out: int = 0
    not_finite: int = 0
    tags: int = 0
    misplaced_tags: int = 0
    changes: int = 0
    errors: list[Exception] = field(default_factory=list)
    memory_mb: list[float] = field(default_factory=list)

    @property
    def faults(self) -> list[str]:
        # A tag on one of the last samples may still be in the delay line.
        least, most = (
            -(-n // _TAG_PERIOD) for n in (self.samples_in - _LONGEST_LATENCY, self.samples_in)
        )
        found = {
            "samples lost": self.samples_in != self.samples_out,
            "NaN or Inf": self.not_finite,
            "tags lost, doubled or misplaced": self.misplaced_tags
            or not least <= self.tags <= most,
            f"a setter raised {self.errors[:1]}": self.errors,
        }
        return [fault for fault, present in found.items() if present]


class _Auditor(gr.sync_block):  # type: ignore[misc]
    def __init__(self, result: Soak) -> None:
        super().__init__("auditor", [np.complex64], [])
        self._result = result

    def work(self, input_items: list[Any], output_items: list[Any]) -> int:
        x, result = input_items[0], self._result
        result.not_finite += not np.isfinite(x.view(np.float32)).all()
        for tag in self.get_tags_in_window(0, 0, len(x), pmt.intern("mark")):
            result.misplaced_tags += (
                not 0 <= tag.offset - result.tags * _TAG_PERIOD <= _LONGEST_LATENCY
            )
            result.tags += 1
        result.samples_out += len(x)
        return len(x)


def soak(finished: Callable[[Soak], bool]) -> Soak:
    """Runs at full rate until `finished`, while two threads call every setter."""
    result, stop, top = Soak(), threading.Event(), gr.top_block()
    mark = gr.python_to_tag(
        {"offset": 0, "key": pmt.intern("mark"), "value": pmt.PMT_T, "srcid": pmt.PMT_F}
    )
    source = blocks.vector_source_c(signal(_TAG_PERIOD).tolist(), True, 1, [mark])
    head, block, auditor = (
        blocks.head(8, 2**62),
        suzuki.suzuki_wideband_channel(10e6),
        _Auditor(result),
    )
    assert {name for name in dir(type(block)) if name.startswith("set_")} - set(
        dir(gr.sync_block)
    ) == set(_VALUES)

    def operate(seed: int) -> None:
        choose = random.Random(seed).choice
        while not stop.wait(0.002):
            name = choose([*_VALUES, "redraw"])
            try:
                getattr(block, name)(*([choose(_VALUES[name])] if name in _VALUES else []))
            except Exception as error:
                result.errors.append(error)
            result.changes += 1

    top.connect(source, head, block, auditor)
    threads = [threading.Thread(target=operate, args=(seed,)) for seed in (1, 2)]
    top.start()
    for thread in threads:
        thread.start()
    while not finished(result):
        time.sleep(0.1)
        result.memory_mb.append(resident_mb())
    head.set_length(0)
    top.wait()
    stop.set()
    for thread in threads:
        thread.join()
    result.samples_in = head.nitems_written(0)
    return result


def churn(count: int) -> tuple[int, list[float]]:
    """Builds, runs and drops flowgraphs. Returns the blocks still alive, and the memory in MB."""
    alive: weakref.WeakSet[Any] = weakref.WeakSet()
    memory = []
    for seed in range(count):
        top = gr.top_block()
        block = suzuki.suzuki_wideband_channel(30.72e6, "etu", seed=seed)
        top.connect(blocks.null_source(8), blocks.head(8, 200_000), block, blocks.null_sink(8))
        alive.add(block)
        del block
        top.run()
        memory.append(resident_mb())
    return len(alive), memory


def _is_flat(memory: list[float]) -> bool:
    early, late = (max(part) for part in np.array_split(memory, 5)[1::3])
    print(f"  peak memory: {early:.1f} MB in the second fifth, {late:.1f} MB in the last")
    return bool(late - early < _FLAT_MB)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--flowgraphs", type=int, default=2000)
    options = parser.parse_args()
    print(machine())
    end = time.monotonic() + options.seconds
    result = soak(lambda _: time.monotonic() > end)
    print(
        f"{options.seconds:g} s: {result.samples_in:,} samples in, {result.samples_out:,} out, "
        f"{result.tags:,} tags, {result.changes:,} changes"
    )
    faults = result.faults + ([] if _is_flat(result.memory_mb) else ["memory grew in the long run"])
    alive, memory = churn(options.flowgraphs)
    print(f"{options.flowgraphs:,} flowgraphs: {alive} blocks still alive")
    faults += [] if _is_flat(memory) else ["memory grew over the flowgraphs"]
    print("FAILED: " + "; ".join(faults) if faults else "no faults")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
