"""`Channel.process` beside bare loops and IT++."""

import ctypes
import subprocess
import tempfile
from collections.abc import Iterator
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np
from cases import CALL, CASES, channel_rate, frozen_taps, signal
from gnuradio import suzuki
from rows import Comparison, Rate, Ratio, compared

_PAST = 4096
_FLAGS = ["-std=c++17", "-O3", "-fcx-limited-range", "-shared", "-fPIC"]
_INSTRUCTIONS = {None: ["-march=native"], "avx2": ["-mavx2", "-mfma"], "portable": []}


class Baselines:
    """Compiled for this CPU, or for the vector path that is asked for."""

    def __init__(self, vector_path: str | None) -> None:
        self._flags = _FLAGS + _INSTRUCTIONS.get(vector_path, _INSTRUCTIONS[None])
        self._x, self._y = signal(_PAST + CALL)[_PAST:], signal()
        self._profile = suzuki.load_profile("park1994")
        self._delays = np.round(self._profile.delays * 10e6).astype(np.intc)

    @cached_property
    def _library(self) -> ctypes.CDLL:
        with tempfile.TemporaryDirectory() as folder:
            source, library = Path(__file__).with_name("baselines.cc"), f"{folder}/baselines.so"
            command = ["g++", *self._flags, str(source), "-o", library, "-lfftw3f", "-litpp"]
            subprocess.run(command, check=True)
            return ctypes.CDLL(library)

    def _rate(self, name: str, *arguments: Any, calls: int) -> Rate:
        function = getattr(self._library, name)
        function.restype = ctypes.c_double
        passed = [a.ctypes if isinstance(a, np.ndarray) else a for a in arguments]
        return lambda: calls * CALL / float(function(*passed, calls))

    def vector_loop(self) -> Rate:
        arguments = self._x, self._y, CALL, self._delays, signal(12), 12
        return self._rate("bare_vector_loop", *arguments, calls=8)

    def fftw_loop(self, taps: Any, size: int) -> Rate:
        return self._rate("bare_fftw_loop", self._x, self._y, CALL, taps, len(taps), size, calls=8)

    def itpp(self, doppler: float) -> Rate:
        arguments = CALL, self._delays, self._profile.powers_db, 12, ctypes.c_double(doppler)
        return self._rate("itpp_channel", *arguments, calls=2)


def on_arrays(baselines: Baselines) -> Iterator[Ratio]:
    def beside_vector_loop() -> Comparison:
        return compared(channel_rate(CASES["A"]), baselines.vector_loop(), rounds=151)

    def beside_fftw(case: dict[str, Any]) -> Comparison:
        loops = [baselines.fftw_loop(frozen_taps(case), 512 << n) for n in range(4)]
        return compared(channel_rate(case), *loops, rounds=151)

    def beside_itpp(case: dict[str, Any]) -> Comparison:
        doppler = case.get("doppler", 0) / case["samp_rate"]
        return compared(channel_rate(case, 40), baselines.itpp(doppler), rounds=11)

    yield Ratio("process, A", "bare vector loop", 0.5, beside_vector_loop)
    for name, target in ("B", 0.6), ("C", 0.7), ("D", 0.7):
        yield Ratio(f"process, {name}", "bare FFTW loop", target, partial(beside_fftw, CASES[name]))
    yield Ratio("process, A", "IT++, static", 50, partial(beside_itpp, CASES["A"]))
    moving = CASES["A"] | {"fading": "doppler", "doppler": 300}
    yield Ratio("process, A, Doppler 300 Hz", "IT++, FIR fading", 50, partial(beside_itpp, moving))
