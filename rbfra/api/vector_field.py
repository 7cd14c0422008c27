"""Interpolation of vector fields by matrix-valued kernels."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from rbfra._types import Array
from rbfra.api import checks
from rbfra.api.coincidence import check_apart
from rbfra.api.interpolant import Interpolant
from rbfra.arithmetic.settings import with_own_settings
from rbfra.jobs.memory import check_fits
from rbfra.jobs.remedies import Remedies
from rbfra.jobs.tally import Tally
from rbfra.methods.method import Method
from rbfra.problems.interpolation import (
    curl_free_components,
    data_problem,
    divergence_free_components,
)

_COMPONENTS = {"divergence-free": divergence_free_components, "curl-free": curl_free_components}


class VectorFieldInterpolator(Interpolant):
    """An interpolant that is exactly divergence-free or curl-free, accurate down to ε = 0.

    The kernels are (-ΔI + ∇∇ᵀ)φ and -∇∇ᵀφ (Narcowich and Ward 1994; Fuselier 2008).

    Parameters
    ----------
    y, d : (N, dimension) array_like
        Nodes in two or more dimensions, and the real or complex vectors there.
    kind : {"divergence-free", "curl-free"}
    kernel, epsilon, method, tol
        As for `RBFInterpolator`; `epsilon` must be a number.
    """

    @with_own_settings
    def __init__(
        self,
        y: ArrayLike,
        d: ArrayLike,
        kind: Literal["divergence-free", "curl-free"],
        *,
        kernel: str = "gaussian",
        epsilon: float,
        method: str | Method = "auto",
        tol: float = 1e-10,
    ) -> None:
        super().__init__(y, d, kernel, method, tol)
        self.epsilon = checks.one_epsilon(epsilon)
        count, dimension = self.y.shape
        if not isinstance(kind, str) or kind not in _COMPONENTS:
            raise ValueError(f"`kind` must be 'divergence-free' or 'curl-free'; got {kind!r}.")
        if dimension < 2 or self.d_shape != (dimension,):
            raise ValueError(
                "`y` and `d` must have the same shape (N, dimension), with a dimension of at "
                f"least 2; got {self.y.shape} and {(count, *self.d_shape)}."
            )
        self._remedies = Remedies("fewer nodes", coincidence=check_apart("y", self.y))
        check_fits(count * dimension, self._remedies)
        self.kind = kind
        by_axis = self.d.reshape(1, count, dimension, -1)
        conditions = [
            (component, self.y[None], by_axis[:, :, axis])
            for axis, component in enumerate(_COMPONENTS[kind](dimension))
        ]
        self._problem = data_problem(conditions, self._kernel, -1)

    @property
    def _independent_columns(self) -> int:
        return self._problem.sample_shape[1]

    def _data_range(self) -> tuple[Any, Any]:
        largest = np.abs(self.d).max()
        return -largest, largest

    def _fill(self, values: Array, points: Array, epsilons: Array) -> Tally:
        return self._fill_globally(self._problem, values, points, epsilons, self.y.shape[1])
