"""What all interpolators share: evaluation in pieces, the error report and the warnings."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rbfra._types import Array
from rbfra.api import checks
from rbfra.arithmetic.settings import with_own_settings
from rbfra.exceptions import OvershootWarning, warn
from rbfra.jobs.accuracy import Miss, run, warn_of
from rbfra.jobs.remedies import Remedies
from rbfra.jobs.tally import Tally
from rbfra.kernels import get_kernel
from rbfra.methods.method import Cause, Method, get_method
from rbfra.parallel import slices
from rbfra.problems.interpolation import at_points
from rbfra.problems.problem import Problem

_ENTRIES_PER_PIECE = 2**18
# An interpolant overshoots when it leaves the data's range by this many times that range.
_OVERSHOOT = 10
# A point is plainly outside the nodes' box when it is off by this part of their extent.
_FAR_OUTSIDE = 0.1


class Evaluation(NamedTuple):
    """An interpolant's values, and how they were reached."""

    values: Array
    error: float
    """The estimated error over the max norm of the exact values. NaN for a named method."""
    method: str
    """The algorithm used, such as "direct" or "ra"; the most precise, if there were several."""
    digits: int
    """Its precision: 16 is double and 32 double-double. Others are wider, or refined."""


class Interpolant(ABC):
    """Subclasses supply `_fill`, and `epsilon` and `_remedies` on construction."""

    epsilon: float
    _remedies: Remedies

    def __init__(
        self, y: ArrayLike, d: ArrayLike, kernel: str, method: str | Method, tol: float
    ) -> None:
        self.y = checks.point_list("y", y).copy()
        data = checks.data_array("d", d, len(self.y))
        self.d_shape, self.d_dtype = data.shape[1:], data.dtype
        self.d = self._columns(data)
        self._kernel, self._method = get_kernel(kernel), get_method(method, tol)
        self.kernel, self.method, self.tol = self._kernel.name, method, float(tol)
        self._memo: dict[Any, Any] = {}

    def _columns(self, data: Array) -> Array:
        """A real copy of shape (count, columns); a complex number takes two columns."""
        return np.array(data.reshape(len(data), -1), self.d_dtype, order="C").view(float)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_memo": {}}

    def __call__(self, x: ArrayLike) -> Array:
        """The values at the points `x` (M, dimension), with shape (M, ...) like the data's."""
        return self.evaluate(x).values

    @with_own_settings
    def evaluate(self, x: ArrayLike) -> Evaluation:
        """The values at `x`, with an error estimate and the method and precision used."""
        values, errors, (digits, method) = self._compute(x, np.array([self.epsilon]))
        return Evaluation(values[0], float(errors[0]), method, digits)

    @with_own_settings
    def sweep(self, x: ArrayLike, epsilons: ArrayLike) -> Array:
        """The values at `x` for E values of ε: shape (E, M, ...). Flat ones share a contour."""
        return self._compute(x, checks.epsilon_list("epsilons", epsilons).ravel())[0]

    def _compute(self, x: ArrayLike, epsilons: Array) -> tuple[Array, Array, tuple[int, str]]:
        points = checks.point_list("x", x, self.y.shape[1])
        values = np.zeros((len(epsilons), len(points), self.d.shape[1]))
        shaped = values.view(self.d_dtype).reshape(values.shape[:2] + self.d_shape)
        if not len(points):
            return shaped, np.zeros(len(epsilons)), (0, "none")
        tally = self._fill(values, points, epsilons)
        extremes = np.stack([values.min(axis=1), values.max(axis=1)], axis=1)
        sizes = np.abs(extremes).reshape(len(epsilons), -1, self._independent_columns).max(axis=1)
        errors = tally.errors(sizes)
        faults = np.where(np.isfinite(sizes).all(axis=1), np.nan_to_num(errors), np.inf)
        if faults[at := faults.argmax()] > self.tol:
            nearly_zero = tally.errors_over_data()[at] <= self.tol
            cause = Cause(tally.causes[at])
            miss = Miss(faults[at], epsilons[at], cause, tally.equations, nearly_zero)
            warn_of(miss, "the interpolant", self.tol, self._remedies)
        swings = (
            self._overshoots(extremes).any(axis=1) & (np.maximum(errors, faults) < 0.1)[:, None]
        )
        if swings.any():
            at, column = np.argwhere(swings)[0]
            self._warn_of_overshoot(points, values[at], column, epsilons[at])
        return shaped, errors, tally.route

    @property
    def _independent_columns(self) -> int:
        """How many right-hand sides the systems have. Each is held to `tol` on its own."""
        return int(self.d.shape[1])

    @abstractmethod
    def _fill(self, values: Array, points: Array, epsilons: Array) -> Tally:
        """Write the interpolant into `values` (E, M, columns), which starts as zeros."""

    @abstractmethod
    def _data_range(self) -> tuple[Any, Any]:
        """The least and greatest values that the data suggest, for each column or for all."""

    @cached_property
    def _range(self) -> tuple[Any, Any]:
        return self._data_range()

    def _overshoots(self, values: Array) -> Array:
        low, high = self._range
        middle = low / 2 + high / 2
        return np.abs(values - middle) / (2 * _OVERSHOOT + 1) > (high - middle) + 1e-7 * abs(middle)

    def _warn_of_overshoot(self, points: Array, values: Array, column: int, epsilon: float) -> None:
        swinging = points[self._overshoots(values)[:, column]]
        low, high = self.y.min(axis=0), self.y.max(axis=0)
        margin = _FAR_OUTSIDE * (high - low).max()
        advice = self._remedies.for_conditioning()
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

    def _fill_globally(
        self,
        problem: Problem,
        values: Array,
        points: Array,
        epsilons: Array,
        kinds: int = 1,
    ) -> Tally:
        """Evaluate one system in pieces that share its solves."""
        tally = Tally(len(epsilons), problem.sample_shape[1])
        step = _ENTRIES_PER_PIECE // kinds // max(problem.size, 4 * values.shape[2], len(epsilons))
        for piece in slices(len(points), max(step, 512 // values.shape[2], 8)):
            part = at_points(problem, points[None, piece], kinds, len(points), self._memo)
            result = run(self._method, part, epsilons, lambda _: "these nodes", self._remedies)
            tally.add(part, result)
            by_kind = result.values[0].reshape(len(epsilons), kinds, -1, result.values.shape[3])
            values[:, piece] = by_kind.transpose(0, 2, 1, 3).reshape(
                len(epsilons), -1, values.shape[2]
            )
        return tally


def value_range(data: Array, degree: int) -> tuple[Array, Array]:
    """Each column's range. Without a constant term, an interpolant also sags towards zero."""
    low, high = data.min(axis=0), data.max(axis=0)
    return (low, high) if degree >= 0 else (np.minimum(low, 0), np.maximum(high, 0))
