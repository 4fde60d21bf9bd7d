"""Refuses work that cannot fit in memory before it starts, and not by being killed part-way."""

import os
import resource
from contextlib import suppress
from pathlib import Path


def usable_bytes() -> int:
    """The least of the machine's memory, the container's and the process's own limit."""
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    with suppress(OSError, ValueError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    own = resource.getrlimit(resource.RLIMIT_AS)[0]
    return min(limits if own == resource.RLIM_INFINITY else [*limits, own])


def check_fits(name: str, count: int, bytes_each: float) -> None:
    most = int(0.75 * usable_bytes() / bytes_each)
    if count > most:
        raise ValueError(
            f"{name} {count:,} needs about {count * bytes_each / 1e9:,.1f} GB of memory; "
            f"this machine has room for {most:,}"
        )
