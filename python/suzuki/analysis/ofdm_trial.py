"""QPSK over OFDM through the real channel, with known gains: one symbol per coherence interval."""

import math
from dataclasses import dataclass

import numpy as np

from .._kernel import INTERPOLATOR_LENGTH
from ..gains.variates import Use, Variates
from ..profiles.profile import Profile
from ..stream.channel import Channel
from ..stream.draws import draw_taps
from ..support.arrays import Reals

FFT_SIZE = 256
CARRIERS = np.arange(-100, 100)  # within 0.4 of the sample rate, where the delays are accurate
BITS_PER_INTERVAL = 2 * len(CARRIERS)


@dataclass(frozen=True)
class Sweep:
    profile: Profile
    samp_rate: float
    ebn0_db: tuple[float, ...]
    seed: int

    @property
    def symbol_length(self) -> int:
        """The cyclic prefix covers the whole impulse response."""
        longest = math.ceil(self.profile.delays.max() * self.samp_rate)
        return FFT_SIZE + longest + INTERPOLATOR_LENGTH

    def trial_sizes(self, intervals: int) -> list[int]:
        """It depends on the sweep alone, so any executor gives the same result."""
        size = max(1, min(500, 2**20 // self.symbol_length))
        return [min(size, intervals - done) for done in range(0, intervals, size)]


def run_trial(sweep: Sweep, number: int, intervals: int) -> Reals:
    """Bit errors, of shape (Eb/N0 points, intervals). Every point meets the same fading."""
    seed, length = (sweep.seed << 64) + number + 1, sweep.symbol_length
    parts = Variates.from_seed(seed).circular(Use.DATA, 0, intervals, len(CARRIERS))
    bits = parts.view(np.float32) > 0
    bins = np.zeros((intervals, FFT_SIZE), complex)
    bins[:, CARRIERS] = np.where(bits, 1.0, -1.0).view(complex) / math.sqrt(2)
    with_prefix = np.arange(FFT_SIZE - length, FFT_SIZE) % FFT_SIZE
    x = np.fft.ifft(bins, norm="ortho")[:, with_prefix].astype(np.complex64).ravel()

    coherence_time = length / sweep.samp_rate
    channel = Channel(sweep.samp_rate, sweep.profile, coherence_time=coherence_time, seed=seed)
    delays = channel.latency + sweep.profile.delays * sweep.samp_rate
    steering = np.exp(-2j * np.pi * np.outer(delays, CARRIERS) / FFT_SIZE)
    response = np.einsum("ik,kc->ic", draw_taps(sweep.profile, intervals, seed=seed)[0], steering)

    errors = []
    for ebn0_db in sweep.ebn0_db:
        # A symbol of power 1 carries two bits.
        channel.set_noise_voltage(math.sqrt(0.5 / 10 ** (ebn0_db / 10)))
        channel.reset()
        y = channel.process(x).reshape(intervals, length)[:, -FFT_SIZE:]
        # In an interval with no path at all, the response is 0 and every decision a guess.
        matched = np.fft.fft(y)[:, CARRIERS] * response.conj()
        errors.append(((np.ascontiguousarray(matched).view(float) > 0) != bits).sum(axis=1))
    return np.array(errors)
