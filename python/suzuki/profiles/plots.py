"""What the plots of a profile and a trace share. Matplotlib is imported on use."""

from typing import Any

_TIME_UNITS = [(1.0, "s"), (1e3, "ms"), (1e6, "\N{MICRO SIGN}s"), (1e9, "ns")]


def new_axes(ax: Any) -> Any:
    """`ax`, or the axes of a new pyplot figure if it is None."""
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plot() needs Matplotlib, which is not installed") from error
    return pyplot.subplots(layout="constrained")[1]


def time_unit(seconds: float) -> tuple[float, str]:
    """The factor from seconds, and the unit's symbol, for an axis that runs this far."""
    return next((unit for unit in _TIME_UNITS if seconds * unit[0] >= 1), _TIME_UNITS[-1])
