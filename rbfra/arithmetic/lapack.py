"""The plain solver: LAPACK's LU with partial pivoting."""

import numpy as np
from scipy.linalg import lapack

from rbfra._types import Array


class PivotedFactor:
    """A symmetric matrix in double, factored in place. Same interface as `SymmetricFactor`."""

    def __init__(self, matrix: Array) -> None:
        is_complex = matrix.dtype.kind == "c"
        factor = lapack.zgetrf if is_complex else lapack.dgetrf
        self._solve = lapack.zgetrs if is_complex else lapack.dgetrs
        self.row_scales = np.sqrt(np.abs(matrix).max(axis=0))
        # The transpose is the same matrix in Fortran order, which saves a copy.
        self._factors, self._order, self._zero_pivot = factor(matrix.T, overwrite_a=True)

    @property
    def log_determinant(self) -> float:
        return float(np.log(np.abs(self._factors.diagonal())).sum())

    def solve(self, columns: Array) -> Array:
        if self._zero_pivot:
            return np.full(columns.shape, np.nan, self._factors.dtype)
        return self._solve(self._factors, self._order, columns)[0]
