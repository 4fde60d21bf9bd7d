"""Lets the stream's thread try a change, and leave it to another thread if it would take long."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_in_haste = ContextVar("in_haste", default=False)


class WouldTakeLong(BaseException):
    """Not an Exception, so that nothing on the way takes it for a bad value."""


@contextmanager
def in_haste(hurry: bool) -> Iterator[None]:
    token = _in_haste.set(hurry)
    try:
        yield
    finally:
        _in_haste.reset(token)


def before_slow_work() -> None:
    """Call it ahead of work that may take milliseconds."""
    if _in_haste.get():
        raise WouldTakeLong
