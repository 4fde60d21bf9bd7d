"""What lies between making gains and applying them."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..support.arrays import Reals, Samples
from .variates import Variates

FIRST_BATCH = 8
FOR_EVER = 2**62  # samples


class GainTrack(NamedTuple):
    """A table with a row of path gains for every `spacing` samples, and a place in it.

    A row holds until the next one; with `ramp`, the gains follow the straight line to it.
    """

    gains: Samples
    spacing: int
    position: int
    ramp: bool

    @property
    def remaining(self) -> int:
        return (len(self.gains) - self.ramp) * self.spacing - self.position

    def at(self, offsets: Reals) -> Samples:
        """The gains of the samples that lie `offsets` past the position."""
        rows, phases = np.divmod(self.position + offsets, self.spacing)
        gains: Samples = self.gains[rows]
        if self.ramp:
            ends = self.gains[np.minimum(rows + 1, len(self.gains) - 1)]
            gains += (phases / self.spacing).astype(np.float32)[:, None] * (ends - gains)
        return gains


class GainSource(Protocol):
    """Gains depend on the samples consumed and the changes made, never on how calls were cut."""

    spacing: int

    def track(self) -> GainTrack:
        """Gains for at least the next sample."""

    def advance(self, samples: int) -> None: ...

    def latest_gains(self) -> Samples:
        """Those of the last sample consumed; after a redraw, those of the next."""

    def latest_shadowing_db(self) -> Reals: ...

    def update(self, plan: Any, glide: bool) -> None:
        """Runs on from the next sample under another plan of its kind.

        With `glide`, gains that move smoothly may take until their next row to get there.
        """

    def redraw(self) -> None: ...

    def state(self) -> dict[str, Any]:
        """Built-in values and arrays. Pickles hold them, so every later release must read them."""

    def resume(self, state: Mapping[str, Any]) -> None:
        """Goes on from where a source with the same plan gave this state."""


class Plan(Protocol):
    """The settings that one kind of source uses, and no others. Immutable, and equal by value."""

    def start(self, variates: Variates) -> GainSource: ...


def next_batch(rows: int, paths: int) -> int:
    """Batches start small, so that a change is quick, and grow to spread Python's overhead.

    The largest takes well under a millisecond, and is too small for BLAS to start threads.
    """
    return max(FIRST_BATCH, min(4 * rows, 16384 // paths, 250_000 // paths**2))
