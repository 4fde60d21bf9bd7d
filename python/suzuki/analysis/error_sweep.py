"""A sweep of the bit error rate: its trials, its table and its plot."""

from concurrent.futures import Executor

import numpy as np

from ..support.arrays import Reals
from ..support.printable import printable
from ..support.progress import progress
from .error_rates import confidence_interval, theoretical_ber
from .figures import new_figure, rendered
from .ofdm_trial import BITS_PER_INTERVAL, Sweep, run_trial

_COLUMNS = "ebn0_db,ber,ber_low,ber_high,theory,bit_errors,bits,intervals"


def run_sweep(sweep: Sweep, intervals: int, executor: Executor) -> tuple[Reals, str]:
    """The table's first five columns, and all of it as CSV."""
    errors = _count_errors(sweep, intervals, executor)
    bits = intervals * BITS_PER_INTERVAL
    bounds = np.array([confidence_interval(row, BITS_PER_INTERVAL) for row in errors])
    totals, theory = errors.sum(axis=1), theoretical_ber(sweep.profile, sweep.ebn0_db)
    table = np.column_stack([sweep.ebn0_db, totals / bits, bounds, theory])
    lines = [
        ",".join(f"{value:.6g}" for value in row) + f",{total},{bits},{intervals}"
        for row, total in zip(table, totals, strict=True)
    ]
    return table, "\n".join([_COLUMNS, *lines]) + "\n"


def _count_errors(sweep: Sweep, intervals: int, executor: Executor) -> Reals:
    sizes = sweep.trial_sizes(intervals)
    futures = [executor.submit(run_trial, sweep, *trial) for trial in enumerate(sizes)]
    results = []
    with progress("intervals", intervals) as advance:
        for future, size in zip(futures, sizes, strict=True):
            results.append(future.result())
            advance(size)
    return np.hstack(results)


def plot_sweep(table: Reals, name: str, kind: str) -> bytes:
    ebn0_db, ber, low, high, theory = table[np.argsort(table[:, 0])].T
    figure, [plot] = new_figure(height=4.5, width=7)
    plot.set_yscale("log")
    plot.plot(ebn0_db, np.maximum(theory, 1e-12), "k-", linewidth=1, label="theory")
    seen = ber > 0
    bars = [(ber - low)[seen], (high - ber)[seen]]
    plot.errorbar(
        ebn0_db[seen], ber[seen], bars, fmt="o", capsize=3, label="measured, 95 % interval"
    )
    if not seen.all():
        plot.plot(ebn0_db[~seen], high[~seen], "v", label="no errors seen: upper bound")
    plot.set(xlabel="Mean Eb/N0 (dB)", ylabel="Bit error rate")
    plot.set_title(f"QPSK over OFDM, known gains: {printable(name)[:40]}", parse_math=False)
    plot.legend()
    return rendered(figure, kind)
