"""Partition of unity: convergence with stable and with Direct patches, and growth of the time."""

import time
import warnings

import numpy as np
import pandas as pd

import rbfra
from workflow.config.partition import Settings
from workflow.core.schema import Envelope, Exact, Ignored, produces
from workflow.experiments.common import Array, halton, relative_error


def _target(points: Array) -> Array:
    x, y = points.T
    return np.sin(9 * x + 5 * y) * np.cos(7 * y - 2 * x) / (1 + 8 * ((x - 0.4) ** 2 + y**2))


@produces(
    "Error and time of partition-of-unity interpolants, evaluated at as many points as nodes.",
    keys={"method": str, "nodes": int},
    values={
        "error": Envelope(along="nodes", floor=1e-10, noisy={"method": ["direct"]}),
        "flagged": Exact(bool, skip={"method": ["direct"]}),
        "seconds": Ignored(),
    },
)
def convergence(settings: Settings) -> pd.DataFrame:
    rows = []
    for method in ("auto", "direct"):
        # Each run is long and is timed once; the first loads the compiled code and is dropped.
        runs = [_run(count, method, settings.epsilon) for count in [2000, *settings.counts]]
        rows += runs[1:]
    return pd.DataFrame(rows)


def _run(count: int, method: str, epsilon: float) -> dict[str, object]:
    nodes, points = halton(count, 2), np.random.default_rng(0).random((count, 2))
    data = _target(nodes)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        start = time.perf_counter()
        values = rbfra.PartitionOfUnityInterpolator(nodes, data, epsilon=epsilon, method=method)(
            points
        )
        seconds = time.perf_counter() - start
    return {
        "method": method,
        "nodes": count,
        "error": relative_error(values, _target(points)),
        "flagged": any(issubclass(w.category, rbfra.AccuracyWarning) for w in caught),
        "seconds": seconds,
    }
