"""Figure 12: what each method costs in three dimensions."""

import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

import rbfra
from rbfra.methods.bases import GA, QR
from rbfra.methods.rational.shared import contour_points, fit_shared
from rbfra.solvers.factors import PivotedFactor
from workflow.config.timing import TimingSettings
from workflow.core.progress import counted
from workflow.core.schema import Envelope, Ignored, produces
from workflow.core.timing import TIMING_COLUMNS, measure
from workflow.experiments.common import Array, relative_error
from workflow.experiments.disk.setup import Disk
from workflow.experiments.scope.families import cube_points

ONE, TEN = np.array([1e-2]), np.array([10.0**-j for j in range(10)])
QUAD = 34
# gmpy2 has nothing to warm up, and a call that takes this many seconds is timed once.
IN_GMPY2, LONG = ("direct-mp", "direct-mp-half", "ra-quad"), 1
# The paper compares these at one ε only.
ONE_EPSILON = ("direct-mp-half", "qr", "ga")


@produces(
    "Wall time to interpolate from N to N points, and the error at ε = 0.01 against Direct in "
    "multiprecision. The bare methods skip the library's checks. `samples` is bare RA, unfitted.",
    keys={"method": str, "nodes": int, "epsilons": int},
    values={
        # Each point is a single run, as in the benchmark, and so gets the same room.
        "error": Envelope(
            along="nodes", floor=1e-12, factor=30, noisy={"method": ["direct", "direct-mp-half"]}
        ),
        "radius": Ignored(),
        **TIMING_COLUMNS,
    },
)
def wall_time(settings: TimingSettings) -> pd.DataFrame:
    # Direct is timed where its answer is worthless, as in the paper.
    warnings.simplefilter("ignore", rbfra.AccuracyWarning)
    warnings.simplefilter("ignore", rbfra.OvershootWarning)
    frames = [_one_size(count, settings) for count in counted(settings.sizes, "sizes")]
    sizes = sorted({*settings.sizes, *settings.more_sizes})
    return pd.concat([*frames, *(_bare(count, settings) for count in sizes)])


def _one_size(count: int, settings: TimingSettings) -> pd.DataFrame:
    nodes, points = cube_points(count)
    cube = Disk(nodes, points)
    radius, samples = Disk(nodes, nodes).rule_radius(), 2 * settings.solves
    methods = {
        "direct-mp": rbfra.Direct(digits=settings.digits),
        "direct-mp-half": rbfra.Direct(digits=settings.digits // 2, engine="lapack"),
        "direct": rbfra.Direct(engine="lapack"),
        "ra-plain": rbfra.RA(samples, radius, engine="lapack"),
        "ra-tuned": rbfra.RA(samples, radius, engine="compiled"),
        "ra-dd": rbfra.RA(samples, radius, digits=32),
        "qr": QR(verify=False),
        "ga": GA(verify=False),
    }
    if count <= settings.most_quad_nodes:
        methods["ra-quad"] = rbfra.RA(samples, radius, QUAD, fit_digits=QUAD, engine="lapack")
    data, results, rows = np.sin(nodes.sum(axis=1)), {}, []
    for name, method in methods.items():
        for epsilons in [ONE] if name in ONE_EPSILON else [ONE, TEN]:
            call = partial(_interpolate, cube, data, method, epsilons)
            values, times = _timed(call, name in IN_GMPY2, settings)
            if epsilons is ONE:
                results[name] = values[0]
            error = relative_error(results[name], results["direct-mp"])
            rows.append({"method": name, "epsilons": len(epsilons), "error": error, **times})
    return pd.DataFrame(rows).assign(nodes=count, radius=radius)


def _bare(count: int, settings: TimingSettings) -> pd.DataFrame:
    """As a script would do it. At small N the library's checks take longer than Direct's solve."""
    nodes, points = cube_points(count)
    radius, data = Disk(nodes, nodes).rule_radius(), np.sin(nodes.sum(axis=1))
    circle = contour_points(2 * settings.solves)

    def direct(epsilons: NDArray[Any]) -> Array:
        between, to_points = (cdist(rows, nodes, "sqeuclidean") for rows in (nodes, points))
        solves = (
            (z, PivotedFactor(np.exp(-z * between)).solve(data[:, None])) for z in epsilons**2
        )
        return np.array([np.exp(-z * to_points) @ solution[:, 0] for z, solution in solves])

    def ra(epsilons: Array) -> Array:
        return fit_shared(circle, direct(radius * circle))(epsilons / radius)

    calls = {("samples", 1): partial(direct, radius * circle)}
    for epsilons in ONE, TEN:
        calls["direct-bare", len(epsilons)] = partial(direct, epsilons)
        calls["ra-bare", len(epsilons)] = partial(ra, epsilons)
    return pd.DataFrame(
        {"method": name, "epsilons": many, **measure(call, repeats=settings.repeats)}
        for (name, many), call in calls.items()
    ).assign(nodes=count, radius=radius, error=np.nan)


def _timed(
    call: Callable[[], Array], is_slow: bool, settings: TimingSettings
) -> tuple[Array, dict[str, float]]:
    """The first call is the warm-up, unless it is so long that it can stand as the measurement."""
    start = time.perf_counter()
    values = call()
    seconds = time.perf_counter() - start
    if is_slow and seconds > LONG:
        return values, dict.fromkeys(TIMING_COLUMNS, seconds) | {"repeats": 1}
    repeats = settings.slow_repeats if is_slow else settings.repeats
    return values, measure(call, repeats=repeats, warm_up=lambda: None)


def _interpolate(cube: Disk, data: Array, method: Any, epsilons: Array) -> Array:
    interpolant = rbfra.RBFInterpolator(
        cube.nodes, data, epsilon=epsilons[0], degree=-1, method=method
    )
    return interpolant.sweep(cube.points, epsilons)
