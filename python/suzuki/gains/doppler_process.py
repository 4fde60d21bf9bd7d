"""Gaussian processes with given Doppler spectra, as functions of time in Doppler cycles.

A frame is white noise through a circular filter. Frames are independent and overlap by half,
under sine windows whose squares sum to 1. So the process is exactly Gaussian, has the same power at
every instant, never repeats, and can be read at any time without running up to it.
"""

from functools import cache

import numpy as np

from .._kernel import CircularFilter
from ..profiles.spectra import bin_powers
from ..support.arrays import Reals, Samples
from .variates import Use, Variates

_POINTS_PER_CYCLE = 8  # a cubic B-spline then leaves its images below -67 dB
_FRAME = 2048  # 256 cycles: the window takes 0.2 % off the autocorrelation at a lag of 5
_HOP = _FRAME // 2
_WINDOW = np.sin(np.pi * (np.arange(_FRAME) + 0.5) / _FRAME).astype(np.complex64)


@cache
def _shaping_filter(spectrum: str) -> CircularFilter:
    frequencies = np.fft.fftfreq(_FRAME, 1 / _POINTS_PER_CYCLE)
    powers = bin_powers(spectrum, frequencies, _POINTS_PER_CYCLE / _FRAME)
    spline_droop = np.sinc(frequencies / _POINTS_PER_CYCLE) ** 4
    taps = np.fft.ifft(np.sqrt(powers) / spline_droop, norm="ortho")
    return CircularFilter(taps.astype(np.complex64))


class DopplerProcess:
    def __init__(self, spectra: tuple[str, ...], variates: Variates) -> None:
        self.spectra = spectra
        self._variates = variates
        self._frames: dict[int, Samples] = {}

    def at(self, cycles: Reals) -> Samples:
        """Values of power 1 and shape (times, paths), at ascending times."""
        whole, fraction = np.divmod(cycles * _POINTS_PER_CYCLE, 1)
        first = int(whole[0])
        index = (whole - first).astype(np.intp)
        points = self._points(first, first + int(index[-1]) + 4).view(np.float32)
        t = fraction.astype(np.float32)[:, None]
        u = 1 - t
        values: Reals = u * u * u / 6 * points[index]
        values += (2 / 3 - t * t * (1 - t / 2)) * points[index + 1]
        values += (2 / 3 - u * u * (1 - u / 2)) * points[index + 2]
        values += t * t * t / 6 * points[index + 3]
        return values.view(np.complex64)

    def _points(self, start: int, stop: int) -> Samples:
        """Spline coefficients. Frame m covers (m - 1) hops to (m + 1) hops."""
        wanted = range(start // _HOP, (stop - 1) // _HOP + 2)
        self._frames = {m: self._frames[m] if m in self._frames else self._frame(m) for m in wanted}
        points = np.zeros((stop - start, len(self.spectra)), np.complex64)
        for m, frame in self._frames.items():
            origin = (m - 1) * _HOP
            low, high = max(start, origin), min(stop, origin + _FRAME)
            points[low - start : high - start] += frame[low - origin : high - origin]
        return points

    def _frame(self, m: int) -> Samples:
        paths = len(self.spectra)
        noise = self._variates.circular(Use.DOPPLER, m, 1, paths * _FRAME).reshape(paths, _FRAME)
        for path, spectrum in zip(noise, self.spectra, strict=True):
            _shaping_filter(spectrum).apply(path)
        noise *= _WINDOW
        return noise.T
