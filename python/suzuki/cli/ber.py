"""Sweep the bit error rate of QPSK over OFDM, beside the theory."""

import argparse
import importlib
from pathlib import Path

from ..analysis.error_sweep import plot_sweep, run_sweep
from ..analysis.executors import open_executor
from ..analysis.ofdm_trial import Sweep
from ..stream.channel import Channel
from ..support.whole_file import whole_file
from . import arguments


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

    with open_executor(options.dask, options.workers) as executor:
        table, text = run_sweep(sweep, options.intervals, executor)
    print(text, end="")
    with whole_file(options.output) as file:
        file.write(text.encode())
    with whole_file(plot) as file:
        file.write(plot_sweep(table, profile.name, plot.suffix[1:].lower()))
    return 0
