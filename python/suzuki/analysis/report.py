"""Sounds a channel, and sets what it finds against theory, section by section."""

import numpy as np

from .. import __version__
from ..profiles.profile import Profile
from ..stream.channel import Channel
from ..stream.draws import draw_taps
from . import report_motion, report_paper
from .report_page import Check, Section
from .sounding import sound

_INTERVAL = 16  # samples
_OUTPUT_TOLERANCE = 1e-3  # -60 dB


def measure(
    profile: Profile, rate: float, doppler: float, vectors: int, seed: int
) -> tuple[list[str], list[Section]]:
    """The facts at the head of the page, and its sections."""
    fading = "doppler" if doppler else "block"
    channel = Channel(rate, profile, fading=fading, doppler=doppler, seed=seed)

    sections = _block_sections(profile, rate, vectors, seed)
    sections.append(report_motion.time_frequency(profile, rate, doppler, seed))
    if doppler:
        moving = report_motion.doppler_statistics(profile, doppler, seed)
        error = sound(channel, rate, 100, 1000).error
        check = Check("Doppler output against ideal delays, relative RMS", error, _OUTPUT_TOLERANCE)
        sections.append(moving._replace(checks=(check, *moving.checks)))

    summary = (
        f"{len(profile.delays)} paths, RMS delay spread {profile.rms_delay_spread * 1e9:.4g} ns. "
        f"{vectors:,} tap vectors at {rate / 1e6:g} MS/s, seed {seed}"
        + (f", Doppler shift {doppler:g} Hz" if doppler else "")
        + f". gr-suzuki {__version__}."
    )
    return [fact for fact in (profile.source, summary) if fact], sections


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
