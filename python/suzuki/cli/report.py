"""Sound the channel, and write a page that sets it against theory."""

import argparse

import numpy as np

from .. import __version__
from ..analysis import report_motion, report_paper
from ..analysis.report_page import Check, Section, render_page
from ..analysis.sounding import sound
from ..gains.block_fading import draw_taps
from ..profiles.profile import Profile
from ..stream.channel import Channel
from ..support.whole_file import whole_file
from . import arguments
from .terminal import printable

_INTERVAL = 16  # samples
_OUTPUT_TOLERANCE = 1e-3  # -60 dB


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
    profile, rate, seed = arguments.profile_from(options), options.samp_rate, options.seed
    fading = "doppler" if options.doppler else "block"
    channel = Channel(rate, profile, fading=fading, doppler=options.doppler, seed=seed)

    sections = _block_sections(profile, rate, options.vectors, seed)
    sections.append(report_motion.time_frequency(profile, rate, options.doppler, seed))
    if options.doppler:
        moving = report_motion.doppler_statistics(profile, options.doppler, seed)
        error = sound(channel, rate, 100, 1000).error
        check = Check("Doppler output against ideal delays, relative RMS", error, _OUTPUT_TOLERANCE)
        sections.append(moving._replace(checks=(check, *moving.checks)))

    summary = (
        f"{len(profile.delays)} paths, RMS delay spread {profile.rms_delay_spread * 1e9:.4g} ns. "
        f"{options.vectors:,} tap vectors at {rate / 1e6:g} MS/s, seed {seed}"
        + (f", Doppler shift {options.doppler:g} Hz" if options.doppler else "")
        + f". gr-suzuki {__version__}."
    )
    facts = [fact for fact in (profile.source, summary) if fact]
    with whole_file(options.output) as file:
        file.write(render_page(profile.name or options.profile, facts, sections))
    checks = [check for section in sections for check in section.checks]
    for check in checks:
        result = "pass" if check.passed else "FAIL"
        print(f"{result}  {check.what}: {check.error:.2g} (tolerance {check.tolerance:.2g})")
    print(f"wrote {printable(options.output)}")
    return 0 if all(check.passed for check in checks) else 1


def _block_sections(profile: Profile, rate: float, vectors: int, seed: int) -> list[Section]:
    drawn, local_mean = draw_taps(profile, vectors, seed=seed)
    channel = Channel(rate, profile, coherence_time=_INTERVAL / rate, seed=seed)
    gains, error = sound(channel, rate, vectors, _INTERVAL)
    gap = float(np.max(np.abs(gains - drawn) / np.maximum(np.abs(drawn), 1e-37)))
    method = Section(
        "Sounding",
        "Four tones, out to 0.4 of the sample rate, pass through the channel. Its output must "
        "equal ideal delays weighted by the gains that it reports, to -60 dB. The figures use "
        "those gains. Shadowing cannot be read from a single gain, so it comes from draw_taps with "
        "the same seed. The paper is Park, Park and Kim, Wideband Channel Simulation Algorithm for "
        "the Suzuki Fading Channel.",
        None,
        (
            Check("Output against ideal delays, relative RMS", error, _OUTPUT_TOLERANCE),
            Check("Gains against draw_taps, largest relative gap", gap, 1e-5),
        ),
    )
    return [
        method,
        report_paper.envelopes(profile, gains),
        report_paper.correlation(profile, local_mean),
        report_paper.delay_profile(profile, gains),
    ]
