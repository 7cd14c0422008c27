"""Interpolation of values and derivatives."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from rbfra._types import Array
from rbfra.api import checks
from rbfra.api.checks import check_apart
from rbfra.api.interpolant import Interpolant, constructor, value_range
from rbfra.api.parameters import Parameters
from rbfra.drivers import leave_one_out
from rbfra.drivers.diagnostics import check_fits
from rbfra.drivers.evaluation import ErrorAccumulator, Query, fill_globally
from rbfra.exceptions import singular
from rbfra.methods.method import Method
from rbfra.operators import Operator, OperatorLike, parse_operator, partial
from rbfra.problems.interpolation import data_problem
from rbfra.problems.problem import Problem, frame

_MAX_ORDER = 4


class HermiteInterpolator(Interpolant):
    """The symmetric Hermite interpolant of Wu (1992), accurate down to ε = 0.

    Each condition Lg(z) = v adds the basis function L φ(ε‖x - z‖), with L acting on z.

    Parameters
    ----------
    y, d : array_like
        Nodes (N, dimension) and the values (N, ...) there.
    derivatives : sequence of (operator, points, values)
        An operator of order up to 4, as for `fd_weights`, its points (L, dimension), which may
        be nodes too, and its values (L, ...) there.
    smoothing : float, array_like or "auto"
        Added to the matrix's diagonal. An array has an entry for each condition: the values first,
        and then `derivatives` in order. "auto" takes the data of every order to be equally noisy
        for their size.
    kernel, epsilon, degree, method, tol
        As for `RBFInterpolator`.

    Examples
    --------
    The values and slopes of x³ at 0 and 1 give that cubic in the flat limit.

    >>> ends = [[0.0], [1.0]]
    >>> cubic = HermiteInterpolator(ends, [0, 1], [((1,), ends, [0, 3])], epsilon=0)
    >>> cubic([[0.5]]).round(8)
    array([0.125])
    """

    @constructor
    def __init__(
        self,
        y: ArrayLike,
        d: ArrayLike,
        derivatives: Sequence[tuple[OperatorLike, ArrayLike, ArrayLike]],
        *,
        smoothing: ArrayLike = 0.0,
        kernel: str = "gaussian",
        epsilon: float | Literal["auto"],
        degree: int | None = None,
        method: str | Method = "auto",
        tol: float = 1e-10,
    ) -> None:
        super().__init__(y, d, kernel, method, tol)
        dimension = self.y.shape[1]
        given = [(partial(dimension), self.y, self.d.view(self.d_dtype))]
        given += [self._parse(f"derivatives[{at}]", entry) for at, entry in enumerate(derivatives)]
        *starts, count = np.cumsum([len(points) for _, points, _ in given]).tolist()
        parameters = Parameters(epsilon, smoothing, self.y, count - len(self.y))
        advice, exact = parameters.advice("fewer nodes"), np.split(parameters.exact, starts)
        check_fits(count, advice)
        _check_independent(given, exact)
        coincidences = [advice.coincidence] + [
            check_apart(f"derivatives[{at}][1]", points, np.flatnonzero(exact[at + 1]))
            for at, (_, points, _) in enumerate(given[1:])
        ]
        self._advice = replace(advice, coincidence=next(filter(None, coincidences), ""))
        self._derivatives = [
            ({index: float(c) for index, c in operator}, points.copy(), values.copy())
            for operator, points, values in given[1:]
        ]
        self.d_dtype = np.result_type(*(values for _, _, values in given))
        self.d = self._columns(given[0][2])
        self.degree = checks.polynomial_degree(degree, dimension, count, "`y` and `derivatives`")
        conditions = [((op,), points[None], self._columns(v)[None]) for op, points, v in given]

        def problem(diagonal: Array | None) -> Problem:
            smoothing = None if diagonal is None else diagonal[None]
            return data_problem(conditions, self._kernel, self.degree, smoothing)

        self._problem = parameters.one_system(problem, self._advice, "`y` and `derivatives`")
        self.epsilon, self.smoothing = parameters.epsilon, parameters.smoothing

    def _parse(self, name: str, entry: Any) -> tuple[Operator, Array, Array]:
        if not isinstance(entry, Sequence) or len(entry) != 3:
            raise ValueError(f"`{name}` must be a triple (operator, points, values).")
        dimension = self.y.shape[1]
        points = checks.point_list(f"{name}[1]", entry[1], dimension)
        values = checks.data_array(f"{name}[2]", entry[2], len(points))
        if values.shape[1:] != self.d_shape:
            raise ValueError(
                f"Expected `{name}[2]` to have shape {(len(points), *self.d_shape)}; "
                f"got {values.shape}."
            )
        return parse_operator(entry[0], dimension, _MAX_ORDER), points, values

    def _data_range(self) -> tuple[Any, Any]:
        # Derivatives carry the interpolant about this far over the nodes' extent.
        assert self._problem.data is not None
        slopes = np.abs(self._problem.data[0, len(self.y) :]).max(axis=0, initial=0)
        excursion = np.ldexp(slopes, self._problem.shift[0, 0])
        low, high = value_range(self.d, self.degree)
        return low - excursion, high + excursion

    def _fill(self, values: Array, query: Query) -> ErrorAccumulator:
        return fill_globally(values, query, self._problem, self._advice)

    def _left_out(self, tol: float, accumulator: ErrorAccumulator) -> Array:
        """Only a node's value is left out. Any derivatives there stay."""
        misses = leave_one_out.by_inverse(
            self._problem, self.epsilon, tol, accumulator, self._advice
        )
        return misses[0, : len(self.y)]


def _check_independent(given: list[tuple[Operator, Array, Array]], exact: list[Array]) -> None:
    """Conditions at different points are independent. `exact` ones at one point need not be."""
    at_point: dict[tuple[float, ...], list[int]] = defaultdict(list)
    for kind, (_, points, _) in enumerate(given):
        for point in points[exact[kind]].tolist():
            at_point[tuple(point)].append(kind)
    indices = sorted({index for operator, _, _ in given for index, _ in operator})
    table = np.array(
        [[float(dict(operator).get(i, 0)) for i in indices] for operator, _, _ in given]
    )
    # In the nodes' own units, with each operator's largest term near 1.
    exponent = frame(np.vstack([points for _, points, _ in given])[None])[0]
    mantissas, powers = np.frexp(table)
    powers = powers - exponent * np.sum(indices, axis=1)
    top = powers.max(axis=1, keepdims=True, where=table != 0, initial=powers.min())
    table = np.ldexp(mantissas, powers - top)
    for kinds, point in {tuple(kinds): point for point, kinds in at_point.items()}.items():
        rows = table[list(kinds)]
        sizes = np.abs(rows).max(axis=0)
        if np.linalg.matrix_rank(rows / np.where(sizes > 0, sizes, 1)) < len(kinds):
            names = ", ".join(f"derivatives[{kind - 1}]" if kind else "y" for kind in kinds)
            raise singular(
                f"the conditions at {list(point)} ({names}) are duplicates or linearly dependent."
            )
