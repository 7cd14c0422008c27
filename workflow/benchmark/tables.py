"""The benchmark's four tables."""

import time
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from workflow.benchmark import cases
from workflow.benchmark.contestant import FAILED, OK, SKIPPED, Contestant, describe
from workflow.benchmark.settings import Settings, Solver, Work
from workflow.core.schema import Column, Envelope, Ignored, produces
from workflow.core.timing import TIMING_COLUMNS, measure
from workflow.toolkit.exact_answers import solve
from workflow.toolkit.problems import TestProblem

# Plain solves return amplified rounding error, and auto's error jumps with the route it takes.
_NOISY = ["auto", "direct", "direct-plain", "direct-dd", "scipy", "treverhines-rbf", "rbflab"]
# Rounding can change how many poles Contour-Padé assumes, and so one run's error a few hundredfold.
_ERRATIC = ["cp", "cp-published"]
# A slow solver gains nothing from a full batch, so it gets what fits in about this time.
_BATCH_SECONDS = 0.15


def _outcome(along: str | None, **policy: Any) -> dict[str, Column]:
    error = Envelope(
        along=along,
        ceiling=1e-3,
        noisy={"solver": _NOISY},
        erratic={"solver": _ERRATIC},
        skip={"status": [SKIPPED]},
        **policy,
    )
    return {"status": Ignored(str), "error": error, "note": Ignored(str)}


def _compare(
    settings: Settings, names: Iterable[str], problems: Iterable[tuple[dict[str, Any], TestProblem]]
) -> pd.DataFrame:
    contestants = {name: Contestant(settings.solvers[name]) for name in names}
    rows = []
    for keys, problem in problems:
        exact = solve(problem, problem.epsilon)
        for name, contestant in contestants.items():
            rows.append({"solver": name, **keys, **contestant.attempt(problem, exact)})
    return pd.DataFrame(rows)


@produces(
    "Relative error of every solver over the number of nodes and ε.",
    keys={"solver": str, "task": str, "dimension": int, "nodes": int, "epsilon": float},
    values=_outcome("epsilon", floor=1e-12, factor=30),
)
def benchmark_maps(settings: Settings) -> pd.DataFrame:
    grid = product(cases.TASKS, (2, 3), settings.maps.sizes, settings.maps.epsilons)
    problems = (
        (
            {"task": task, "dimension": dimension, "nodes": size, "epsilon": epsilon},
            cases.ball_case(task, dimension, size, settings.maps.kernel, epsilon),
        )
        for task, dimension, size, epsilon in grid
    )
    return _compare(settings, settings.solvers, problems)


@produces(
    "Relative error of the stable methods' cardinal function at the central node, as"
    " the number of nodes grows.",
    keys={"solver": str, "kernel": str, "dimension": int, "nodes": int},
    values=_outcome("nodes", floor=1e-12, factor=30),
)
def benchmark_limits(settings: Settings) -> pd.DataFrame:
    limits = settings.limits
    problems = (
        (
            {"kernel": kernel, "dimension": dimension, "nodes": size},
            cases.cardinal_case(dimension, size, kernel, limits.epsilon, limits.points),
        )
        for kernel, (dimension, sizes) in product(limits.kernels, limits.sizes.items())
        for size in sizes
    )
    return _compare(settings, limits.solvers, problems)


@produces(
    "Relative error of Gaussian interpolants on surfaces in 3-D, and in a ball for comparison.",
    keys={"solver": str, "geometry": str, "epsilon": float},
    values=_outcome("epsilon", floor=1e-12, factor=30),
)
def benchmark_surfaces(settings: Settings) -> pd.DataFrame:
    size = settings.surfaces.size
    problems = (
        ({"geometry": geometry, "epsilon": epsilon}, cases.surface_case(geometry, size, epsilon))
        for geometry, epsilon in product(cases.GEOMETRIES, settings.surfaces.epsilons)
    )
    return _compare(settings, settings.surfaces.solvers, problems)


@produces(
    "Wall time and relative error of every solver, for one interpolant or for one stencil.",
    keys={
        "solver": str,
        "setting": str,
        "task": str,
        "dimension": int,
        "nodes": int,
        "kernel": str,
    },
    values={**_outcome(None, floor=1e-11, factor=100), **TIMING_COLUMNS},
)
def benchmark_work(settings: Settings) -> pd.DataFrame:
    work, rows = settings.work, []
    contestants = {name: Contestant(solver) for name, solver in settings.solvers.items()}
    sizes = {cases.INTERPOLATION: work.interpolation_sizes, cases.STENCIL: work.stencil_sizes}
    for task, kernel in product(cases.TASKS, work.kernels):
        for dimension, size in sizes[task].items():
            keys = {"task": task, "dimension": dimension, "nodes": size, "kernel": kernel}
            problem = cases.ball_case(task, dimension, size, kernel, work.epsilon)
            exact = solve(problem, work.epsilon)
            for name, contestant in contestants.items():
                for setting, changes in _variants(settings.solvers[name]):
                    row = dict.fromkeys(TIMING_COLUMNS, np.nan) | {"repeats": 0}
                    row |= contestant.attempt(problem, exact, changes)
                    if row["status"] == OK:
                        row |= _timing(
                            contestant, problem, changes, work, settings.solvers[name].full_batch
                        )
                    rows.append({"solver": name, "setting": setting, **keys, **row})
    return pd.DataFrame(rows)


def _variants(solver: Solver) -> Iterator[tuple[str, dict[str, Any]]]:
    yield "default", {}
    for option, values in solver.vary.items():
        yield from ((f"{option}={value}", {option: value}) for value in values)


def _timing(
    contestant: Contestant, problem: TestProblem, changes: Mapping[str, Any], work: Work, full: bool
) -> dict[str, Any]:
    """Seconds per interpolant or per stencil. The attempt that came before was the warm-up."""
    try:
        start = time.perf_counter()
        contestant.call(problem, changes)()
        fitting = int(_BATCH_SECONDS / (time.perf_counter() - start))
        stencils = work.batch if full else min(max(fitting, 1), work.batch)
        batch = 1 if problem.task == cases.INTERPOLATION else stencils
        call = contestant.call(problem, changes, batch)
        repeats = work.repeats if fitting else min(work.repeats, 3)
        timing = measure(call, repeats=repeats, warm_up=None if batch > 1 else lambda: None)
    except Exception as error:
        return {"status": FAILED, "error": np.nan, "note": describe(error)}
    return {key: value if key == "repeats" else value / batch for key, value in timing.items()}
