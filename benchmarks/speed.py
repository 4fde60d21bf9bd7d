"""Prints the speed tables. Run it with `scripts/benchmark.sh speed` on an idle machine."""

import subprocess
import tempfile
import warnings
from itertools import chain
from pathlib import Path

from cases import machine
from cliffs import limits, slowdowns
from gnuradio import suzuki
from throughput import Baselines, in_flowgraphs, on_arrays


def _baselines() -> Baselines:
    with tempfile.TemporaryDirectory() as folder:
        source, library = Path(__file__).with_name("baselines.cc"), f"{folder}/baselines.so"
        flags = ["-std=c++17", "-O3", "-march=native", "-fcx-limited-range", "-shared", "-fPIC"]
        subprocess.run(["g++", *flags, source, "-o", library, "-lfftw3f", "-litpp"], check=True)
        return Baselines(library)


def _figure(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def main() -> None:
    warnings.simplefilter("ignore", suzuki.CorrelationWarning)
    print(machine(), end="\n\n")
    print("| What | MS/s | Beside | MS/s | Ratio | Target | |\n|---|--:|---|--:|--:|--:|---|")
    for what, beside, rate, other, target in chain(
        in_flowgraphs(), on_arrays(_baselines()), slowdowns()
    ):
        verdict = "met" if rate / other >= target else "MISSED"
        cells = what, _figure(rate / 1e6), beside, _figure(other / 1e6), _figure(rate / other)
        print("|", " | ".join([*cells, _figure(target), verdict]), "|", flush=True)
    print("\n| What | Measured | Limit | |\n|---|--:|--:|---|")
    for what, value, limit, unit in limits():
        judged = (
            " |" if limit is None else f"{limit} {unit} | {'met' if value < limit else 'MISSED'}"
        )
        print(f"| {what} | {value:.1f} {unit} | {judged} |", flush=True)


if __name__ == "__main__":
    main()
