"""One step of iterative refinement, for the columns that narrowly missed `tol` in double.

The matrix is split into leading bits and a rest. Products of leading bits sum exactly in BLAS, so
a residual gains about twenty bits. The split and the factors serve every later call.
"""

from math import ceil, log2
from typing import Any, NamedTuple

import numpy as np

from rbfra._types import Array
from rbfra.arithmetic import precision, to_multiprecision
from rbfra.auto import costs
from rbfra.auto.results import Results
from rbfra.compiled.account import Code, code_in
from rbfra.lazy import import_whole
from rbfra.operators import plain_axis
from rbfra.parallel import slices
from rbfra.problems.matrices import monomial_slopes
from rbfra.problems.problem import Problem, Sites
from rbfra.solvers.engine import DOUBLE, random_columns
from rbfra.solvers.estimate import DIRECT_PROBES, MAX_SENSITIVITY, PROBE_MARGIN
from rbfra.solvers.factors import PivotedFactor

# What one step should multiply an error by, and the digits that are reported for its result.
_GAIN, _DIGITS = 2.0**-16, DOUBLE + 6
# Building the matrices of this order takes 1.5 GB.
_LARGEST = 5000
# Within this factor of 1, no power of ε leaves the range of double-double.
_MODERATE = 2.0**100


class _Split(NamedTuple):
    leading: Array
    rest: Array
    largest: float

    def times(self, columns: Array, bits: int) -> tuple[Array, Array]:
        """An exact part of the product, and the remainder in double."""
        leading = _rounded(columns, np.abs(columns).max(axis=0), bits)
        exact, small = np.hsplit(_product(self.leading, np.hstack([leading, columns - leading])), 2)
        return exact, small + _product(self.rest, columns)


def _product(matrix: Array, columns: Array) -> Array:
    """BLAS multiplies a strip of rows by a few columns without repacking it."""
    return np.vstack([matrix[strip] @ columns for strip in slices(len(matrix), 128)])


def _rounded(values: Array, largest: Array | float, bits: int) -> Array:
    rounder = np.ldexp(1.5, np.frexp(largest)[1] + 52 - bits)
    return (values + rounder) - rounder


def _axes(problem: Problem, sites: Sites) -> list[Any]:
    return [plain_axis(problem.functionals[kind][0]) for kind, _ in sites.runs]


def _rows(problem: Problem, epsilon: float, sites: Sites, bits: int) -> _Split:
    """The rows at these sites."""
    kernel_matrix = import_whole("rbfra.compiled.kernel_matrix").kernel_matrix
    count, nodes = problem.sources.count, problem.sources.points[0]
    high, low = np.empty((2, sites.count, problem.size))
    for axis, (_, rows) in zip(_axes(problem, sites), sites.spans(), strict=True):
        points = sites.points[0, rows]
        high[rows, :count], low[rows, :count] = kernel_matrix(
            problem.kernel, epsilon, points, nodes, axis
        )
        high[rows, count:], low[rows, count:] = axis < 0, 0
        if problem.degree > 0:
            with precision(2 * DOUBLE):
                offsets = to_multiprecision(points) - to_multiprecision(problem.center[0])
                high[rows, count:] = exact = monomial_slopes(problem, offsets, axis)
                low[rows, count:] = exact - high[rows, count:]
    largest = max(high.max(), -high.min())
    leading = _rounded(high, largest, bits)
    high -= leading
    high += low
    return _Split(leading, high, float(largest))


class _Factored(NamedTuple):
    matrix: _Split
    factor: PivotedFactor
    probes: Array  # A⁻¹ times random columns


def _factored(problem: Problem, epsilon: float, bits: int) -> _Factored:
    count, top = problem.sources.count, _rows(problem, epsilon, problem.sources, bits)
    leading, rest = parts = np.zeros((2, problem.size, problem.size))
    for part, rows in zip(parts, (top.leading, top.rest), strict=True):
        part[:count], part[count:, :count] = rows, rows[:, count:].T
    factor = PivotedFactor(leading + rest)
    probes = factor.solve(random_columns(problem.size, DIRECT_PROBES))
    return _Factored(_Split(leading, rest, top.largest), factor, probes)


def _missing(results: Results, at: Array | slice) -> tuple[Array, Array]:
    """For each ε and column: whether it misses `tol`, and the absolute error that would meet it."""
    sizes = np.maximum(np.abs(results.best.values[0, at]).max(axis=1), results.problem.zero)
    allowed = (results.tol - 2.0**-53) * sizes
    return ~(results.best.absolute[0, at] <= allowed), allowed


class RefinementRoute:
    def cost(self, results: Results, compiled: bool) -> Array:
        problem, size = results.problem, results.problem.size
        alone = problem.solutions is not None and results.scaled.size == 1 and problem.values_only
        plain = problem.smoothing is None and _MODERATE > results.scaled[0, 0] > 1 / _MODERATE
        alone = alone and None not in _axes(problem, problem.targets or problem.sources)
        if not (alone and plain and compiled and size <= _LARGEST):
            return np.array(np.inf)
        missing, allowed = _missing(results, slice(None))
        hopeful = (_GAIN * results.best.absolute[0] <= allowed).all()
        return np.array(costs.refinement(problem, missing.sum()) if hopeful else np.inf)

    def code(self, results: Results, problem_index: Array, at: Array) -> Code:
        return code_in("rbfra.compiled.kernel_matrix")

    def attempt(self, results: Results, problem_index: Array, at: Array, *, compiled: bool) -> None:
        problem, epsilon, size = results.problem, float(results.scaled[0, 0]), results.problem.size
        assert problem.data is not None and problem.targets is not None
        bits = (53 - ceil(log2(size))) // 2
        matrix, factor, probes = problem.solved(
            _Factored, epsilon, lambda: _factored(problem, epsilon, bits)
        )
        rows = _rows(problem, epsilon, problem.targets, bits)
        if not 2.0**-53 * matrix.largest * np.linalg.norm(probes) < MAX_SENSITIVITY:
            return
        columns = np.flatnonzero(_missing(results, at)[0])
        data = np.zeros((size, len(columns)))
        data[: problem.sources.count] = problem.data[0][:, columns]
        first = factor.solve(data)
        exact, small = matrix.times(first, bits)
        correction = factor.solve((data - exact) - small)
        exact, small = rows.times(first, bits)
        whole_rows = rows.leading + rows.rest
        refined = exact + (small + whole_rows @ correction)

        # What is rounded in double: the split's rests, and the correction's own solve.
        rounded = 2.0 ** (1 - bits) * size**0.5 * np.abs(first).max(axis=0)
        rounded += np.linalg.norm(correction, axis=0)
        response = np.sqrt(((whole_rows @ probes) ** 2).mean(axis=1)).max()
        reach = matrix.largest * response + rows.largest
        values, absolute = results.best.values[0, at], results.best.absolute[0, at]
        values[0][:, columns] = refined
        absolute[0, columns] = 2.0**-53 * (
            PROBE_MARGIN * reach * rounded + np.abs(refined).max(axis=0)
        )
        sizes = np.maximum(np.abs(values).max(axis=1), problem.zero)
        error = np.minimum((absolute / sizes).max(axis=1), 1)
        results.update((problem_index, at), values, error, absolute, "direct", _DIGITS)
