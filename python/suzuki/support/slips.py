"""Warnings for values that are legal, but surely not what the user meant."""

import logging
import sys
import warnings
from types import FrameType

logger = logging.getLogger("gnuradio.suzuki")

_PACKAGE = __name__.removesuffix("support.slips")


def warn_of_slip(message: str) -> None:
    """A UserWarning at the user's own line. The message says what happens, and the cure."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    if frame:
        warnings.warn(f"gr-suzuki: {message}", UserWarning, stacklevel=level)
        return
    # The scheduler's thread has no line of the user's, and nobody to catch an exception.
    logger.warning("gr-suzuki: %s", message)
