"""The first rung of "auto" alone, for small interpolants whose kernel is not flat.

With a hundred nodes the general route's bookkeeping takes longer than its arithmetic. This is
`estimated_direct` in double with that left out, and with norms that are a little more cautious.
"""

from typing import cast

import numpy as np
from scipy.spatial.distance import cdist

from rbfra._types import Array
from rbfra.arithmetic.lapack import PivotedFactor
from rbfra.operators import Operator, plain_axis
from rbfra.problems.matrices import monomial_slopes, monomials_at
from rbfra.problems.problem import Problem
from rbfra.sampling.engine import random_columns
from rbfra.sampling.estimate import MAX_SENSITIVITY, PROBES, Terms, margin, summing_error

_MAX_SIZE = 500
_MAX_ENTRIES = 2**18


class Shortcut:
    """Solves on construction, and evaluates on each call."""

    @staticmethod
    def suits(problem: Problem, epsilon: float, operators: tuple[Operator, ...]) -> bool:
        """It gives values and plain first derivatives."""
        if None in map(plain_axis, operators):
            return False
        exponent = int(problem.exponent[0])
        # Near the ends of double's range, scaling rounds or overflows.
        moderate = abs(exponent) + np.abs(problem.shift).max() < 900
        return moderate and problem.size <= _MAX_SIZE and 0.5 <= epsilon * 2.0**exponent < 1e100

    def __init__(self, problem: Problem, epsilon: float) -> None:
        assert problem.data is not None
        self._problem, self._unit = problem, 2.0 ** -int(problem.exponent[0])
        self._z = (epsilon / self._unit) ** 2
        nodes, size, (count, columns) = (
            problem.sources.points[0],
            problem.size,
            problem.data.shape[1:],
        )
        matrix = np.zeros((size, size))
        matrix[:count, :count] = self._kernel_at(nodes)
        matrix[:count, count:] = polynomials = monomials_at(problem, nodes)
        matrix[count:, :count] = polynomials.T
        if problem.smoothing is not None:
            matrix[np.diag_indices(count)] += problem.smoothing[0]
        factor = PivotedFactor(matrix)
        right, scales = np.zeros((size, columns + PROBES)), factor.row_scales[:, None]
        right[:count, :columns] = problem.data[0]
        right[:, columns:] = scales * random_columns(size, PROBES)
        self._solution = factor.solve(right)
        weighted = self._solution * scales
        squares = np.einsum("ij,ij->j", weighted, weighted)
        # Polynomial rows sum all the data. Allowing for that is cheaper than refining.
        unrefined = count**2 / 16 if size > count else 0
        self._noise = 2.0**-53 * (margin(size) * np.sqrt(squares[:columns]) + unrefined)
        terms = Terms.of(self._solution[:, :columns])
        self._summing = 2.0**-53 * summing_error(terms, np.ones(1), None)
        self._trusted = 2.0**-106 * squares[columns:].sum() < MAX_SENSITIVITY**2

    def _kernel_at(self, points: Array) -> Array:
        t = cdist(points, self._problem.sources.points[0], "sqeuclidean")
        t *= self._z
        return self._problem.kernel.overwrite_with_profile(t)

    def __call__(self, points: Array, operators: tuple[Operator, ...]) -> tuple[Array, float]:
        """The values (M, operators, columns) and their relative error, which may be infinite."""
        problem, count, columns = self._problem, self._problem.sources.count, len(self._noise)
        if not (self._trusted and 0 < len(points) * count <= _MAX_ENTRIES):
            return np.empty(0), np.inf
        scaled, shift = points * self._unit, problem.shift[0]
        if (axes := [cast(int, plain_axis(operator)) for operator in operators]) != [-1]:
            rows, polynomials, entry = self._slopes(scaled, axes)
            shift = shift - problem.exponent[0]
        else:
            rows, polynomials = self._kernel_at(scaled), monomials_at(problem, scaled)
            entry = 1.0 if problem.kernel.sign > 0 else -rows.min()
        # By columns, so that the maxima run over contiguous memory.
        samples = self._solution[:count].T @ rows.T
        samples += self._solution[count:].T @ polynomials.T
        largest = np.abs(samples).max(axis=1)
        probes = largest[columns:]
        absolute = (probes @ probes / PROBES) ** 0.5 * self._noise + self._summing * entry
        error = (absolute / (largest[:columns] + 1e-300)).max() + (1 + count / 4) * 2.0**-53
        by_point = samples[:columns].reshape(columns, len(operators), -1).T
        return np.ldexp(by_point, shift, order="C"), float(error)

    def _slopes(self, points: Array, axes: list[int]) -> tuple[Array, Array, float]:
        """The rows and the monomials for each axis in turn, and a bound on an entry's size."""
        problem, kernel, nodes = (
            self._problem,
            self._problem.kernel,
            self._problem.sources.points[0],
        )
        t = self._z * cdist(points, nodes, "sqeuclidean")
        slope = kernel.step(t, 2 * self._z * float(kernel.derivative_factor(1)))
        slope = slope * kernel.overwrite_with_profile(t)
        rows = points.T[axes, :, None] - nodes.T[axes, None]
        rows *= slope
        polynomials = np.concatenate(
            [monomial_slopes(problem, points - problem.center, a) for a in axes]
        )
        # No kernel's slope exceeds 2ε, even with the Gaussian's factor t on its rounding.
        entry = max(2 * self._z**0.5, np.abs(polynomials).max(initial=0))
        return rows.reshape(-1, len(nodes)), polynomials, entry
