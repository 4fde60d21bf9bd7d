"""Messages and progress. They go to stderr, as stdout may carry samples."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_CLEAR_LINE = "\r\033[K"


def printable(text: str) -> str:
    """On one line, and without control characters from a user's file."""
    return "".join(c if c.isprintable() else " " for c in text)


def say(message: str) -> None:
    start = _CLEAR_LINE if sys.stderr.isatty() else ""
    print(f"{start}gr_suzuki: {printable(message)}", file=sys.stderr)


@contextmanager
def progress(what: str, total: int | None) -> Iterator[Callable[[int], None]]:
    """Yields a function to call with each amount done. Short work prints nothing."""
    on_terminal = sys.stderr.isatty()
    period = 0.25 if on_terminal else 3.0
    done, shown = 0, time.monotonic()

    def advance(amount: int) -> None:
        nonlocal done, shown
        done += amount
        if time.monotonic() - shown >= period:
            shown = time.monotonic()
            line = f"{done:,} {what}" + (f" of {total:,} ({done / total:.0%})" if total else "")
            print(_CLEAR_LINE + line if on_terminal else line + "\n", end="", file=sys.stderr)
            sys.stderr.flush()

    try:
        yield advance
    finally:
        if on_terminal:
            print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)
