"""Sound the channel, and write a page that sets it against theory."""

import argparse

from ..analysis.report import measure
from ..analysis.report_page import render_page
from ..support.whole_file import whole_file
from . import arguments
from .terminal import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, quantity = parser.add_argument, arguments.quantity
    add("profile", help="a name, or a CSV or JSON file")
    add("-o", "--output", default="report.html", metavar="HTML", help="default report.html")
    add("--vectors", type=arguments.count_from(100), default=10_000, help="default 10k")
    add("--samp-rate", type=quantity, default=10e6, metavar="HZ", help="default 10M")
    add("--doppler", type=quantity, default=0.0, metavar="HZ", help="also check Doppler fading")
    arguments.add_seed(parser)
    arguments.add_profile_options(parser)


def run(options: argparse.Namespace) -> int:
    arguments.check_outputs([options.output], [options.profile])
    profile = arguments.profile_from(options)
    facts, sections = measure(
        profile, options.samp_rate, options.doppler, options.vectors, options.seed
    )
    with whole_file(options.output) as file:
        file.write(render_page(profile.name or options.profile, facts, sections))
    checks = [check for section in sections for check in section.checks]
    for check in checks:
        result = "pass" if check.passed else "FAIL"
        print(f"{result}  {check.what}: {check.error:.2g} (tolerance {check.tolerance:.2g})")
    print(f"wrote {printable(options.output)}")
    return 0 if all(check.passed for check in checks) else 1
