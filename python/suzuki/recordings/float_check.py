"""Tells floats from other data read as floats, whatever their level.

Read as float32, the top bits of an integer become the sign and the exponent. So small positive
integers turn into values near 1e-38, and small negative ones into values near 1e38 or NaN. No
recording holds many of both, or has its negative values a million times its positive ones.
"""

import numpy as np

_ENOUGH = 2**20  # values other than 0
_TINY, _HUGE = 127 - 60, 127 + 60  # biased exponents: 1e-18 and 1e18; NaN has the last


class FloatCheck:
    """Looks at a stream's first values other than 0, as silence is alike in most formats."""

    def __init__(self) -> None:
        self._counts = np.zeros((2, 256), np.int64)  # by sign and exponent

    def doubts(self, data: bytes | memoryview) -> bool:
        """Takes the next whole values, and says whether the data so far are implausible."""
        if self._counts.sum() >= _ENOUGH:
            return False
        words = np.frombuffer(data, "<u4")
        self._counts += np.bincount(words[words << 1 != 0] >> 23, minlength=512).reshape(2, 256)
        return self._counts.sum() >= 64 and self._implausible()

    def doubts_at_the_end(self) -> bool:
        """Also for a short stream, and for one of nothing but values below 3e-38 (Q = 0)."""
        total = self._counts.sum()
        return bool(total >= 8 and (self._implausible() or self._counts[:, :2].sum() == total))

    def _implausible(self) -> bool:
        shares = self._counts / self._counts.sum()
        both = shares.sum(axis=0)
        tiny, huge, broken = both[: _TINY + 1].sum(), both[_HUGE:-1].sum(), both[-1]
        if broken > 0.2 or (tiny > 0.02 and (huge > 0.001 or broken > 0.02)):
            return True
        if shares.sum(axis=1).min() < 0.2:
            return False
        # Integers of one size, as in QPSK, have exponents that mirror each other about 127.5.
        deciles = [np.searchsorted(np.cumsum(p / p.sum()), [0.1, 0.5, 0.9]) for p in shares]
        small, large = sorted(deciles, key=sum)
        return bool(large[0] - small[2] > 20 and abs(small[1] + large[1] - 255) <= 8)
