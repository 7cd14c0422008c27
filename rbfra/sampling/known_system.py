"""A system with a closed-form solution, on which compiled code proves itself before it is used."""

import numpy as np

from rbfra.compiled.lanes import separate_workspaces
from rbfra.kernels import get_kernel
from rbfra.problems.interpolation import at_points, values_problem
from rbfra.sampling.engine import DOUBLE, Engine

# More than one group of the widest lanes, for both ε and targets.
_COUNT = 9
_MEAN, _HALF_DIFFERENCE = 0.5, 0.25


def gets_known_answer(engine: Engine, is_complex: bool, evaluates: bool) -> bool:
    """Check the coefficients of two Gaussians at 0 and 1, or with `evaluates` their sum."""
    nodes = np.array([[[0.0], [1.0]]])
    data = _MEAN + _HALF_DIFFERENCE * (1 - 2 * nodes)
    # Nodes and data of this size are already in the problem's own units.
    problem = values_problem(nodes, data, get_kernel("gaussian"), -1)
    # The flattest ε loses ten digits, which only a true double-double can spare.
    epsilons = np.geomspace(0.5 if engine.digits == DOUBLE else 1e-5, 1.5, _COUNT)
    epsilons = epsilons * (np.exp(0.5j) if is_complex else 1)
    z = epsilons[:, None] ** 2
    even, odd = _MEAN / (1 + np.exp(-z)), -_HALF_DIFFERENCE / np.expm1(-z)
    exact = even + odd * [1, -1]
    if evaluates:
        x = np.linspace(-0.25, 1.25, _COUNT)
        problem = at_points(problem, x[None, :, None])
        first, second = np.exp(-z * x**2), np.exp(-z * (x - 1) ** 2)
        exact = even * (first + second) + odd * second * np.expm1(z * (1 - 2 * x))
    with separate_workspaces():
        found = engine.sample_grid(problem, epsilons[None]).values[0, :, :, 0]
    return bool((np.abs(found - exact).max(axis=1) <= 1e-13 * np.abs(exact).max(axis=1)).all())
