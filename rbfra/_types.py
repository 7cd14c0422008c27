"""Type aliases shared across the library."""

from typing import Any

from numpy.typing import NDArray

# The same code serves float64, complex128 and object arrays of gmpy2 numbers.
Array = NDArray[Any]
