"""How long construction takes, and how long a live change holds the stream up."""

import statistics
import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pmt
from cases import CASES, array_case, connect_to_nulls
from gnuradio import gr, suzuki
from rows import Figure

_BUILT_IN = ["park1994", "tdl-c", "cost207-ht12", "park1994-ratios", "etu", "tdl-d"]
_ROUNDS = 9
_SETTLING = 0.02  # seconds for which the stream is watched after a change has acted


class _TimedChannel(suzuki.suzuki_wideband_channel):  # type: ignore[misc]
    def __init__(self, **case: Any) -> None:
        super().__init__(**case, buffer_size=0)  # calls short enough to add little to a gap
        self.calls: list[float] = []

    def work(self, input_items: Any, output_items: Any) -> int:
        self.calls.append(time.perf_counter())
        return super().work(input_items, output_items)


def _longest_gap(block: _TimedChannel, command: dict[str, Any]) -> float:
    """In ms, between calls of `work`, from the message until after it has acted."""
    before, message, deadline = block.profile, pmt.to_pmt(command), time.monotonic() + 10
    del block.calls[:-1]
    block.to_basic_block()._post(pmt.intern("command"), message)
    while "profile" in command and block.profile is before:
        assert time.monotonic() < deadline, f"{command} did not act"
        time.sleep(_SETTLING)
    time.sleep(_SETTLING)
    return 1e3 * float(np.diff([*block.calls, time.perf_counter()]).max())


def _stall(case: dict[str, Any], rounds: list[list[dict[str, Any]]]) -> float:
    """The worst of the commands, each as a median over the rounds."""
    top, block = gr.top_block(), _TimedChannel(**case)
    connect_to_nulls(top, block)
    top.start()
    try:
        while not block.calls:
            time.sleep(_SETTLING)
        gaps = [[_longest_gap(block, command) for command in commands] for commands in rounds]
    finally:
        top.stop()
        top.wait()
    return float(np.median(gaps, axis=0).max())


def _construction(case: dict[str, Any]) -> float:
    times = []
    for _ in range(_ROUNDS):
        time.sleep(0.01)  # as in real use: caches are cold and BLAS threads asleep
        start = time.perf_counter()
        suzuki.suzuki_wideband_channel(**case)
        times.append(time.perf_counter() - start)
    return 1e3 * statistics.median(times)


def stalls() -> Iterator[Figure]:
    for name, case in CASES.items():
        yield Figure(f"construction, {name}", "ms", 200, partial(_construction, case))
    levels = [[{"gain_db": -n}] for n in range(_ROUNDS)]  # shows the machine's own gaps
    yield Figure("stall at a new gain_db, D", "ms", 5, partial(_stall, CASES["D"], levels))
    profiles = [[{"profile": name} for name in _BUILT_IN[::-1]]] * _ROUNDS
    for name, case in CASES.items():
        yield Figure(f"stall at a new profile, {name}", "ms", 5, partial(_stall, case, profiles))
    for antennas in 2, 8:
        what = f"stall at a new profile, D as {antennas}x{antennas}"
        yield Figure(what, "ms", 5, partial(_stall, array_case(antennas, "D"), profiles[:5]))
    # Each sigma is new, so that no cache can spare the repair.
    needs_repair = {"profile": "tdl-c", "delay_spread": 300e-9, "correlation": "park1994"}
    repairs = [[needs_repair | {"sigma_db": 6 + n / 100}] for n in range(_ROUNDS)]
    what = "stall at a new profile, D, with a repair for 24 paths"
    yield Figure(what, "ms", 5, partial(_stall, CASES["D"], repairs))
