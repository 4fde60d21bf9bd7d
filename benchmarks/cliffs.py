"""Settings and signals that must not be much slower, and the costs other than throughput."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from cases import CALL, CASES, channel_rate, medians, resident_mb, signal
from gnuradio import blocks, gr, suzuki
from throughput import Row

Limit = tuple[str, float, float | None, str]  # what, measured, the limit, unit

_BUILT_IN = ["park1994", "tdl-c", "cost207-ht12", "park1994-ratios", "etu", "tdl-d"]


def _spread(paths: int, longest: float) -> dict[str, Any]:
    delays = np.random.default_rng(2).uniform(0, longest, paths)
    delays[[0, -1]] = 0, longest
    return {"samp_rate": 30.72e6, "profile": suzuki.Profile(delays, 0.0, 3.0, 0.3)}


def slowdowns() -> Iterator[Row]:
    a, c = CASES["A"], CASES["C"]
    pairs = [
        ("C with noise", c | {"noise_voltage": 0.1}, "C", c, 2 / 3),
        ("A, interval of 100", a | {"coherence_time": 1e-5}, "A", a, 0.25),
        ("120 paths over 10 us", _spread(120, 10e-6), "12 paths", _spread(12, 10e-6), 0.1),
        ("12 paths over 100 us", _spread(12, 100e-6), "over 10 us", _spread(12, 10e-6), 0.1),
        ("12 paths over 1 ms", _spread(12, 1e-3), "over 100 us", _spread(12, 100e-6), 0.1),
    ]
    for what, case, beside, base, target in pairs:
        rate, other = medians(channel_rate(case, calls=40), channel_rate(base, calls=40))
        yield what, beside, rate, other, target

    # These ask for equal speed, so 0.9 allows for the scatter between two equal measurements.
    for name in "AC":
        inputs = signal(), np.zeros(CALL, np.complex64), signal() * np.float32(1e-41)
        normal, *rates = medians(*(channel_rate(CASES[name], x) for x in inputs))
        for what, rate in zip(("silence", "denormals"), rates, strict=True):
            yield f"{name}, {what}", "a signal", rate, normal, 0.9
    rate, other = medians(channel_rate(c, calls=400), channel_rate(c, calls=40))
    yield "C, ten times the samples", "C", rate, other, 0.9


def _milliseconds(action: Callable[[], object]) -> float:
    time.sleep(0.01)  # as in real use: caches are cold and BLAS threads asleep
    start = time.perf_counter()
    action()
    return 1e3 * (time.perf_counter() - start)


def _stall(case: dict[str, Any], profiles: list[Any]) -> float:
    """A change by message runs on the stream's own thread, so all of it counts, and so does the
    first work after it."""
    channel, x = suzuki.Channel(**case), signal(4096)

    def change(profile: Any) -> None:
        channel.set_profile(profile)
        channel.process(x)

    times = [[_milliseconds(partial(change, p)) for p in profiles] for _ in range(9)]
    return float(np.median(times, axis=0).max())


def limits() -> Iterator[Limit]:
    fast_gains: dict[str, dict[str, Any]] = {
        "interval of 1": {"coherence_time": 1e-7},
        "Doppler 10 kHz": {"fading": "doppler", "doppler": 1e4},
        "Doppler 1 MHz, the limit": {"fading": "doppler", "doppler": 1e6},
    }
    for what, settings in fast_gains.items():
        [rate] = medians(channel_rate(CASES["A"] | settings, calls=3), rounds=5)
        yield f"process, A, {what}", rate / 1e6, None, "MS/s"
    for name, case in CASES.items():
        times = [_milliseconds(partial(suzuki.suzuki_wideband_channel, **case)) for _ in range(9)]
        yield f"construction, {name}", statistics.median(times), 200, "ms"
    for name, case in CASES.items():
        yield f"live change of profile, {name}", _stall(case, _BUILT_IN), 5, "ms"
    table = suzuki.load_profile("tdl-c", delay_spread=300e-9)
    repaired = {"delays": table.delays, "powers_db": 0, "sigma_db": 6, "correlation": "park1994"}
    yield "the same, D, with a repair for 24 paths", _stall(CASES["D"], ["etu", repaired]), 5, "ms"
    for name in CASES:
        output = subprocess.check_output([sys.executable, Path(__file__), name], text=True)
        needed, growth = map(float, output.split()[-2:])
        yield f"memory of the flowgraph, {name}", needed, 50, "MB"
        yield f"growth over ten times the stream, {name}", growth, 1, "MB"


def _print_memory(name: str) -> None:
    """In a process of its own, where no memory that was freed earlier can hide the need."""
    before = resident_mb()
    top, block = gr.top_block(), suzuki.suzuki_wideband_channel(**CASES[name])
    top.connect(blocks.null_source(8), block, blocks.null_sink(8))
    top.start()
    marks = []
    for samples in (5e7, 5e8):
        while block.nitems_written(0) < samples:
            time.sleep(0.02)
        marks.append(resident_mb())
    top.stop()
    top.wait()
    print(marks[1] - before, marks[1] - marks[0])


if __name__ == "__main__":
    _print_memory(sys.argv[1])
