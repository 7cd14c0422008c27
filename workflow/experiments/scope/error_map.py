"""The map of RA's error against N, with what explains its failures."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rbfra.methods.rational.equations import Equations, full_qr
from rbfra.methods.rational.shared import fit_shared
from workflow.config.scope import ScopeSettings
from workflow.core.paper import PAPER_LIMITS, exponent, fills_a_space
from workflow.core.progress import counted
from workflow.core.schema import Close, Exact, Ignored, produces
from workflow.experiments.common import Array
from workflow.experiments.scope import variants
from workflow.experiments.scope.families import MAP_FAMILIES
from workflow.experiments.scope.printed import CIRCLE, ERROR, FEW_RUNS_ERROR, Case, Printed, cases

TASKS = ("fd", "hfd", "smooth", "rough")
KEYS = {"task": str, "kernel": str, "dimension": int, "nodes": int}


def map_cases(
    settings: ScopeSettings, dimension: int, kernel: str, node_set: int
) -> Iterator[Case]:
    """One node set's share of the sizes, for each family."""
    listed = settings.sizes.get(dimension)
    largest = max(listed or [settings.largest[dimension]])
    for make in MAP_FAMILIES:
        family = make(largest, dimension, node_set, kernel)
        sizes = [size for size in listed or family.sizes() if size % settings.node_sets == node_set]
        yield from cases(family, settings.epsilons, sizes)


def map_share(settings: ScopeSettings, kernel: str, node_set: str) -> str:
    """A share of the rows of three tables, as JSON. They have their exact answers in common."""
    tables: dict[str, list[dict[str, Any]]] = {"node_limit": [], "fit_variants": [], "remedies": []}
    for dimension in settings.largest:
        listed = list(map_cases(settings, dimension, kernel, int(node_set)))
        for case in counted(listed, f"cases in {dimension}-D"):
            keys = {"kernel": kernel, "dimension": dimension, "nodes": case.size}
            runs = [Printed(case, ordering) for ordering in range(settings.orderings)]
            printed, others = runs[0], [run.errors() for run in runs[1:]]
            samples, log_determinants = printed.solve(printed.radius * CIRCLE)
            about = {
                "node_set": int(node_set),
                "radius": printed.radius,
                "condition": printed.condition(),
                "pole_factor": pole_factor(case, printed.radius, log_determinants),
            }
            for task in printed.tasks:
                error = printed.error(task, samples[task], printed.radius)
                typical = np.median([error, *(errors[task] for errors in others)])
                row = keys | {"task": task}
                tables["node_limit"].append(row | about | {"error": typical, **_fit(samples[task])})
                if case.size > PAPER_LIMITS.get(dimension, 0):
                    continue
                # The variants would cost several maps, so the tasks take turns at them.
                turn = case.size // settings.node_sets + list(map(str, settings.kernels)).index(
                    kernel
                )
                if task == TASKS[turn % len(TASKS)]:
                    found = variants.advice(printed, task, samples[task], error)
                    tables["fit_variants"].append(row | found)
                if task == "rough" and fills_a_space(case.size, dimension):
                    tables["remedies"].append(row | variants.remedies(case, printed, error))
    return json.dumps(tables)


def pole_factor(case: Case, radius: float, log_determinants: Array) -> float:
    """∏ R² / |εⱼ|² over the poles εⱼ² inside the contour of radius R. NaN for HFD weights.

    The poles are the zeros of g = det A / εᵐ, where m is the order of det A at the origin. So by
    Jensen's formula the product is the geometric mean of |g| on the contour, over |g(0)|.
    """
    if case.family.largest.task == "hfd":
        return np.nan
    dimension, flat = case.family.largest.nodes.shape[1], case.exact[0]
    order = sum(exponent(count + 1, dimension) for count in range(case.size))
    at_origin = flat.log_determinants()[case.size - 1] - order * np.log(flat.epsilon)
    return float(np.exp(log_determinants.real.mean() - order * np.log(radius) - at_origin))


def _fit(samples: Array) -> dict[str, float]:
    """The fit's median relative miss on the contour, and the condition number of its Step 4."""
    if not np.isfinite(samples).all():
        return {"misfit": np.inf, "fit_condition": np.inf}
    misses = np.abs(fit_shared(CIRCLE, samples)(CIRCLE) - samples).max(axis=1)
    system = Equations(CIRCLE, samples, None, None, even=True, real=True)
    below = full_qr(system.numerator_block())[0][system.terms :]
    rows = (below @ system.coupling_blocks(system.few_entries())).reshape(-1, system.degree + 1)
    return {
        "misfit": float(np.median(misses / np.abs(samples).max(axis=1))),
        "fit_condition": float(np.linalg.cond(rows[:, 1:])),
    }


def _collected(shares: list[Path], table: str) -> pd.DataFrame:
    rows = [row for path in shares for row in json.loads(path.read_text())[table]]
    return pd.DataFrame(rows).sort_values(list(KEYS), ignore_index=True)


@produces(
    "Relative error of the printed algorithm in the unit ball, at every N: for FD and HFD weights "
    "of the Laplacian, and for interpolants of smooth and of random data.",
    keys=KEYS,
    values={
        "error": ERROR,
        "node_set": Exact(int),
        # It shows that these are the same nodes. The Gaussian's is the place of a shallow minimum.
        "radius": Close(rtol=0.01, loose={"kernel": ["gaussian"]}),
        **dict.fromkeys(("condition", "fit_condition", "misfit", "pole_factor"), Ignored()),
    },
)
def node_limit(shares: list[Path]) -> pd.DataFrame:
    return _collected(shares, "node_limit")


@produces(
    "The error on the map's problems as printed, with a quarter of the entries setting the "
    "denominator, and on another contour. Where the printed algorithm misses four digits, the "
    "least error over other degrees and over other radii.",
    keys=KEYS,
    values={
        **dict.fromkeys(("printed", "subset", "contour"), FEW_RUNS_ERROR),
        **dict.fromkeys(("best_degree", "best_radius"), Ignored()),
        "shape": Exact(str),
    },
)
def fit_variants(shares: list[Path]) -> pd.DataFrame:
    return _collected(shares, "fit_variants")


@produces(
    "The error for random data where N fills a space of polynomials, under each remedy; and how "
    "far the printed algorithm's result moves when the nodes are shuffled.",
    keys=KEYS,
    values={
        **dict.fromkeys(("printed", *variants.REMEDIES), FEW_RUNS_ERROR),
        "disagreement": Ignored(),
    },
)
def remedies(shares: list[Path]) -> pd.DataFrame:
    return _collected(shares, "remedies")
