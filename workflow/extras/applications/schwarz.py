"""What the Schwarz solution of Poisson's equation gains and costs."""

import time
import warnings
from itertools import product
from typing import Any

import pandas as pd

import rbfra
from workflow.core.schema import Close, Envelope, Exact, Ignored, produces
from workflow.toolkit.schwarz import Decomposition
from workflow.toolkit.settings import SchwarzSettings

_DIRECT = {"method": ["direct"]}
_METHODS: dict[str, Any] = {"auto": "auto", "direct": rbfra.Direct(engine="lapack")}
_ITERATIONS = Close(int, rtol=0.2, atol=3, skip=_DIRECT)


@produces(
    "Relative max-norm error of the Schwarz solution, by ε. NaN is no convergence.",
    keys={"kernel": str, "method": str, "epsilon": float},
    values={
        "error": Envelope(along="epsilon", floor=1e-8, skip=_DIRECT),
        "iterations": _ITERATIONS,
    },
)
def schwarz_epsilon(settings: SchwarzSettings) -> pd.DataFrame:
    parts, epsilons = Decomposition(settings.nodes, settings.subdomain), settings.epsilons
    return pd.DataFrame(
        {"kernel": kernel, "method": name, "epsilon": epsilon, **parts.outcome(solved)}
        for kernel, (name, method) in product(settings.kernels, _METHODS.items())
        for epsilon, solved in zip(epsilons, parts.solve(epsilons, kernel, method), strict=True)
    )


@produces(
    "Error, iterations and seconds of the Schwarz solution by the number of nodes, on one thread.",
    keys={"kernel": str, "nodes": int},
    values={
        "subdomains": Exact(int),
        "error": Envelope(along="nodes", floor=1e-8),
        "iterations": Close(int, rtol=0.2, atol=3),
        "setup_seconds": Ignored(),
        "iteration_seconds": Ignored(),
    },
)
def schwarz_nodes(settings: SchwarzSettings) -> pd.DataFrame:
    rows = []
    for kernel in settings.kernels:
        Decomposition(100, settings.subdomain).solve([settings.epsilon], kernel, "auto")  # compiles
        for count in settings.counts:
            start, parts = time.perf_counter(), Decomposition(count, settings.subdomain)
            with warnings.catch_warnings(action="ignore", category=rbfra.OvershootWarning):
                solvers = parts.local_solvers([settings.epsilon], kernel=kernel)[0]
            ready, solved = time.perf_counter(), parts.iterate(solvers)
            times = {
                "setup_seconds": ready - start,
                "iteration_seconds": time.perf_counter() - ready,
            }
            sizes = {"kernel": kernel, "nodes": count, "subdomains": len(parts.members)}
            rows.append(sizes | parts.outcome(solved) | times)
    return pd.DataFrame(rows)
