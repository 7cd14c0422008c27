"""An interpolant that is solved once, so that a call at a few points is cheap.

A call tries the expansion in double, then a table if the kernel is flat, and then the expansion
with more digits. Each is built when it is first needed, and never depends on the points of a call.
If all are too coarse, as near a root, the ladder of "auto" takes the call.
"""

from functools import reduce
from typing import NamedTuple

import numpy as np

from rbfra._types import Array
from rbfra.auto.flat_limit import EXTRAPOLATED_BELOW
from rbfra.auto.ladder import Auto
from rbfra.auto.precise_expansion import PreciseExpansion
from rbfra.drivers.diagnostics import Advice
from rbfra.drivers.evaluation import TIGHTEST_TOL, Query, fill_globally
from rbfra.lazy import cached_property
from rbfra.operators import Operator, partial, plain_axis
from rbfra.problems.flatness import top_degree
from rbfra.problems.interpolation import at_points
from rbfra.problems.problem import Problem
from rbfra.solvers.expansion import DenseExpansion, Estimate, Expansion, with_relative_error

# Beyond these, arithmetic outweighs the ladder's bookkeeping, and its other routes are faster.
_MAX_SIZE, _MAX_ENTRIES_IN_DOUBLE, MAX_VALUES_BEYOND_DOUBLE = 500, 2**18, 8
# Evaluating at so many points for each node costs about as much as the solve.
_GRID_POINTS_PER_NODE = 10


class Values(NamedTuple):
    values: Array  # (points, operators, columns), in the caller's units
    error: float
    route: tuple[int, str]


