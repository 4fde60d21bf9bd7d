"""The cases that the targets name, and the way they are timed."""

import platform
import re
import time
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import blocks, gr, suzuki
from gnuradio.suzuki import _kernel
from rows import Rate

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


def doppler_case(profile: str, shift: float) -> dict[str, Any]:
    """At 10 MS/s, with the maximum Doppler shift as a fraction of that."""
    return {"samp_rate": 10e6, "profile": profile, "fading": "doppler", "doppler": shift * 10e6}


def array_case(antennas: int, name: str = "C") -> dict[str, Any]:
    return CASES[name] | {"tx_antennas": antennas, "rx_antennas": antennas}


def trace_case(seconds: float = 1.0) -> dict[str, Any]:
    """Case C's nine paths as a ray tracer would give them: each a tone, whose delay moves with it.

    The carrier is 2 GHz, the maximum Doppler shift 300 Hz, and the snapshots 2,400 a second.
    """
    profile, times = suzuki.load_profile("etu"), np.arange(round(2400 * seconds))[:, None] / 2400
    shifts = 300 * np.cos(np.linspace(0, np.pi, 9))
    gains = 10 ** (profile.powers_db / 20) * np.exp(2j * np.pi * shifts * times)
    delays = 0.2e-6 + profile.delays - shifts / 2e9 * times
    return {"samp_rate": 30.72e6, "profile": suzuki.Trace(gains, delays, 2400)}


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


def process_rate(channel: Any, x: Any, calls: int) -> Rate:
    """In samples of one port. It counts CPU time, which other programs cannot add to."""

    def measure() -> float:
        start = time.thread_time()
        for _ in range(calls):
            channel.process(x)
        return calls * len(x) / (time.thread_time() - start)

    return measure


def channel_rate(case: dict[str, Any], calls: int = 8) -> Rate:
    channel, inputs = suzuki.Channel(**case), case.get("tx_antennas", 1)
    x = signal(CALL * inputs).reshape(CALL, inputs) if inputs > 1 else signal()
    timed = process_rate(channel, x, calls)

    def measure() -> float:
        channel.process(x)  # whatever ran before has had the caches
        return timed()

    return measure


def connect_to_nulls(top: Any, block: Any) -> None:
    """For a block with as many outputs as inputs."""
    for port in range(block.tx_antennas):
        top.connect(blocks.null_source(8), (block, port))
        top.connect((block, port), blocks.null_sink(8))


def resident_mb() -> float:
    return int(re.findall(r"VmRSS:\s+(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def machine(vector_path: str | None = None) -> str:
    names = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    cpu = f"{names[0]}, {len(names)} cores" if names else platform.machine()
    vector_path = vector_path or _kernel.vector_paths()[0]
    return f"{cpu}, {vector_path}; GNU Radio {gr.version()}, NumPy {np.__version__}"
