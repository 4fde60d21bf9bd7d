"""Normalised delays, which `delay_spread` turns into seconds (3GPP TR 38.901, 7.7.3)."""

from ..support import checks

DEFAULT_DELAY_SPREAD = 100e-9


def delay_scale(normalised: bool, delay_spread: float | None) -> float:
    """What a table's delays are multiplied by."""
    if normalised:
        return DEFAULT_DELAY_SPREAD if delay_spread is None else delay_spread
    refuse_scaling(delay_spread)
    return 1.0


def refuse_scaling(delay_spread: float | None) -> None:
    if delay_spread is not None:
        allowed = "None, as only normalised delays are scaled (tdl-a to tdl-e, ntn-tdl-a to d)"
        raise checks.refusal("delay_spread", delay_spread, allowed)
