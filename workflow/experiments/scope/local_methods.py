"""The printed algorithm inside a partition of unity and a domain decomposition, at every size.

The error is the distance from the same scheme with exact local solves, which `auto` provides.
"""

import warnings
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import rbfra
from workflow.config.scope import ScopeSettings
from workflow.core.progress import counted
from workflow.core.schema import produces
from workflow.experiments.common import Array, halton, relative_error
from workflow.experiments.scope.printed import ERROR
from workflow.toolkit.problems import smooth_data
from workflow.toolkit.schwarz import Decomposition
from workflow.toolkit.settings import SchwarzSettings, Subdomain

PRINTED = rbfra.RA(engine="lapack")
# The square holds this many more nodes than the largest patch, so that it always needs several.
_SPARE_NODES, _SQUARE_POINTS = 20, 200
# The ten nodes of a cubic make the least useful patch. A subdomain also needs a rim.
_LEAST_PATCH, _LEAST_SUBDOMAIN = 10, 15


@produces(
    "Relative error of a partition of unity over the whole unit square, by the nodes in a patch.",
    keys={"task": str, "kernel": str, "nodes": int},
    values={"error": ERROR},
)
def patch_error(settings: ScopeSettings) -> pd.DataFrame:
    sizes, rows = range(_LEAST_PATCH, settings.largest_elsewhere + 1), []
    count = settings.largest_elsewhere + _SPARE_NODES
    nodes, points = np.split(halton(count + _SQUARE_POINTS, 2), [count])
    data = {"smooth": smooth_data(nodes), "rough": np.random.default_rng(0).normal(size=count)}

    def blended(values: Array, kernel: str, size: int, method: Any) -> Array:
        with warnings.catch_warnings(action="error"):
            warnings.simplefilter("ignore", rbfra.OvershootWarning)
            options: dict[str, Any] = {
                "kernel": kernel,
                "epsilon": settings.flat_epsilon,
                "degree": -1,
            }
            return rbfra.PartitionOfUnityInterpolator(
                nodes, values, patch_size=size, method=method, **options
            )(points)

    for kernel, size in counted(list(product(settings.kernels, sizes)), "cases"):
        exact = blended(np.column_stack([*data.values()]), kernel, size, "auto").T
        for task, expected in zip(data, exact, strict=True):
            error = relative_error(blended(data[task], kernel, size, PRINTED), expected)
            rows.append({"task": task, "kernel": kernel, "nodes": size, "error": error})
    return pd.DataFrame(rows)


@produces(
    "Relative error of the Schwarz solution of Poisson's equation, by the nodes in a subdomain. "
    "NaN is no convergence.",
    keys={"kernel": str, "nodes": int},
    values={"error": ERROR},
)
def schwarz_printed(settings: ScopeSettings, schwarz: SchwarzSettings) -> pd.DataFrame:
    """The sizes take turns at the proportions of the two subdomains in the settings `schwarz`."""
    rows = []
    for size in counted(range(_LEAST_SUBDOMAIN, settings.largest_elsewhere + 1), "sizes"):
        model = (schwarz.small_subdomain, schwarz.subdomain)[size % 2]
        core, inner = (max(count * size // model.size, 1) for count in (model.core, model.inner))
        parts = Decomposition(schwarz.claim_nodes, Subdomain(core=core, inner=inner, size=size))
        for kernel in settings.kernels:
            exact, found = (
                parts.solve([settings.flat_epsilon], kernel, method)[0].values
                for method in ("auto", PRINTED)
            )
            if np.isfinite(exact).all():  # otherwise the scheme fails, whatever solves for it
                rows.append(
                    {"kernel": kernel, "nodes": size, "error": relative_error(found, exact)}
                )
    return pd.DataFrame(rows)
