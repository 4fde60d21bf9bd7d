"""Recordings of GNU Radio's File Meta Sink, with their headers inline or in NAME.hdr.

Each header is a serialised PMT dictionary. Its few fixed keys are read here, so that the command
needs no GNU Radio.
"""

import os
import struct
import warnings
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import numpy as np

from . import headers
from .formats import Format
from .raw_samples import RawRecording, Span

_HEADER_BYTES = 149  # without the extra dictionary
_PARTS = {0: "i1", 1: "<i2", 2: "<i4", 5: "<f4", 6: "<f8"}  # by gr_file_types
_LAYOUTS = {0x03: ">i", 0x04: ">d", 0x0B: ">Q", 0x0D: ">q"}  # by PMT's tag of a number


class _Segment(NamedTuple):
    span: Span
    rate: float
    item: tuple[int, bool, int]  # type, whether complex, bytes


def open_file_meta(path: str, header_path: str, form: Format | None) -> RawRecording:
    """`header_path` is `path` for inline headers. A `form` overrides what they say."""
    with open(header_path, "rb") as file:
        try:
            segments = list(_segments(file, inline=header_path == path))
        except (ValueError, KeyError, IndexError, struct.error):
            raise ValueError(f"{header_path} has a damaged File Meta Sink header") from None
    used = [segment for segment in segments if segment.span[1] != 0] or segments
    if len({(segment.rate, segment.item) for segment in used}) > 1:
        raise ValueError(f"{path} changes its sample rate or type part-way; split it there")
    spans: list[Span] = [segment.span for segment in used]
    start, size = spans[-1]
    if size and start + size > os.path.getsize(path):
        warnings.warn(f"{path} is shorter than its header says: it was cut", stacklevel=1)
    if header_path != path:
        spans = [(0, None)]

    (kind, is_complex, item_bytes), channels = used[0].item, 1
    if form is None:
        form = Format(np.dtype(_PARTS.get(kind, "<f4")))
        if not is_complex or kind not in _PARTS or item_bytes != form.sample_bytes:
            raise ValueError(
                f"{path}: its header does not say that an item is one complex sample; give "
                "--in-format: ci16 for interleaved I and Q, or rf32 or ri16 for audio"
            )
    rate = used[0].rate if used[0].rate != 1 else None  # 1 is the sink's default
    return RawRecording(path, form, channels, rate, other_files=(header_path,), spans=spans)


def _segments(file: BinaryIO, inline: bool) -> Iterator[_Segment]:
    end, place, done = os.fstat(file.fileno()).st_size, 0, 0

    def header_at(offset: int) -> bytes | None:
        file.seek(offset)
        data = file.read(_HEADER_BYTES)
        return data if headers.kind_of(data) == headers.FILE_META else None

    while place < end:
        header = header_at(place)
        if header is None or _value(header, "strt") < _HEADER_BYTES:
            raise ValueError
        start, size = place + int(_value(header, "strt")), int(_value(header, "bytes"))
        place = start + size if inline else start
        # A sink that was never closed leaves 0 as the size of its last segment.
        unfinished = not size and (place < end and not header_at(place) if inline else place >= end)
        item = (
            int(_value(header, "type")),
            bool(_value(header, "cplx")),
            int(_value(header, "size")),
        )
        span = (start if inline else done, None if unfinished else size)
        yield _Segment(span, _value(header, "rx_rate"), item)
        done += size
        if unfinished:
            return


def _value(header: bytes, key: str) -> float:
    symbol = b"\x07\x02" + struct.pack(">H", len(key)) + key.encode()
    at = header.index(symbol) + len(symbol)
    tag = header[at]
    return tag == 0 if tag in (0, 1) else struct.unpack_from(_LAYOUTS[tag], header, at + 1)[0]
