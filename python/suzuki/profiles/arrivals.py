"""Modified Poisson arrivals: which delay bins hold a path in each coherence interval."""

import numpy as np

from ..support.arrays import Reals
from ..support.checks import refusal


class Arrivals:
    """A bin is filled with probability p_i after an empty bin, and K p_i after a filled one.

    p_i = r_i / (1 + (K - 1) r_(i-1)) gives bin i the occupancy r_i. Bins are in order of delay.
    """

    def __init__(self, delays: Reals, occupancy: Reals, clustering: float) -> None:
        self._order = np.argsort(delays, kind="stable")
        r = occupancy[self._order]
        before = np.concatenate([[0.0], r[:-1]])
        self._after_empty = r / (1 - before + clustering * before)
        self._after_filled = clustering * self._after_empty
        # A case that never occurs, such as an empty bin of occupancy 1, needs no valid chance.
        worst = np.maximum(self._after_empty * (before < 1), self._after_filled * (before > 0))
        if worst.max() > 1 + 1e-12:
            at = int(worst.argmax())
            raise refusal(
                "clustering",
                clustering,
                f"closer to 1 for this occupancy (path {self._order[at]} would be filled with "
                f"probability {worst[at]:.3g})",
            )

    def pattern(self, uniform: Reals) -> Reals:
        """True where a bin is filled, from uniform variates of shape (intervals, paths)."""
        filled = np.empty(uniform.shape, bool)
        previous: Reals = np.zeros(len(uniform), bool)
        for at, path in enumerate(self._order):
            chance = np.where(previous, self._after_filled[at], self._after_empty[at])
            previous = filled[:, path] = uniform[:, path] <= chance
        return filled
