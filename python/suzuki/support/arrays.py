"""Names for array types. Shapes and exact widths are given where they matter."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Reals: TypeAlias = NDArray[Any]
Samples: TypeAlias = NDArray[Any]  # complex64
