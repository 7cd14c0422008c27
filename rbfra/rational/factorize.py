"""QR and back substitution: LAPACK in double, Householder reflections on gmpy2 numbers."""

from typing import Any

import gmpy2
import numpy as np
import scipy.linalg
from numpy.typing import NDArray


def full_qr(matrix: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return Q* (square) and R (the shape of `matrix`)."""
    if matrix.dtype != object:
        q, r = np.linalg.qr(matrix, mode="complete")
        return q.conj().T, r
    rows, columns = matrix.shape
    reduced = _reflect(np.hstack([matrix, np.eye(rows, dtype=int).astype(object)]), columns)
    return reduced[:, columns:], reduced[:, :columns]


def triangle(matrix: NDArray[Any]) -> NDArray[Any]:
    """Return the R of a QR factorization, without its zero rows."""
    if matrix.dtype != object:
        return np.asarray(np.linalg.qr(matrix, mode="r"))
    return _reflect(matrix.copy(), min(matrix.shape))[: min(matrix.shape)]


def back_substitute(upper: NDArray[Any], right: NDArray[Any]) -> NDArray[Any]:
    """Solve a square upper triangular system."""
    if upper.dtype != object:
        return scipy.linalg.solve_triangular(upper, right, check_finite=False)
    solution = right.copy()
    for i in reversed(range(len(upper))):
        solution[i] = (right[i] - upper[i, i + 1 :] @ solution[i + 1 :]) / upper[i, i]
    return solution


def _reflect(matrix: NDArray[Any], columns: int) -> NDArray[Any]:
    """Zero the leading `columns` of a real matrix below the diagonal, in place."""
    for j in range(columns):
        normal = matrix[j:, j].copy()
        length = gmpy2.sqrt(normal @ normal)
        if length == 0:
            continue
        diagonal = -length if normal[0] >= 0 else length
        normal[0] -= diagonal
        rest = matrix[j:, j + 1 :]
        rest += np.outer(normal, (normal @ rest) / (diagonal * normal[0]))
        matrix[j:, j] = gmpy2.mpfr(0)
        matrix[j, j] = diagonal
    return matrix
