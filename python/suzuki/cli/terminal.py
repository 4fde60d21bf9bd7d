"""Messages. They go to stderr, as stdout may carry samples."""

import sys

from ..support.printable import printable

_CLEAR_LINE = "\r\033[K"  # of a progress bar


def say(message: str) -> None:
    start = _CLEAR_LINE if sys.stderr.isatty() else ""
    print(f"{start}gr_suzuki: {printable(message)}", file=sys.stderr)
