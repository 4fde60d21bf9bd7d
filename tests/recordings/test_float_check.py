import numpy as np
import pytest
from gnuradio.suzuki.recordings.float_check import FloatCheck
from helpers import noise

N = np.arange(20_000)
GAUSSIAN = noise(len(N)).astype(complex)
QPSK = (np.sign(GAUSSIAN.real) + 1j * np.sign(GAUSSIAN.imag)) / np.sqrt(2)
SIGNALS = {
    "noise": GAUSSIAN / 4,
    "tone": np.exp(0.0123j * N),
    "tone at a quarter of the rate": np.exp(0.5j * np.pi * N),
    "qpsk": QPSK,
    "bpsk": QPSK.real + 0j,
    "bursts": GAUSSIAN / 4 * (N % 5000 > 4800),
}


def doubted(values):
    check, data = FloatCheck(), values.tobytes()
    return any([check.doubts(data[:4000]), check.doubts(data[4000:]), check.doubts_at_the_end()])


@pytest.mark.parametrize("name", SIGNALS)
def test_floats_of_any_level_pass(name):
    for level in 10.0 ** np.arange(-36, 37, 3):
        assert not doubted((SIGNALS[name] * level).astype(np.complex64)), level


def test_bursts_whose_tails_decay_to_nothing_pass():
    for level in (1e-12, 1, 1e15):
        assert not doubted((level * QPSK * np.exp(-(N % 2000) / 10.0)).astype(np.complex64))


def test_silence_an_offset_and_a_stray_nan_pass():
    spoilt = noise(1000)
    spoilt[::100] = np.nan
    for samples in (np.zeros(1000), np.ones(1000), 1 + GAUSSIAN * 1e-9, spoilt):
        assert not doubted(samples.astype(np.complex64))


@pytest.mark.parametrize("name", ["noise", "tone", "qpsk", "bpsk", "bursts"])
@pytest.mark.parametrize(
    ("part", "peaks", "zero"),
    [
        ("<i2", [10, 300, 2047, 8000, 20_000, 32_000], 0),
        ("i1", [5, 30, 127], 0),
        ("u1", [5, 30, 127], 127.5),
        ("<i4", [2**11, 2**23], 0),
    ],
)
def test_integers_are_doubted(name, part, peaks, zero):
    for peak in peaks:
        limits = np.iinfo(part)
        levels = np.clip(np.rint(SIGNALS[name].view(float) * peak + zero), limits.min, limits.max)
        assert doubted(levels.astype(part)), peak


def test_doubles_and_the_other_byte_order_are_doubted():
    for samples in (GAUSSIAN, GAUSSIAN / 3, GAUSSIAN.astype(">c8")):
        assert doubted(samples)
