"""The cases that the targets name, and the way they are timed."""

import platform
import re
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import suzuki
from gnuradio.suzuki import _kernel

CALL = 65536  # samples

CASES: dict[str, dict[str, Any]] = {
    "A": {"samp_rate": 10e6, "profile": "park1994"},
    "B": {"samp_rate": 30.72e6, "profile": "park1994"},
    "C": {"samp_rate": 30.72e6, "profile": "etu", "fading": "doppler", "doppler": 300},
    "D": {
        "samp_rate": 122.88e6,
        "profile": suzuki.load_profile("tdl-c", delay_spread=300e-9, sigma_db=6),
        "fading": "doppler",
        "doppler": 400,
    },
}

Rate = Callable[[], float]  # one measurement, in samples per second


def signal(count: int = CALL) -> Any:
    return np.random.default_rng(1).standard_normal(2 * count, np.float32).view(np.complex64)


def frozen_taps(case: dict[str, Any]) -> Any:
    """One impulse response of the case, as a dense filter."""
    impulse = np.zeros(4096, np.complex64)
    impulse[0] = 1
    channel = suzuki.Channel(**case)
    channel.set_hold(True)
    response = channel.process(impulse)
    longest = channel.profile.delays.max() * case["samp_rate"]
    taps = int(longest) + _kernel.INTERPOLATOR_LENGTH if channel.latency else round(longest) + 1
    return response[:taps]


def channel_rate(case: dict[str, Any], x: Any = None, calls: int = 100) -> Rate:
    channel, x = suzuki.Channel(**case), signal() if x is None else x

    def measure() -> float:
        channel.process(x)
        start = time.perf_counter()
        for _ in range(calls):
            channel.process(x)
        return calls * len(x) / (time.perf_counter() - start)

    return measure


def medians(*rates: Rate, rounds: int = 15) -> list[float]:
    """Measures in turn, round after round, so that a busy spell of the machine hits all alike."""
    results = [[rate() for rate in rates] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*results, strict=True)]


def resident_mb() -> float:
    return int(re.findall(r"VmRSS:\s+(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def machine() -> str:
    from gnuradio import gr

    names = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    cpu = f"{names[0]}, {len(names)} cores" if names else platform.machine()
    return f"{cpu}, {_kernel.vector_paths()[0]}; GNU Radio {gr.version()}, NumPy {np.__version__}"
