"""Runs a real channel under a known probe, and keeps the gains that explain its output."""

import math
from typing import NamedTuple

import numpy as np

from .._kernel import INTERPOLATOR_LENGTH
from ..stream.channel import Channel
from ..support.arrays import Reals, Samples
from ..support.progress import progress

OUTPUT_TOLERANCE = 1e-3  # -60 dB

# Tones, because their ideal delay is known exactly; two are at the edges of the accurate band.
_TONES = np.array([-0.4, -0.171, 0.113, 0.4])  # cycles per sample


class Sounding(NamedTuple):
    gains: Samples  # one row for every `stride` samples
    error: float  # RMS, relative, of the output against ideal delays with the gains it reports


def _tones(first: int, count: int) -> Samples:
    return np.exp(2j * np.pi * np.outer(np.arange(first, first + count), _TONES))


def sound(
    channel: Channel, samp_rate: float, rows: int, stride: int, paths: Reals | slice = slice(None)
) -> Sounding:
    delays = channel.latency + channel.profile.delays * samp_rate
    steering = np.exp(-2j * np.pi * np.outer(delays, _TONES))
    lead = math.ceil(delays.max()) + INTERPOLATOR_LENGTH
    tx, rx = channel.tx_antennas, channel.rx_antennas
    # Each input has the tones in phases of its own, so that swapped inputs would show.
    phases = np.exp(1j * np.outer(np.arange(tx), np.arange(len(_TONES)) ** 2))

    def probe(tones: Samples) -> Samples:
        return tones @ phases.T if tx * rx > 1 else tones.sum(axis=1)

    channel.set_hold(True)  # fills the delay line while the fading waits
    for first in range(-lead, 0, 2**16):
        channel.process(probe(_tones(first, min(2**16, -first))))
    channel.set_hold(False)

    kept, error, power = [], 0.0, 0.0
    step = max(1, 2**19 // (stride * len(delays) * tx * rx))
    with progress("samples", rows * stride) as advance:
        for row in range(0, rows, step):
            tones = _tones(row * stride, min(step, rows - row) * stride)
            y, gains = channel.process(probe(tones), return_gains=True)
            pairs = gains.reshape(len(y), len(delays), rx, tx)
            response = np.tensordot(pairs, steering, (1, 0))  # [n, rx, tx, tone]
            ideal = np.einsum("nrtf,tf,nf->nr", response, phases, tones).reshape(y.shape)
            error += float(np.sum(np.abs(y - ideal) ** 2))
            power += float(np.sum(np.abs(ideal) ** 2))
            kept.append(gains[::stride, paths].copy())
            advance(len(y))
    return Sounding(np.vstack(kept), math.sqrt(error / power) if power else error)
