"""From normalised delays to seconds, by `delay_spread`, and from seconds to samples."""

import numpy as np

from ..support import checks
from ..support.arrays import Reals

DEFAULT_DELAY_SPREAD = 100e-9


def delay_scale(normalised: bool, delay_spread: float | None) -> float:
    """What a table's delays are multiplied by."""
    if normalised:
        return DEFAULT_DELAY_SPREAD if delay_spread is None else delay_spread
    refuse_scaling(delay_spread)
    return 1.0


def refuse_scaling(delay_spread: float | None) -> None:
    if delay_spread is not None:
        allowed = "None, as only normalised delays are scaled (as in tdl-a to tdl-e)"
        raise checks.refusal("delay_spread", delay_spread, allowed)


def delays_in_samples(delays: Reals, samp_rate: float) -> Reals:
    """Delays that came in single precision are whole where only its rounding says otherwise."""
    samples = delays * samp_rate
    if not is_single_precision(delays):
        return samples
    whole = np.round(samples)
    return np.where(np.abs(samples - whole) <= np.minimum(whole * 2**-22, 0.01), whole, samples)


def is_single_precision(delays: Reals) -> bool:
    """Told from the values, so that it outlasts lists, JSON and pickles."""
    with np.errstate(over="ignore"):
        return bool((delays.astype(np.float32) == delays).all())
