"""Names for array types. Shapes and exact widths are given where they matter."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Indices: TypeAlias = NDArray[Any]  # int64
Reals: TypeAlias = NDArray[Any]
Samples: TypeAlias = NDArray[Any]  # complex64
