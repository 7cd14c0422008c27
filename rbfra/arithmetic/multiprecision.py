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


class SymmetricFactor:
    """A real or complex symmetric matrix, factored at the current precision.

    LDLᵀ without pivoting does half the work of LU. It is abandoned for LU with partial
    pivoting when one of the first `checked_rows` rows grows by more than `MAX_GROWTH`.

    Attributes
    ----------
    row_scales : σ, such that the backward error in entry (i, j) is about σᵢσⱼ roundoffs.
    log_determinant : log |det|; -inf for a singular matrix, whose solutions are NaN.
    """

    MAX_GROWTH = 1e6

    def __init__(self, matrix: Array, checked_rows: int) -> None:
        self._order = np.arange(len(matrix))
        if not self._factor_symmetric(matrix, checked_rows):
            self._factor_pivoted(matrix)
        self.log_determinant = float(sum(gmpy2.log(abs(pivot)) for pivot in self._pivots))

    def _factor_symmetric(self, matrix: Array, checked_rows: int) -> bool:
        size = len(matrix)
        lower = matrix.copy()
        pivots, spread = np.empty(size, object), np.empty(size, object)
        limit = self.MAX_GROWTH * max(np.abs(matrix[:, 0]).max(), np.abs(matrix.diagonal()).max())
        for j in range(size):
            weighted = lower[j, :j] * pivots[:j]
            column = lower[j:, j] - lower[j:, :j].dot(weighted) if j else lower[:, 0].copy()
            pivots[j] = column[0]
            spread[j] = abs(column[0]) + np.abs(weighted * lower[j, :j]).sum()
            if column[0] == 0 or (j < checked_rows and spread[j] > limit):
                return False
            lower[j:, j] = column * (1 / column[0])
        self._lower, self._upper, self._pivots = lower, lower.T, pivots
        self.row_scales = sqrt(spread)
        return True

    def _factor_pivoted(self, matrix: Array) -> None:
        """Crout's form of LDU, with both unit triangles in one array."""
        size = len(matrix)
        both, pivots = matrix.copy(), np.full(size, gmpy2.mpfr(0), object)
        for j in range(size):
            if j:
                both[j:, j] -= both[j:, :j].dot(both[:j, j] * pivots[:j])
            best = j + int(np.argmax(np.abs(both[j:, j])))
            both[[j, best]] = both[[best, j]]
            self._order[[j, best]] = self._order[[best, j]]
            pivots[j] = both[j, j]
            if pivots[j] == 0:
                break
            if j:
                both[j, j + 1 :] -= (both[j, :j] * pivots[:j]).dot(both[:j, j + 1 :])
            both[j, j + 1 :] /= pivots[j]
            both[j + 1 :, j] /= pivots[j]
        self._lower, self._upper, self._pivots = both, both, pivots
        self.row_scales = sqrt(np.abs(matrix).max(axis=1))

    def solve(self, columns: Array) -> Array:
        if self.log_determinant == -np.inf:
            return np.full(columns.shape, gmpy2.nan(), object)
        result = columns[self._order]
        for i in range(1, len(result)):
            result[i] -= self._lower[i, :i].dot(result[:i])
        result /= self._pivots[:, None]
        for i in range(len(result) - 2, -1, -1):
            result[i] -= self._upper[i, i + 1 :].dot(result[i + 1 :])
        return result
