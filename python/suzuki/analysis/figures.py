"""Plots, drawn with no display and no global state."""

import io
from typing import Any


def new_figure(rows: int = 1, columns: int = 1, height: float = 3.8, width: float = 9.0) -> Any:
    """A figure and the flat list of its axes."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height * rows), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False).flat)
    for plot in axes:
        plot.grid(alpha=0.3)
    return figure, axes


def rendered(figure: Any, kind: str = "png") -> bytes:
    image = io.BytesIO()
    figure.savefig(image, format=kind, dpi=110)
    return image.getvalue()
