"""Figure 12: what each method costs in three dimensions."""

import warnings
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import rbfra
from rbfra.methods.radius import paper_radius
from workflow.config.timing import Settings
from workflow.core.schema import Envelope, Ignored, produces
from workflow.core.timing import TIMING_COLUMNS, measure
from workflow.experiments.common import Array, halton, relative_error
from workflow.experiments.disk import interpolation_problem

EPSILONS = (np.array([1e-2]), np.array([10.0**-j for j in range(10)]))
EXTENDED = ("direct-mp", "ra-dd")


@produces(
    "Wall time to interpolate from N to N points, and the error at ε = 0.01 against Direct in "
    "multiprecision.",
    keys={"method": str, "nodes": int, "epsilons": int},
    values={
        "error": Envelope(along="nodes", floor=1e-12, noisy={"method": ["direct"]}),
        "radius": Ignored(),
        **TIMING_COLUMNS,
    },
)
def run(settings: Settings) -> pd.DataFrame:
    # Direct is timed where its answer is worthless, as in the paper.
    warnings.simplefilter("ignore", rbfra.AccuracyWarning)
    rows: list[dict[str, object]] = []
    for count in settings.sizes:
        nodes = halton(count, 3)
        radius, samples = _radius(nodes), 2 * settings.solves
        methods = {
            "direct-mp": rbfra.Direct(digits=settings.digits),
            "direct": rbfra.Direct(engine="lapack"),
            "ra-plain": rbfra.RA(samples, radius, engine="lapack"),
            "ra-tuned": rbfra.RA(samples, radius, engine="compiled"),
            "ra-dd": rbfra.RA(samples, radius, digits=32),
        }
        values = {
            name: _interpolate(nodes, method, EPSILONS[0]) for name, method in methods.items()
        }
        for name, method in methods.items():
            error = relative_error(values[name], values["direct-mp"]).item()
            for epsilons in EPSILONS:
                call = partial(_interpolate, nodes, method, epsilons)
                if name in EXTENDED:  # the call that gave the error has warmed it up
                    times = measure(call, repeats=settings.slow_repeats, warm_up=lambda: None)
                else:
                    times = measure(call, repeats=settings.repeats)
                keys = {"method": name, "nodes": count, "epsilons": len(epsilons)}
                rows.append({**keys, "error": error, "radius": radius, **times})
    return pd.DataFrame(rows)


def _radius(nodes: Array) -> float:
    problem = interpolation_problem(nodes, nodes[:, 0], nodes, "gaussian")
    return float(paper_radius(problem)[0] / 2.0 ** problem.exponent[0])


def _interpolate(nodes: Array, method: Any, epsilons: Array) -> Array:
    interpolant = rbfra.RBFInterpolator(
        nodes, np.sin(nodes.sum(axis=1)), epsilon=epsilons[0], degree=-1, method=method
    )
    points = (nodes + 0.1 * np.sqrt([2, 3, 5])) % 1
    return interpolant.sweep(points, epsilons)
