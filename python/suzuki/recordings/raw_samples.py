"""Interleaved I and Q in files and pipes, a bounded piece at a time."""

import os
import select
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, BinaryIO

import numpy as np

from ..support.arrays import Samples

_PIECE = 2**18  # samples

# The type of I and of Q, by SigMF's name without the byte order.
FORMATS = {"cf32": "<f4", "ci16": "<i2", "ci8": "i1", "cu8": "u1"}
_OTHER_NAMES = {"fc32": "cf32", "cs16": "ci16", "sc16": "ci16", "cs8": "ci8", "sc8": "ci8"}


def format_name(text: str) -> str:
    return _OTHER_NAMES.get(text.lower(), text.lower())


def format_of(path: str, given: str | None) -> str:
    """The one given, or else the one that the extension names, or else File Sink's."""
    by_extension = format_name(os.path.splitext(path)[1][1:])
    return given or (by_extension if by_extension in FORMATS else "cf32")


def _scale_and_zero(part: np.dtype[Any]) -> tuple[float, float]:
    """Integers span -1 to 1, as in SigMF."""
    half = 2.0 ** (8 * part.itemsize - 1)
    return (1.0, 0.0) if part.kind == "f" else (half, half if part.kind == "u" else 0.0)


@dataclass
class Recording:
    path: str  # "-" is standard input
    part: np.dtype[Any]
    start: int = 0  # bytes
    size: int | None = None  # bytes; None reads to the end
    metadata: dict[str, Any] = field(default_factory=dict)  # SigMF's, if it has any

    @property
    def sample_bytes(self) -> int:
        return 2 * self.part.itemsize

    def pieces(self, file: BinaryIO, digest: Any = None) -> Iterator[Samples]:
        """Yields what has arrived without waiting for more, so a live pipe keeps flowing."""
        scale, zero = _scale_and_zero(self.part)
        if self.start:
            file.seek(self.start)
        left, taken, spare = self.size, 0, b""
        while left is None or taken < left:
            # Python acts on a signal only between calls, so one that came just before a read of a
            # silent pipe would wait for the next sample.
            if not select.select([file], [], [], 0.2)[0]:
                continue
            wanted = _PIECE * self.sample_bytes
            data = file.read(wanted if left is None else min(wanted, left - taken))
            if not data:
                break
            if digest:
                digest.update(data)
            taken += len(data)
            data = spare + data
            whole = len(data) - len(data) % self.sample_bytes
            spare = data[whole:]
            parts = np.frombuffer(data, self.part, whole // self.part.itemsize).astype(np.float32)
            if self.part.kind != "f":
                parts = (parts - np.float32(zero)) / np.float32(scale)
            yield parts.view(np.complex64)
        if spare:
            name = "standard input" if self.path == "-" else self.path
            warnings.warn(
                f"{name} ends in a truncated sample: sample {taken // self.sample_bytes} "
                f"has {len(spare)} of its {self.sample_bytes} bytes, and is left out",
                stacklevel=1,
            )


def encode(samples: Samples, part: np.dtype[Any]) -> tuple[bytes, int]:
    """The bytes to write, and how many samples were clipped."""
    parts = samples.view(np.float32)
    if part.kind == "f":
        return parts.astype(part, copy=False).tobytes(), 0
    scale, zero = _scale_and_zero(part)
    levels = np.rint(parts.astype(np.float64) * scale + zero)
    held = np.clip(np.nan_to_num(levels, nan=zero), np.iinfo(part).min, np.iinfo(part).max)
    return held.astype(part).tobytes(), int((held != levels).reshape(-1, 2).any(axis=1).sum())
