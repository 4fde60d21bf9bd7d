"""How samples are stored: the formats, their names, and the way to and from numbers."""

from typing import Any, NamedTuple

import numpy as np

from ..support.arrays import Samples
from ..support.file_names import extension


class Format(NamedTuple):
    part: "np.dtype[Any]"  # of I and of Q, or of a real sample
    real: bool = False

    @property
    def name(self) -> str:
        """SigMF's, without the byte order."""
        return f"{'r' if self.real else 'c'}{self.part.kind}{8 * self.part.itemsize}"

    @property
    def sample_bytes(self) -> int:
        return self.part.itemsize * (1 if self.real else 2)

    @property
    def scale_and_zero(self) -> tuple[float, float]:
        """Integers span -1 to 1, as in SigMF."""
        half, kind = 2.0 ** (8 * self.part.itemsize - 1), self.part.kind
        return (1.0, 0.0) if kind == "f" else (half, half if kind == "u" else 0.0)

    def decode(self, data: bytes | memoryview, channels: int) -> Samples:
        """[n, channel], as complex64, or float32 if real."""
        with np.errstate(over="ignore", invalid="ignore"):
            parts = np.frombuffer(data, self.part).astype(np.float32)
        if self.part.kind != "f":
            scale, zero = self.scale_and_zero
            parts = (parts - np.float32(zero)) / np.float32(scale)
        return (parts if self.real else parts.view(np.complex64)).reshape(-1, channels)

    def encode(self, samples: Samples) -> tuple[Samples, int]:
        """The values to store, a row for each instant, and how many rows were clipped."""
        parts = np.ascontiguousarray(samples).view(np.float32)
        if self.part.kind == "f":
            return parts.astype(self.part, copy=False), 0
        scale, zero = self.scale_and_zero
        limits = np.iinfo(self.part)
        levels = np.nan_to_num(np.rint(parts.astype(np.float64) * scale + zero), nan=zero)
        held = np.clip(levels, limits.min, limits.max)
        return held.astype(self.part), int((held != levels).any(axis=1).sum())


_COMPLEX = [Format(np.dtype(part)) for part in ("<f4", "<f8", "<i4", "<i2", "<u2", "i1", "u1")]
_REAL = [Format(np.dtype(part), real=True) for part in ("<f4", "<i2")]
FORMATS = {form.name: form for form in _COMPLEX + _REAL}

# As UHD, SoapySDR, GNU Radio, inspectrum, PortaPack and Universal Radio Hacker name them.
_OTHER_NAMES = {
    "cf32": "fc32 32fc cfile complex",
    "cf64": "fc64 64fc",
    "ci32": "cs32 sc32",
    "ci16": "cs16 sc16 c16 16sc sc16q11 complex32s",
    "cu16": "uc16 complex32u",
    "ci8": "cs8 sc8 c8 8sc complex16s",
    "cu8": "uc8 8uc complex16u",
    "ri16": "s16 s16le",
}
_BY_OTHER_NAME = {other: name for name, others in _OTHER_NAMES.items() for other in others.split()}
# These give the type of a value. Some tools store I and Q in them, and others real samples.
_PARTS = {".f32": "<f4", ".f64": "<f8", ".s32": "<i4", ".s16": "<i2", ".i16": "<i2"}
_PARTS |= {".s16le": "<i2", ".u16": "<u2", ".s8": "i1", ".i8": "i1", ".u8": "u1"}


def format_name(text: str) -> str:
    name = text.lower().removesuffix("_le")
    return _BY_OTHER_NAME.get(name, name)


def named_format(path: str) -> Format | None:
    """The one that the extension names beyond doubt."""
    found = extension(path)
    return None if found in _PARTS else FORMATS.get(format_name(found[1:]))


def named_part(path: str) -> "np.dtype[Any] | None":
    """The type of a value, if the extension gives that alone."""
    part = _PARTS.get(extension(path))
    return np.dtype(part) if part else None
