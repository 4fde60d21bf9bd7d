"""Sweep the bit error rate of QPSK over OFDM, beside the theory."""

import argparse
import importlib
import multiprocessing
import signal
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from ..analysis.error_rates import confidence_interval, theoretical_ber
from ..analysis.figures import new_figure, rendered
from ..analysis.ofdm_trial import BITS_PER_INTERVAL, Sweep, run_trial
from ..stream.channel import Channel
from ..support.arrays import Reals
from ..support.whole_file import whole_file
from . import arguments
from .terminal import printable, progress

_COLUMNS = "ebn0_db,ber,ber_low,ber_high,theory,bit_errors,bits,intervals"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, count_from = parser.add_argument, arguments.count_from
    add("profile", nargs="?", default="park1994", help="a name or a file (default park1994)")
    add("-o", "--output", default="ber.csv", metavar="CSV", help="default ber.csv")
    add("--plot", metavar="IMAGE", help="a .png, .svg or .pdf; default: the CSV's name with .png")
    about = "first:last:step or a,b,c (default 0:30:5)"
    add("--ebn0", type=_points, default="0:30:5", metavar="DB", help=about)
    add("--intervals", type=count_from(2), default=20_000, help="fading intervals (default 20k)")
    add("--samp-rate", type=arguments.quantity, default=10e6, metavar="HZ", help="default 10M")
    arguments.add_seed(parser)
    where = parser.add_mutually_exclusive_group().add_argument
    where("--workers", type=count_from(1), help="local processes (default: one per core)")
    where("--dask", metavar="ADDRESS", help="run on the Dask scheduler at this address")
    arguments.add_profile_options(parser)


def _points(text: str) -> tuple[float, ...]:
    points = [arguments.quantity(part) for part in text.split(":" if ":" in text else ",")]
    if ":" in text:
        first, last, step = points if len(points) == 3 else (0, 0, 0)
        if not (step > 0 and 0 <= (last - first) / step < 1000):
            raise argparse.ArgumentTypeError(
                f"{text!r} is not first:last:step, rising, such as 0:30:5"
            )
        points = [first + step * n for n in range(int((last - first) / step + 1e-9) + 1)]
    if not all(abs(point) <= 100 for point in points):
        raise argparse.ArgumentTypeError(f"{text!r} goes outside -100 to 100 dB")
    return tuple(points)


def run(options: argparse.Namespace) -> int:
    plot = Path(options.plot or Path(options.output).with_suffix(".png"))
    if plot.suffix.lower() not in (".png", ".svg", ".pdf") or plot == Path(options.output):
        raise ValueError(f"the plot, {plot}, must be a .png, .svg or .pdf file other than the CSV")
    arguments.check_outputs([options.output, str(plot)], [options.profile])
    for library in ("scipy", "matplotlib"):  # if one is missing, say so before the work
        importlib.import_module(library)
    profile = arguments.profile_from(options)
    # A bad value fails here, not in a worker.
    Channel(options.samp_rate, profile, seed=options.seed)
    sweep = Sweep(profile, options.samp_rate, options.ebn0, options.seed)

    with _executor(options.dask, options.workers) as executor:
        errors = _count_errors(sweep, options.intervals, executor)
    bits = options.intervals * BITS_PER_INTERVAL
    bounds = np.array([confidence_interval(row, BITS_PER_INTERVAL) for row in errors])
    totals, theory = errors.sum(axis=1), theoretical_ber(profile, sweep.ebn0_db)
    table = np.column_stack([sweep.ebn0_db, totals / bits, bounds, theory])
    lines = [
        ",".join(f"{value:.6g}" for value in row) + f",{total},{bits},{options.intervals}"
        for row, total in zip(table, totals, strict=True)
    ]
    text = "\n".join([_COLUMNS, *lines]) + "\n"
    print(text, end="")
    with whole_file(options.output) as file:
        file.write(text.encode())
    with whole_file(plot) as file:
        file.write(_plot(table, profile.name, plot.suffix[1:].lower()))
    return 0


@contextmanager
def _executor(dask_address: str | None, workers: int | None) -> Iterator[Executor]:
    if dask_address:
        from distributed import Client

        with Client(dask_address, timeout=10) as client:
            yield client.get_executor(pure=False)
        return
    # Workers are spawned, as a fork of BLAS's threads can hang. Ctrl-C is for this process alone.
    pool = ProcessPoolExecutor(
        workers,
        multiprocessing.get_context("spawn"),
        signal.signal,
        (signal.SIGINT, signal.SIG_IGN),
    )
    try:
        yield pool
    except BrokenExecutor as error:
        raise OSError(f"a worker died: {error}") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _count_errors(sweep: Sweep, intervals: int, executor: Executor) -> Reals:
    sizes = sweep.trial_sizes(intervals)
    futures = [executor.submit(run_trial, sweep, *trial) for trial in enumerate(sizes)]
    results = []
    with progress("intervals", intervals) as advance:
        for future, size in zip(futures, sizes, strict=True):
            results.append(future.result())
            advance(size)
    return np.hstack(results)


def _plot(table: Reals, name: str, kind: str) -> bytes:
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
