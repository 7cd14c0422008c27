"""Interpolation of vector fields by matrix-valued kernels."""

from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from rbfra._types import Array
from rbfra.api.interpolant import Interpolant, constructor
from rbfra.api.parameters import Parameters
from rbfra.drivers import leave_one_out
from rbfra.drivers.diagnostics import check_fits
from rbfra.drivers.evaluation import ErrorAccumulator, Query, fill_globally
from rbfra.methods.method import Method
from rbfra.problems.interpolation import (
    at_points,
    curl_free_components,
    data_problem,
    divergence_free_components,
)
from rbfra.problems.problem import Problem

_MOST_REFITTED = 600  # equations
_COMPONENTS = {"divergence-free": divergence_free_components, "curl-free": curl_free_components}


class VectorFieldInterpolator(Interpolant):
    """An interpolant that is exactly divergence-free or curl-free, accurate down to ε = 0.

    The kernels are (-ΔI + ∇∇ᵀ)φ and -∇∇ᵀφ (Narcowich and Ward 1994; Fuselier 2008).

    Parameters
    ----------
    y, d : (N, dimension) array_like
        Nodes in two or more dimensions, and the real or complex vectors there.
    kind : {"divergence-free", "curl-free"}
    smoothing : float, (N,) array_like or "auto"
        Added to the diagonal of the kernel's matrix, for all of a node's components alike.
    kernel, epsilon, method, tol
        As for `RBFInterpolator`.

    Examples
    --------
    >>> y = np.random.default_rng(0).random((10, 2))
    >>> rotation = np.column_stack([-y[:, 1], y[:, 0]])
    >>> VectorFieldInterpolator(y, rotation, "divergence-free", epsilon=0)([[0.25, 0.5]]).round(8)
    array([[-0.5 ,  0.25]])
    """

    @constructor
    def __init__(
        self,
        y: ArrayLike,
        d: ArrayLike,
        kind: Literal["divergence-free", "curl-free"],
        *,
        smoothing: ArrayLike = 0.0,
        kernel: str = "gaussian",
        epsilon: float | Literal["auto"],
        method: str | Method = "auto",
        tol: float = 1e-10,
    ) -> None:
        super().__init__(y, d, kernel, method, tol)
        count, dimension = self.y.shape
        if not isinstance(kind, str) or kind not in _COMPONENTS:
            raise ValueError(f"`kind` must be 'divergence-free' or 'curl-free'; got {kind!r}.")
        if dimension < 2 or self.d_shape != (dimension,):
            raise ValueError(
                "`y` and `d` must have the same shape (N, dimension), with a dimension of at "
                f"least 2; got {self.y.shape} and {(count, *self.d_shape)}."
            )
        parameters = Parameters(epsilon, smoothing, self.y)
        self.kind, self._advice = kind, parameters.advice("fewer nodes")
        check_fits(count * dimension, self._advice)
        make = partial(self._problem_on, np.arange(count)[None])
        self._problem = parameters.one_system(make, self._advice, "the nodes `y`")
        self.epsilon, self.smoothing = parameters.epsilon, parameters.smoothing

    def _problem_on(self, node_index: Array, diagonal: Array | None) -> Problem:
        """A system for each row of node indices."""
        by_axis = self.d.reshape(*self.y.shape, -1)[node_index]
        conditions = [
            (component, self.y[node_index], by_axis[:, :, axis])
            for axis, component in enumerate(_COMPONENTS[self.kind](self.y.shape[1]))
        ]
        smoothing = None if diagonal is None else np.tile(diagonal[node_index], len(conditions))
        return data_problem(conditions, self._kernel, -1, smoothing)

    @property
    def _independent_columns(self) -> int:
        return self._problem.sample_shape[1]

    def _data_range(self) -> tuple[Any, Any]:
        largest = np.abs(self.d).max()
        return -largest, largest

    def _fill(self, values: Array, query: Query) -> ErrorAccumulator:
        components = self.y.shape[1]
        return fill_globally(values, query, self._problem, self._advice, components)

    def _left_out(self, tol: float, accumulator: ErrorAccumulator) -> Array:
        """A node's components leave together, so each node takes a solve of its own."""
        count, dimension = self.y.shape
        if not dimension < count * dimension <= _MOST_REFITTED:
            raise ValueError(
                f"Cross-validation of a vector field takes from 2 to {_MOST_REFITTED // dimension} "
                f"nodes in {dimension} dimensions; got {count}."
            )

        def without(nodes: Array) -> Problem:
            others = np.arange(count - 1) + (np.arange(count - 1) >= nodes[:, None])
            problem = self._problem_on(others, self.smoothing if self.smoothing.any() else None)
            return at_points(problem, self.y[nodes, None], range(dimension))

        found = leave_one_out.by_refitting(
            without, count, self.epsilon, tol, accumulator, self._advice
        )
        return self.d - found.reshape(self.d.shape)
