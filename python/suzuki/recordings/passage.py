"""A recording's pass through a channel, from file or pipe to file or pipe."""

import hashlib
import os
import warnings
from contextlib import ExitStack
from typing import Any, BinaryIO

import numpy as np

from ..profiles.profile import fields_of
from ..stream.channel import Channel
from ..support.progress import progress
from ..support.whole_file import whole_file
from . import sigmf_files
from .raw_samples import FORMATS, Recording, encode

STDIN, STDOUT = 0, 1


def pass_recording(
    recording: Recording, settings: dict[str, Any], form: str, meta_path: str | None, data_path: str
) -> None:
    channel = Channel(**settings)
    piped = recording.path == "-"
    with (
        open(STDIN if piped else recording.path, "rb", buffering=0, closefd=not piped) as source,
        ExitStack() as files,
    ):
        # The data is put in place first, so the metadata never describes a file that is not there.
        meta = files.enter_context(whole_file(meta_path)) if meta_path else None
        sink: BinaryIO
        if data_path == "-":
            sink = files.enter_context(open(STDOUT, "wb", closefd=False))
        else:
            sink = files.enter_context(whole_file(data_path))
        digest = hashlib.sha512() if meta else None
        count = _pass_through(recording, source, channel, sink, np.dtype(FORMATS[form]), digest)
        if meta and digest:
            replay = settings | {"profile": _as_json(channel)}
            meta.write(
                sigmf_files.output_metadata(
                    recording, form, count, digest.hexdigest(), channel.latency, replay
                )
            )
            meta.flush()


def _pass_through(
    recording: Recording,
    source: BinaryIO,
    channel: Channel,
    sink: BinaryIO,
    part: np.dtype[Any],
    digest: Any,
) -> int:
    expected = sigmf_files.expected_digest(recording)
    read_digest = hashlib.sha512() if expected else None
    size = recording.size or os.fstat(source.fileno()).st_size
    count = clipped = 0
    with progress("samples", size // recording.sample_bytes) as advance:
        for x in recording.pieces(source, read_digest):
            data, over = encode(channel.process(x), part)
            sink.write(data)
            sink.flush()
            if digest:
                digest.update(data)
            count, clipped = count + len(x), clipped + over
            advance(len(x))
    if read_digest and read_digest.hexdigest() != expected:
        raise ValueError(
            f"{recording.path} is damaged or truncated: its core:sha512 does not match"
        )
    if clipped:
        warnings.warn(
            f"{clipped:,} of {count:,} samples were clipped; cf32 output would keep them",
            stacklevel=1,
        )
    return count


def _as_json(channel: Channel) -> dict[str, Any]:
    """The profile in a form that survives JSON and that Channel takes as it is."""
    fields = fields_of(channel.profile)
    if isinstance(fields["correlation"], dict):
        fields["correlation"] = channel.profile.correlation.tolist()
    return fields
