"""Arithmetic at any number of digits, on NumPy object arrays of gmpy2 numbers."""

from contextlib import AbstractContextManager
from math import ceil, log2
from typing import Any

import gmpy2
import numpy as np

from rbfra._types import Array

_exp = np.frompyfunc(gmpy2.exp, 1, 1)
_sqrt = np.frompyfunc(gmpy2.sqrt, 1, 1)
_convert = np.frompyfunc(
    lambda x: gmpy2.mpc(x) if isinstance(x, complex | gmpy2.mpc) else gmpy2.mpfr(x), 1, 1
)


def bits(digits: int) -> int:
    """The significand length for `digits` decimal digits; 34 gives IEEE quad's 113."""
    return ceil(digits * log2(10))


def precision(digits: int) -> AbstractContextManager[Any]:
    """A context in which gmpy2 rounds to `digits` decimal digits."""
    return gmpy2.context(precision=bits(digits))


def to_multiprecision(values: Any) -> Array:
    """Real or complex values as gmpy2 numbers of the current precision."""
    return np.asarray(_convert(np.asarray(values)), dtype=object)


def to_double(values: Array) -> Array:
    """Round to float64 or complex128. Arrays that are already so pass through."""
    if values.dtype != object:
        return values
    is_complex = any(isinstance(value, gmpy2.mpc) for value in values.flat)
    return values.astype(complex if is_complex else float)


def exp(values: Array, out: Array | None = None) -> Array:
    return (_exp if values.dtype == object else np.exp)(values, out=out)


def sqrt(values: Array, out: Array | None = None) -> Array:
    return (_sqrt if values.dtype == object else np.sqrt)(values, out=out)