class SolvedInterpolant:
    """For a single `problem` of plain values, at the caller's ε."""

    def __init__(self, problem: Problem, epsilon: float, tol: float) -> None:
        self._problem, self._epsilon, self._tol = problem, epsilon, tol
        self._exponent = int(problem.exponent[0])
        self._scaled = float(np.ldexp(epsilon, self._exponent))
        # Near the ends of double's range, scaling rounds or overflows.
        shifts = np.abs([problem.shift, problem.shift - self._exponent])
        moderate = abs(self._exponent) < 500 and self._scaled < 1e100
        self._suits = moderate and problem.size <= _MAX_SIZE
        self._suits_values, self._suits_slopes = shifts.max(axis=(1, 2, 3)) < 950

    def __call__(self, points: Array, operators: tuple[Operator, ...]) -> Values | None:
        """Values or first derivatives within `tol`, or None if they are left to the ladder."""
        axes = [axis for axis in map(plain_axis, operators) if axis is not None]
        if not (self._suits and len(axes) == len(operators) and len(points)):
            return None
        if not (self._suits_values if axes == [-1] else self._suits_slopes):
            return None
        points, problem, found = points * 2.0**-self._exponent, self._problem, None
        if len(points) * problem.size <= _MAX_ENTRIES_IN_DOUBLE:
            found = self._evaluate(self._in_double, points, axes)
        if found or len(points) * problem.sample_shape[1] > MAX_VALUES_BEYOND_DOUBLE:
            return found
        given = self._epsilon, self._tol, tuple(axes)
        table = problem.solved(_ChebyshevTable, given, lambda: _ChebyshevTable(problem, *given))
        if (found := self._evaluate(table, points, axes)) or self._scaled < EXTRAPOLATED_BELOW:
            return found
        return self._evaluate(self._beyond_double.for_rows(len(points) * len(axes)), points, axes)

    def _evaluate(
        self, expansion: Expansion | None, points: Array, axes: list[int]
    ) -> Values | None:
        if expansion is None:
            return None
        values, error = expansion(points, axes)
        if not error <= self._tol:
            return None
        shift = self._problem.shift[0] if axes == [-1] else self._problem.shift[0] - self._exponent
        by_point = values.reshape(len(axes), len(points), -1).swapaxes(0, 1)
        return Values(np.ldexp(by_point, shift, order="C"), error, expansion.route)

    @cached_property
    def _in_double(self) -> Expansion | None:
        # A flatter kernel is too ill-conditioned for double, unless there are very few nodes.
        if self._scaled < 0.5:
            return None
        return DenseExpansion.in_double(self._problem, self._scaled)

    @cached_property
    def _beyond_double(self) -> PreciseExpansion:
        """With the digits that three points among the nodes need."""
        nodes = self._problem.sources.points[0]
        among = 0.6 * nodes[:: -(-len(nodes) // 3)] + 0.4 * nodes.mean(axis=0)
        problem = at_points(self._problem, np.ldexp(among, self._exponent)[None])
        return PreciseExpansion(problem, self._scaled, self._tol / 2)


class _ChebyshevTable:
    """A flat interpolant, or its derivatives, as values on a Chebyshev grid over the nodes' box.

    At ε = 0 it is a polynomial, and the grid is exact for the degree that scattered nodes give.
    Beyond that degree its Chebyshev coefficients fall like (ε/2)ᵏ. Other nodes can need more, so
    the table's miss at some random points is part of its error.
    """

    def __init__(self, problem: Problem, epsilon: float, tol: float, axes: tuple[int, ...]) -> None:
        nodes, dimension = problem.sources.points[0], problem.dimension
        columns = problem.sample_shape[1]
        exponent, tol = int(problem.exponent[0]), max(tol / 1000, TIGHTEST_TOL)
        further = np.log(tol) / np.log(min(np.ldexp(epsilon, exponent) / 2, 0.99))
        count = max(top_degree(problem), problem.degree, 1) + 1 + int(np.ceil(further))
        self._table: Array | None = None
        self.route = 0, "none"
        if count**dimension > _GRID_POINTS_PER_NODE * problem.size:
            return
        halves = np.maximum(np.ptp(nodes, axis=0) / 2, 2.0**-10)[:, None]
        self._grid = problem.center.T + halves * np.cos(np.linspace(0, np.pi, count))
        self._others = ~np.eye(count, dtype=bool)
        self._gaps = np.where(self._others, self._grid[:, :, None] - self._grid[:, None], 1)
        checks = problem.center + halves.T * np.random.default_rng(0).uniform(-1, 1, (8, dimension))
        grid = np.stack(np.meshgrid(*self._grid, indexing="ij"), axis=-1).reshape(-1, dimension)

        operators = tuple(partial(dimension, *[axis] * (axis >= 0)) for axis in axes)
        points = np.ldexp(np.vstack([grid, checks]), exponent)
        query = Query(points, np.array([epsilon]), operators, Auto(tol), tol)
        values = np.empty((1, len(points), len(axes), columns))
        try:
            accumulator = fill_globally(values, query, problem, Advice(""))
        except ValueError:  # The limit diverges on the grid. The call's own points may be spared.
            return
        error = accumulator.errors(np.abs(values).max(axis=(1, 2)))[0]
        values = np.ldexp(values[0], exponent * (axes[0] >= 0) - problem.shift[0])
        # Each cardinal function takes four roundings for each of its factors, at random.
        rounding = 2.0**-51 * np.sqrt(count * dimension) * np.abs(values)
        errors = error * np.abs(values).max(axis=(0, 1)) + rounding
        self._table = values[: len(grid)].reshape(len(grid), -1)
        self._errors = errors[: len(grid)].reshape(len(grid), -1)
        self._miss, self.route = np.zeros(columns), accumulator.route
        at_checks = self(checks, list(axes))[0].reshape(len(axes), len(checks), -1).swapaxes(0, 1)
        self._miss = 10 * np.abs(at_checks - values[len(grid) :]).max(axis=(0, 1))

    def __call__(self, points: Array, axes: list[int]) -> Estimate:
        if self._table is None:
            return np.ones((1, 1)), np.inf
        # Lagrange's cardinal functions along each axis, and then their products.
        ratios = (points[:, :, None] - self._grid)[:, :, None] / self._gaps
        along = ratios.prod(axis=3, where=self._others).swapaxes(0, 1)
        cardinal = reduce(lambda a, b: (a[:, :, None] * b[:, None]).reshape(len(a), -1), along)
        sizes, shape = np.abs(cardinal), (len(points), len(axes), -1)
        values = (cardinal @ self._table).reshape(shape).swapaxes(0, 1)
        absolute = (sizes @ self._errors).reshape(shape).max(axis=1)
        absolute += sizes.sum(axis=1, keepdims=True) * self._miss
        return with_relative_error(values.reshape(-1, len(self._miss)), absolute)
