"""Picks the source of gains, and hands it the settings that it uses."""

from ..gains.antennas import Antennas
from ..gains.block_fading import BlockPlan
from ..gains.doppler_fading import DopplerPlan
from ..gains.source import FOR_EVER, Plan
from .settings import Settings


def plan_for(settings: Settings) -> Plan:
    profile, rate, shadow_time = settings.profile, settings.samp_rate, settings.shadow_time
    shadow_pace = 1 / rate / shadow_time if shadow_time else None
    if settings.fading == "doppler":
        return DopplerPlan(
            profile, settings.normalize, Antennas(), settings.doppler / rate, shadow_pace
        )
    length = settings.coherence_time * rate
    timed = settings.timed_intervals and length < FOR_EVER
    interval = max(1, round(length)) if timed else FOR_EVER
    return BlockPlan(profile, settings.normalize, Antennas(), interval, shadow_pace)
