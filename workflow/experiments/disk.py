"""The interpolant on the 62 nodes, and the exact values against which errors are measured."""

import warnings
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

import rbfra
from rbfra.arithmetic.multiprecision import precision, to_multiprecision
from rbfra.kernels import get_kernel
from rbfra.problems.interpolation import at_points, values_problem
from rbfra.problems.problem import Problem
from rbfra.sampling.choice import choose_engine
from workflow.experiments.common import Array, disk_nodes, disk_points, target


@cache
def _problem_data(ordering: int) -> tuple[Array, Array, Array]:
    """Nodes, data and points. Orderings above 0 shuffle the nodes, which changes only rounding."""
    nodes = disk_nodes()
    order = np.random.default_rng(ordering).permutation(len(nodes)) if ordering else slice(None)
    return nodes[order], target(nodes)[order], disk_points()


def sweep(method: Any, epsilons: Array, ordering: int = 0, kernel: str = "gaussian") -> Array:
    """The interpolant at the 41 points through the public API, one row for each ε."""
    nodes, data, points = _problem_data(ordering)
    with warnings.catch_warnings():
        # Methods are run past their limits on purpose.
        warnings.simplefilter("ignore", rbfra.AccuracyWarning)
        interpolant = rbfra.RBFInterpolator(
            nodes, data, kernel=kernel, epsilon=epsilons[-1], degree=-1, method=method
        )
        return interpolant.sweep(points, epsilons)


def samples(
    epsilons: ArrayLike, digits: int = 16, kernel: str = "gaussian", ordering: int = 0
) -> NDArray[Any]:
    """The interpolant by Direct at real or complex ε. Extra digits are not rounded away."""
    problem = interpolation_problem(*_problem_data(ordering), kernel)
    with precision(digits), np.errstate(all="ignore"):
        scaled = np.asarray(epsilons)[None] * 2.0 ** int(problem.exponent[0])
        values = choose_engine(problem, digits, "lapack").sample_grid(problem, scaled).values
        return values[0, :, :, 0] * 2.0 ** problem.shift.item()


def interpolation_problem(nodes: Array, data: Array, points: Array, kernel: str) -> Problem:
    problem = values_problem(nodes[None], data[None, :, None], get_kernel(kernel), -1)
    return at_points(problem, points[None])


def squared_distances(points: NDArray[Any], nodes: NDArray[Any]) -> NDArray[Any]:
    """In the arguments' own precision."""
    return ((points[:, None] - nodes) ** 2).sum(axis=-1)


class Reference:
    """One kernel's part of the table `reference`, on its linear or its logarithmic grid."""

    def __init__(self, table: pd.DataFrame, kernel: str = "gaussian", grid: str = "linear") -> None:
        rows = table[(table["kernel"] == kernel) & (table["grid"] == grid)]
        wide = rows.pivot(index="epsilon", columns="point", values=["value", "remainder"])
        self.epsilons: Array = wide.index.to_numpy()
        self.values: Array = wide["value"].to_numpy()
        self._remainders: Array = wide["remainder"].to_numpy()

    def errors(self, values: NDArray[Any]) -> Array:
        """The paper's relative max-norm error at each ε, good down to 1e-32."""
        with precision(60), np.errstate(invalid="ignore"):
            leading = to_multiprecision(self.values) if values.dtype == object else self.values
            differences = (values - leading).astype(float) - self._remainders
        return np.abs(differences).max(axis=-1) / np.abs(self.values).max(axis=-1)

    def typical_errors(self, solve: Callable[[Array, int], Array], orderings: int) -> Array:
        """The median of `errors` over orderings of the nodes, given `solve(epsilons, ordering)`.

        All ε share one contour's rounding errors, so a single curve moves tenfold by chance.
        """
        return np.median([self.errors(solve(self.epsilons, i)) for i in range(orderings)], axis=0)

    def curve(self, errors: Array, **columns: object) -> pd.DataFrame:
        return pd.DataFrame({**columns, "epsilon": self.epsilons, "error": errors})
