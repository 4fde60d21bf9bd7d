"""Progress of long work, through tqdm. It goes to stderr, as stdout may carry samples."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class _Log:
    """Gives a file or a pipe one line for each update, where a terminal's bar is redrawn."""

    def write(self, text: str) -> None:
        if text.strip():
            print(text.strip(), file=sys.stderr, flush=True)


@contextmanager
def progress(what: str, total: int | None) -> Iterator[Callable[[int], object]]:
    """Yields a function to call with each amount done. Short work prints nothing."""
    try:
        from tqdm import tqdm
    except ImportError:
        yield lambda amount: None
        return
    on_terminal = sys.stderr.isatty()
    with tqdm(
        total=total or None,
        unit=f" {what}",
        unit_scale=True,
        file=sys.stderr if on_terminal else _Log(),
        delay=1.0 if on_terminal else 5.0,
        mininterval=0.25 if on_terminal else 5.0,
        miniters=1,
        leave=False,
    ) as bar:
        yield bar.update
