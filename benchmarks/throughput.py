"""The channel's speed beside the alternatives, as ratios of medians within this run."""

import ctypes
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from cases import CALL, CASES, Rate, channel_rate, frozen_taps, medians, signal
from gnuradio import blocks, channels, filter, gr, suzuki

Row = tuple[str, str, float, float, float]  # what, beside what, both rates, the target ratio

_PAST = 4096


def flowgraph_rate(make_block: Callable[[], Any], samples: int) -> Rate:
    """A repeating vector source, a head, the block and a null sink, all at their defaults."""
    data = signal().tolist()

    def measure() -> float:
        top = gr.top_block()
        source, head = blocks.vector_source_c(data, True), blocks.head(8, samples)
        top.connect(source, head, block := make_block(), blocks.null_sink(8))
        start = time.perf_counter()
        top.run()
        seconds = time.perf_counter() - start
        assert block.nitems_written(0) > 0.99 * samples
        return samples / seconds

    return measure


def _stock_fading() -> Any:
    profile = suzuki.load_profile("park1994")
    delays = np.round(profile.delays * 10e6)
    amplitudes = np.sqrt(suzuki.power_delay_profile(profile))
    return channels.selective_fading_model(
        8, 1e-5, False, 0.0, 1, delays.tolist(), amplitudes.tolist(), int(delays.max()) + 1
    )


def in_flowgraphs() -> Iterator[Row]:
    for name, case in CASES.items():
        taps = frozen_taps(case).tolist()
        ours = flowgraph_rate(partial(suzuki.suzuki_wideband_channel, **case), 40_000_000)
        fixed = flowgraph_rate(partial(filter.fft_filter_ccc, 1, taps), 40_000_000)
        rate, other = medians(ours, fixed, rounds=7)
        yield f"block, {name}", f"fft_filter_ccc, {len(taps)} taps", rate, other, 1.0
        if name == "A":
            rate, other = medians(ours, flowgraph_rate(_stock_fading, 50_000), rounds=5)
            yield "block, A", "selective_fading_model", rate, other, 400


class Baselines:
    def __init__(self, library: str) -> None:
        self._library = ctypes.CDLL(library)
        self._x, self._y = signal(_PAST + CALL)[_PAST:], signal()
        self._profile = suzuki.load_profile("park1994")
        self._delays = np.round(self._profile.delays * 10e6).astype(np.intc)

    def _rate(self, name: str, *arguments: Any, calls: int) -> Rate:
        function = getattr(self._library, name)
        function.restype = ctypes.c_double
        passed = [a.ctypes if isinstance(a, np.ndarray) else a for a in arguments]
        return lambda: calls * CALL / float(function(*passed, calls))

    def vector_loop(self) -> Rate:
        arguments = self._x, self._y, CALL, self._delays, signal(12), 12
        return self._rate("bare_vector_loop", *arguments, calls=100)

    def fftw_loop(self, taps: Any, size: int) -> Rate:
        return self._rate(
            "bare_fftw_loop", self._x, self._y, CALL, taps, len(taps), size, calls=100
        )

    def itpp(self, doppler: float) -> Rate:
        arguments = CALL, self._delays, self._profile.powers_db, 12, ctypes.c_double(doppler)
        return self._rate("itpp_channel", *arguments, calls=2)


def on_arrays(baselines: Baselines) -> Iterator[Row]:
    rate, other = medians(channel_rate(CASES["A"]), baselines.vector_loop())
    yield "process, A", "bare vector loop", rate, other, 0.5
    for name in "BCD":
        taps, sizes = frozen_taps(CASES[name]), (512, 1024, 2048, 4096)
        loops = [baselines.fftw_loop(taps, size) for size in sizes]
        rate, *others = medians(channel_rate(CASES[name]), *loops)
        best = int(np.argmax(others))
        yield f"process, {name}", f"bare FFTW loop, {sizes[best]} points", rate, others[best], 0.6
    rate, other = medians(channel_rate(CASES["A"]), baselines.itpp(0))
    yield "process, A", "IT++, static", rate, other, 50
    moving = CASES["A"] | {"fading": "doppler", "doppler": 300}
    rate, other = medians(channel_rate(moving), baselines.itpp(300 / 10e6))
    yield "process, A, Doppler 300 Hz", "IT++, FIR fading", rate, other, 50
