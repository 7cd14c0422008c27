"""What all interpolators share: evaluation in pieces, the error report and the warnings."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from rbfra import pickles
from rbfra._types import Array
from rbfra.api import checks
from rbfra.api.checks import GivenOperator
from rbfra.arithmetic import with_own_settings
from rbfra.auto.by_name import get_method
from rbfra.auto.leave_one_out import LEAST_TOL
from rbfra.drivers.diagnostics import Advice, Miss, warn_of
from rbfra.drivers.evaluation import ErrorAccumulator, Query, combined
from rbfra.exceptions import OvershootWarning, warn
from rbfra.kernels import get_kernel
from rbfra.methods.method import Cause, Method
from rbfra.operators import OperatorLike, VaryingOperator, partial

# An interpolant overshoots when it leaves the data's range by this many times that range.
_OVERSHOOT = 10
# A point is plainly outside the nodes' box when it is off by this part of their extent.
_FAR_OUTSIDE = 0.1


class Evaluation(NamedTuple):
    """An interpolant's values, and how they were reached.

    `error` estimates the relative distance from the exact RBF fit, and not from the function behind
    the data. `method` and `digits` are the algorithm and its working precision.

    Examples
    --------
    >>> found = RBFInterpolator([[0], [1]], [1, 3], epsilon=1).evaluate([[0.5]])
    >>> found.values.round(8), found.error < 1e-10, found.method, found.digits
    (array([2.]), True, 'direct', 16)
    """

    values: Array
    error: float
    """The estimated error over the max norm of the exact values. NaN for a named method."""
    method: str
    """The algorithm used, such as "direct" or "ra"; the most precise, if there were several."""
    digits: int
    """Its precision: 16 is double and 32 double-double. Others are wider, or refined."""


class Answer(NamedTuple):
    values: Array
    errors: Array  # relative, for each ε
    route: tuple[int, str]  # digits and method


_Init = TypeVar("_Init", bound=Callable[..., None])


def constructor(init: _Init) -> _Init:
    """For a public class's `__init__`. The interpolant takes all that it sets, or on an error none.

    Its arrays are read-only, since the solves that it keeps would not follow a change to them.
    """

    @wraps(init)
    @with_own_settings
    def construct(self: "Interpolant", /, *arguments: Any, **keywords: Any) -> None:
        built = object.__new__(pickles.public_class(self))
        init(built, *arguments, **keywords)
        built._range = built._allowed_range()
        built._library_names = frozenset({*vars(built), "_library_names"})
        for name in self._library_names:
            vars(self).pop(name, None)
        for name, value in vars(built).items():
            if isinstance(value, np.ndarray):
                value = np.broadcast_to(value, value.shape)  # a read-only view
            object.__setattr__(self, name, value)

    return cast(_Init, construct)


class Interpolant(ABC):
    """Subclasses supply the abstract methods, and `epsilon` and `_advice` in a `constructor`."""

    epsilon: float
    _advice: Advice
    _range: tuple[Any, Any]
    _library_names: frozenset[str] = frozenset()  # Any other attribute is the user's.
    _max_order = 4  # of an operator

    def __init__(
        self, y: ArrayLike, d: ArrayLike, kernel: str, method: str | Method, tol: float
    ) -> None:
        self.y = checks.point_list("y", y).copy()
        data = checks.data_array("d", d, len(self.y))
        self.d_shape, self.d_dtype = data.shape[1:], data.dtype
        self.d = self._columns(data)
        self._kernel, self._method = get_kernel(kernel), get_method(method, tol)
        self.kernel, self.method, self.tol = self._kernel.name, method, float(tol)

    def _columns(self, data: Array) -> Array:
        """A real copy of shape (count, columns); a complex number takes two columns."""
        return np.array(data.reshape(len(data), -1), self.d_dtype, order="C").view(float)

    def __setattr__(self, name: str, value: Any) -> None:
        """Assigning an argument builds the interpolant anew, so that calls and pickles agree."""
        if name not in self._library_names or name.startswith("_"):
            super().__setattr__(name, value)
            return
        arguments = pickles.arguments_of(self)
        if name not in arguments:
            if value != getattr(self, name):
                raise AttributeError(f"`{name}` follows from the data. Assign `d` instead.")
            return
        if name == "d" and np.shape(value) == self.d.shape and not np.iscomplexobj(value):
            # It is laid out like the attribute, and so stands for data of the present shape.
            columns = np.ascontiguousarray(checks.finite_array("d", value))
            value = columns.view(self.d_dtype).reshape(-1, *self.d_shape)
        pickles.public_class(self).__init__(self, **arguments | {name: value})

    def __reduce__(self) -> tuple[Any, ...]:
        return pickles.reduce(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        pickles.set_state(self, state)

    def __call__(self, x: ArrayLike, operator: OperatorLike | None = None) -> Array:
        """The values at the points `x` (M, dimension), with shape (M, ...) like the data's.

        With an `operator`, written as for `fd_weights`, it is applied to the interpolant. A
        coefficient may have shape (M,).

        Examples
        --------
        >>> square = RBFInterpolator([[0], [1], [2]], [0, 1, 4], epsilon=0)  # x²
        >>> square([[3]]).round(8), square([[3]], "laplacian").round(8)
        (array([9.]), array([2.]))
        """
        return self.evaluate(x, operator).values

    @with_own_settings
    def evaluate(self, x: ArrayLike, operator: OperatorLike | None = None) -> Evaluation:
        """As a call, but returns an `Evaluation`, which adds the error estimate and the method."""
        values, errors, (digits, method) = self._applied(x, np.array([self.epsilon]), operator)
        return Evaluation(values[0], float(errors[0]), method, digits)

    @with_own_settings
    def sweep(
        self, x: ArrayLike, epsilons: ArrayLike, operator: OperatorLike | None = None
    ) -> Array:
        """As a call, for E values of ε: shape (E, M, ...). For many flat ε, RA is fastest.

        Examples
        --------
        >>> square = RBFInterpolator([[0], [1], [2]], [0, 1, 4], epsilon=0)  # x²
        >>> square.sweep([[1], [3]], [0, 1e-6]).round(8)
        array([[1., 9.],
               [1., 9.]])
        """
        return self._applied(x, checks.epsilon_list("epsilons", epsilons).ravel(), operator)[0]

    @with_own_settings
    def gradient(self, x: ArrayLike) -> Array:
        """The first derivatives at `x`: shape (M, ..., dimension). They share one `tol`.

        Examples
        --------
        >>> square = RBFInterpolator([[0], [1], [2]], [0, 1, 4], epsilon=0)  # x²
        >>> square.gradient([[3]]).round(8)
        array([[6.]])
        """
        points = checks.point_list("x", x, dimension := self.y.shape[1])
        operators = tuple(partial(dimension, axis) for axis in range(dimension))
        query = Query(points, np.array([self.epsilon]), operators, self._method, self.tol)
        by_axis = self._answer(query).values[0].swapaxes(1, 2)
        return np.ascontiguousarray(by_axis).reshape(len(points), *self.d_shape, dimension)

    @with_own_settings
    def leave_one_out(self) -> Array:
        """The data less their predictions from all the other nodes, with the data's shape.

        ε and the smoothing stay as they are. Whatever `method` is, the result is within `tol`
        (or 1e-12) of the larger of itself and the data, or an `AccuracyWarning` says so.

        Examples
        --------
        >>> square = RBFInterpolator([[0], [1], [2]], [0, 1, 4], epsilon=0)  # x²
        >>> square.leave_one_out().round(8)  # each prediction is the line through the other two
        array([ 2., -1.,  2.])
        """
        accumulator, tol = ErrorAccumulator(1, self._independent_columns), max(self.tol, LEAST_TOL)
        misses = np.ascontiguousarray(self._left_out(tol / 4, accumulator))
        sizes = (
            np.maximum(np.abs(misses), np.abs(self.d)).reshape(-1, accumulator.columns).max(axis=0)
        )
        if not np.isfinite(sizes).all():
            miss = Miss(np.inf, self.epsilon, Cause.OVERFLOW)
            warn_of(miss, "the leave-one-out errors", tol, self._advice)
        elif not (error := accumulator.errors(sizes[None])[0]) <= tol:
            miss = Miss(error, self.epsilon, Cause(accumulator.causes[0]))
            warn_of(miss, "the leave-one-out errors", tol, self._advice)
        return misses.view(self.d_dtype).reshape(len(misses), *self.d_shape)

    def _applied(self, x: ArrayLike, epsilons: Array, operator: OperatorLike | None) -> Answer:
        points = checks.point_list("x", x, dimension := self.y.shape[1])
        query = Query(points, epsilons, (partial(dimension),), self._method, self.tol)
        if operator is None:
            found = self._answer(query)
        else:
            given = GivenOperator(operator, dimension, self._max_order).over((len(points),))
            if not isinstance(given, VaryingOperator):
                found = self._answer(query._replace(operators=(given,)))
            elif len(points):
                values, errors, accumulator = combined(self._filled, query, given)
                finite = np.isfinite(values).all(axis=(1, 2, 3))
                errors = self._reported(errors, finite, query, accumulator)
                found = Answer(values, errors, accumulator.route)
            else:
                found = self._answer(query)
        shaped = found.values.reshape(len(epsilons), len(points), *self.d_shape)
        return Answer(shaped, found.errors, found.route)

    def _filled(self, query: Query) -> tuple[Array, ErrorAccumulator]:
        shape = len(query.epsilons), len(query.points), len(query.operators), self.d.shape[1]
        values = np.zeros(shape)
        accumulator = (
            self._fill(values, query) if values.size else ErrorAccumulator(shape[0], shape[3])
        )
        return values.view(self.d_dtype), accumulator

    def _answer(self, query: Query) -> Answer:
        """With values (E, M, operators, columns) in the data's own type."""
        (typed, accumulator), count = self._filled(query), len(query.epsilons)
        if not typed.size:
            return Answer(typed, np.zeros(count), accumulator.route)
        values = typed.view(float)
        extremes = np.stack([values.min(axis=(1, 2)), values.max(axis=(1, 2))], axis=1)
        sizes = np.abs(extremes).reshape(count, -1, self._independent_columns).max(axis=1)
        finite = np.isfinite(sizes).all(axis=1)
        errors = self._reported(accumulator.errors(sizes), finite, query, accumulator)
        trusted = (errors < 0.1) & query.asks_for_values
        if (swings := self._overshoots(extremes).any(axis=1) & trusted[:, None]).any():
            at, column = np.argwhere(swings)[0]
            self._warn_of_overshoot(query.points, values[at, :, 0], column, query.epsilons[at])
        return Answer(typed, errors, accumulator.route)

    def _reported(
        self, errors: Array, finite: Any, query: Query, accumulator: ErrorAccumulator
    ) -> Array:
        """Warn of the worst miss. An estimate becomes infinite where the values are not finite."""
        faults = np.where(finite, np.nan_to_num(errors), np.inf)
        if faults[at := faults.argmax()] > self.tol:
            nearly_zero = accumulator.errors_over_data()[at] <= self.tol
            miss = Miss(faults[at], query.epsilons[at], Cause(accumulator.causes[at]), nearly_zero)
            warn_of(miss, "the interpolant", self.tol, self._advice)
        return np.maximum(errors, faults)

    @property
    def _independent_columns(self) -> int:
        """How many right-hand sides the systems have. Each is held to `tol` on its own."""
        return int(self.d.shape[1])

    @abstractmethod
    def _fill(self, values: Array, query: Query) -> ErrorAccumulator:
        """Write the answer into `values` (E, M, operators, columns)."""

    @abstractmethod
    def _left_out(self, tol: float, accumulator: ErrorAccumulator) -> Array:
        """The leave-one-out errors (N, columns)."""

    @abstractmethod
    def _data_range(self) -> tuple[Any, Any]:
        """The least and greatest values that the data suggest, for each column or for all."""

    def _allowed_range(self) -> tuple[Any, Any]:
        """The middle of the data, and how far from it a value may be."""
        low, high = self._data_range()
        middle = low / 2 + high / 2
        return middle, (2 * _OVERSHOOT + 1) * ((high - middle) + 1e-7 * abs(middle))

    def _overshoots(self, values: Array) -> Array:
        middle, allowed = self._range
        return np.abs(values - middle) > allowed

    def _warn_of_overshoot(self, points: Array, values: Array, column: int, epsilon: float) -> None:
        swinging = points[self._overshoots(values)[:, column]]
        low, high = self.y.min(axis=0), self.y.max(axis=0)
        margin = _FAR_OUTSIDE * (high - low).max()
        advice = self._advice.for_conditioning()
        if ((swinging < low - margin) | (swinging > high + margin)).any(axis=1).all():
            advice = (
                f"It does so only outside the nodes, as at x = {swinging[0].tolist()}. {advice}"
            )
        warn(
            f"At epsilon = {epsilon:g} the exact interpolant swings far beyond its data, over "
            f"[{values[:, column].min():.3g}, {values[:, column].max():.3g}]. The computation is "
            f"not at fault. {advice}",
            OvershootWarning,
        )


def value_range(data: Array, degree: int) -> tuple[Array, Array]:
    """Each column's range. Without a constant term, an interpolant also sags towards zero."""
    low, high = data.min(axis=0), data.max(axis=0)
    return (low, high) if degree >= 0 else (np.minimum(low, 0), np.maximum(high, 0))
