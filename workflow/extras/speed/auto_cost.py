"""The time that `auto` takes to build and evaluate an interpolant, beside its rivals."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import scipy.interpolate

import rbfra
from workflow.core.schema import Envelope, produces
from workflow.core.timing import TIMING_COLUMNS, measure
from workflow.experiments.common import (
    Array,
    disk_nodes,
    disk_points,
    halton,
    relative_error,
    target,
)
from workflow.extras.speed.settings import AutoCostSettings
from workflow.toolkit.exact_answers import plain_interpolation, solve
from workflow.toolkit.problems import TestProblem, smooth_data


@produces(
    "Time to build and evaluate an interpolant. In the easy case, errors are against SciPy.",
    keys={"case": str, "kernel": str, "dimension": int, "nodes": int, "method": str},
    values={"error": Envelope(floor=1e-10), **TIMING_COLUMNS},
)
def auto_cost(settings: AutoCostSettings) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "case": case,
            "kernel": problem.kernel,
            "dimension": problem.nodes.shape[1],
            "nodes": len(problem.nodes),
            "method": method,
            "error": relative_error(call(problem), exact),
            **measure(partial(call, problem), repeats=settings.repeats),
        }
        for case, problem, exact, methods in _cases(settings)
        for method, call in methods.items()
    )


def _cases(
    settings: AutoCostSettings,
) -> Iterator[tuple[str, TestProblem, Array, dict[str, Callable[[TestProblem], Array]]]]:
    auto = partial(_interpolate, rbfra.RBFInterpolator)
    rival = partial(_interpolate, scipy.interpolate.RBFInterpolator)
    for (kernel, dimension), count in product(
        [("gaussian", 2), ("multiquadric", 3)], settings.counts
    ):
        nodes = halton(count, dimension)
        points = np.random.default_rng(0).random((count, dimension))
        # A kernel as wide as the mean spacing keeps the matrix well conditioned.
        epsilon = count ** (1 / dimension)
        problem = TestProblem(
            "interpolation", kernel, epsilon, nodes, points, 0, smooth_data(nodes)
        )
        yield "easy", problem, rival(problem), {"auto": auto, "scipy": rival}

    nodes = disk_nodes()
    problem = TestProblem(
        "interpolation", "gaussian", 0.01, nodes, disk_points(), -1, target(nodes)
    )
    yield (
        "flat",
        problem,
        solve(problem, problem.epsilon),
        {
            "auto": auto,
            "direct-mp": partial(auto, method=rbfra.Direct(digits=100)),
            "python-flint": partial(plain_interpolation, digits=100),
        },
    )


def _interpolate(interpolator: Any, problem: TestProblem, **options: Any) -> Array:
    options |= {"kernel": problem.kernel, "epsilon": problem.epsilon, "degree": problem.degree}
    return interpolator(problem.nodes, problem.data, **options)(problem.points)
