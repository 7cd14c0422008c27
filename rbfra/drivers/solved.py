"""An interpolant that is solved once, so that a call at a few points is cheap.

A call tries the expansion in double, and then the one with more digits. Each is built when it is
first needed, and never depends on the points of a call. The ladder of "auto" takes the call if both
are too coarse, as near a root, and in the flat limit, where there is no expansion in kernels.
"""

from typing import NamedTuple

import numpy as np

from rbfra._types import Array
from rbfra.auto.flat_limit import EXTRAPOLATED_BELOW
from rbfra.auto.precise_expansion import PreciseExpansion
from rbfra.lazy import cached_property
from rbfra.operators import Operator, plain_axis
from rbfra.problems.interpolation import at_points
from rbfra.problems.problem import Problem
from rbfra.solvers.expansion import DenseExpansion, Expansion

# Beyond these, arithmetic outweighs the ladder's bookkeeping, and its other routes are faster.
_MAX_SIZE, _MAX_ENTRIES_IN_DOUBLE, MAX_VALUES_BEYOND_DOUBLE = 500, 2**18, 8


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
        if self._scaled < EXTRAPOLATED_BELOW:
            return None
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
        values = np.ldexp(by_point, shift, order="C")
        # The estimate knows nothing of the caller's units, in which a result can overflow.
        return Values(values, error, expansion.route) if np.isfinite(values).all() else None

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
