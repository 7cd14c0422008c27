"""The interpolant on the 62 nodes, and the exact values against which errors are measured."""

import warnings
from typing import Any

import gmpy2
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

import rbfra
from rbfra.arithmetic.multiprecision import precision, to_multiprecision
from rbfra.kernels import get_kernel
from rbfra.problems.interpolation import at_points, values_problem
from rbfra.problems.problem import Problem
from rbfra.sampling.choice import choose_engine
from workflow.experiments.common import Array, disk_nodes, disk_points, relative_error, target


def sweep(method: Any, epsilons: ArrayLike, kernel: str = "gaussian") -> Array:
    """The interpolant at the 41 points through the public API, one row for each ε."""
    nodes, epsilons = disk_nodes(), np.asarray(epsilons)
    with warnings.catch_warnings():
        # Methods are run past their limits on purpose.
        warnings.simplefilter("ignore", rbfra.AccuracyWarning)
        interpolant = rbfra.RBFInterpolator(
            nodes, target(nodes), kernel=kernel, epsilon=epsilons[-1], degree=-1, method=method
        )
        return interpolant.sweep(disk_points(), epsilons)


def squared_distances(points: NDArray[Any], nodes: NDArray[Any]) -> NDArray[Any]:
    """In the arguments' own precision."""
    return ((points[:, None] - nodes) ** 2).sum(axis=-1)


def samples(epsilons: ArrayLike, digits: int = 16, kernel: str = "gaussian") -> NDArray[Any]:
    """The interpolant by Direct at real or complex ε. Extra digits are not rounded away."""
    problem = interpolation_problem(disk_nodes(), target(disk_nodes()), disk_points(), kernel)
    with precision(digits), np.errstate(all="ignore"):
        scaled = np.asarray(epsilons)[None] * 2.0 ** int(problem.exponent[0])
        values = choose_engine(problem, digits, "lapack").sample_grid(problem, scaled).values
        return values[0, :, :, 0] * 2.0 ** problem.shift.item()


def interpolation_problem(nodes: Array, data: Array, points: Array, kernel: str) -> Problem:
    problem = values_problem(nodes[None], data[None, :, None], get_kernel(kernel), -1)
    return at_points(problem, points[None])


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
        with gmpy2.context(precision=200):
            exact = to_multiprecision(self.values) + to_multiprecision(self._remainders)
            errors = relative_error(to_multiprecision(values), exact).astype(float)
        return np.where(np.isfinite(values.astype(float)).all(axis=-1), errors, np.nan)

    def curve(self, values: NDArray[Any], **labels: object) -> pd.DataFrame:
        return pd.DataFrame({**labels, "epsilon": self.epsilons, "error": self.errors(values)})
