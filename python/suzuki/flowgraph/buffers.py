"""Asks for large buffers on both sides of a block, in a way that gives in to the user's own sizes.

Only a minimum size does that: a cap overrides it. (An output multiple would override the caps.) The
input's buffer belongs to the block upstream, which is known only to the `connect` under way.
"""

import sys
from collections.abc import Iterator
from itertools import pairwise
from types import FrameType
from typing import Any

from gnuradio import gr

_CONNECT = gr.hier_block2.connect.__code__


def enlarge_outputs(block: Any, ports: int, call_size: int) -> None:
    for port in range(ports):
        _enlarge(block, port, call_size)


def enlarge_inputs(block: Any, call_size: int) -> None:
    """Acts only when `connect` is the caller."""
    for source, port in _sources_being_connected(block):
        # A hierarchical block would hand the size to every block inside it, whatever its items.
        if not isinstance(source, gr.hier_block2 | gr.hier_block2_pb):
            _enlarge(source, port, call_size)


def _enlarge(block: Any, port: int, call_size: int) -> None:
    known = hasattr(block, "expand_minmax_buffer") and isinstance(port, int) and 0 <= port < 1024
    if not (call_size and known):
        return
    for each in range(port + 1):  # a block with any number of outputs starts with one entry
        block.expand_minmax_buffer(each)
    if block.min_output_buffer(port) <= 0:
        block.set_min_output_buffer(port, 2 * call_size)  # a call fills half a buffer at most


def _sources_being_connected(block: Any) -> Iterator[tuple[Any, int]]:
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_code is not _CONNECT:
        frame = frame.f_back
    points = frame.f_locals.get("points", ()) if frame else ()
    ends = [point if isinstance(point, tuple | list) else (point, 0) for point in points]
    for source, destination in pairwise(ends):
        if len(source) == len(destination) == 2 and destination[0] is block:
            yield source[0], source[1]
