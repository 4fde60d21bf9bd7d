"""The line of sight of a Rice path."""

import numpy as np

from ..support.arrays import Reals, Samples


def add_line_of_sight(gains: Samples, k_factor: Reals, turns: Reals) -> None:
    """Makes the paths with K > 0 Rician, in place. `turns` has their phases over 2 pi."""
    rice = k_factor > 0
    k = k_factor[rice]
    direct = np.sqrt(k / (k + 1)) * np.exp(2j * np.pi * turns)
    gains[:, rice] = gains[:, rice] / np.sqrt(k + 1) + direct
