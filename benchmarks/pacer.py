"""Plays a radio on each side of a flowgraph, through pipes, and prints each chunk's delay.

Usage: pacer.py TO_FLOWGRAPH_FD FROM_FLOWGRAPH_FD (source | sink)
The last argument is the side that keeps the pace; the other side runs as fast as it can.
Nothing is printed if the flowgraph falls behind.
"""

import os
import select
import sys
import time
from collections import deque
from contextlib import suppress

RATE = 10e6
CHUNK = 2000  # samples, about one network packet of a radio
_CHUNK_BYTES = 8 * CHUNK
_CHUNKS, _WARM_UP = 7500, 1000


def delays(writer: int, reader: int, paced_source: bool) -> list[float]:
    os.set_blocking(writer, False)
    os.set_blocking(reader, False)
    sent_at: deque[float] = deque()
    found: list[float] = []
    written = read = 0
    silence, start = bytes(_CHUNK_BYTES), time.perf_counter()
    while len(found) < _CHUNKS:
        ticks = int((time.perf_counter() - start) * RATE / CHUNK) + 1
        may_write = not paced_source or written < ticks * _CHUNK_BYTES
        may_read = paced_source or read < ticks * _CHUNK_BYTES
        wait = max(0.0, start + ticks * CHUNK / RATE - time.perf_counter())
        select.select([reader] * may_read, [writer] * may_write, [], wait)
        with suppress(BlockingIOError):
            now = time.perf_counter()
            if may_write:
                written += os.write(writer, silence[written % _CHUNK_BYTES :])
                if written % _CHUNK_BYTES == 0:
                    # A paced chunk counts from when it was due, so that a backlog is not hidden.
                    due = start + (written // _CHUNK_BYTES - 1) * CHUNK / RATE
                    sent_at.append(due if paced_source else now)
        with suppress(BlockingIOError):
            if may_read:
                read += len(os.read(reader, 2**20 if paced_source else _CHUNK_BYTES))
        while len(found) < read // _CHUNK_BYTES:
            found.append(time.perf_counter() - sent_at.popleft())
    kept_up = time.perf_counter() - start < 1.03 * _CHUNKS * CHUNK / RATE
    return found[_WARM_UP:] if kept_up else []


if __name__ == "__main__":
    print(*delays(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3] == "source"))
