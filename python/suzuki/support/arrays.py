"""Array types. Shapes and exact widths are given where they matter."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Indices: TypeAlias = NDArray[Any]  # int64
Reals: TypeAlias = NDArray[Any]
Samples: TypeAlias = NDArray[Any]  # complex64


def as_list(values: Any) -> list[Any]:
    """Plain Python values. NumPy 2's own annotation of `tolist` fits no use of the result."""
    listed: Any = values.tolist() if isinstance(values, np.ndarray) else list(values)
    return listed
