"""The line of sight of a Rice path."""

import numpy as np

from ..support.arrays import Reals, Samples
from .antennas import Antennas


def add_line_of_sight(gains: Samples, k_factor: Reals, turns: Reals, antennas: Antennas) -> None:
    """Makes the paths with K > 0 Rician, in place. `turns` has their phases over 2 pi.

    The gains are correlated already: mixing a line of sight would change its power.
    """
    rice = k_factor > 0
    diffuse = 1 / (k_factor[rice] + 1)  # K may be infinite
    direct = np.sqrt(1 - diffuse) * np.exp(2j * np.pi * turns)
    if antennas.shape:
        diffuse, direct = diffuse[:, None, None], direct[..., None, None] * antennas.line_of_sight
    gains[:, rice] = gains[:, rice] * np.sqrt(diffuse) + direct
