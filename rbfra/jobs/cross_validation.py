"""Choosing ε by leave-one-out cross-validation, accurately enough to search the flat range."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from rbfra.exceptions import AccuracyWarning, warn
from rbfra.jobs.neighbors import NodeSearch
from rbfra.jobs.patches import Patches
from rbfra.jobs.remedies import Remedies
from rbfra.jobs.tally import Tally
from rbfra.methods.auto import Auto
from rbfra.methods.auto.climb import MAX_CONDITIONS
from rbfra.methods.auto.leave_one_out import LeaveOneOut
from rbfra.problems.problem import Problem

_LOCAL_SAMPLE = 128
_LOCAL_TOL = 1e-10
# Once ε times the diameter is this small, the interpolant has all but reached its flat limit.
_FLAT_ENOUGH = 0.02
_LEVEL = 0.05


def _search(
    score: Callable[[float], float | None], spacing: float, diameter: float, remedies: Remedies
) -> float:
    """Halve ε from peaked towards flat, then refine. A score of None is out of reach."""
    scores: dict[float, float] = {}
    epsilon, rises = 2 / spacing, 0
    while epsilon * diameter > _FLAT_ENOUGH and rises < 3:
        if (found := score(epsilon)) is None:
            break
        scores[epsilon] = found if np.isfinite(found) else np.inf
        rises = rises + 1 if found > 2 * min(scores.values()) else 0
        # Errors approach their flat limit like ε², so a small change leaves little to gain.
        if (
            epsilon * diameter < 2
            and abs(found - scores.get(2 * epsilon, np.inf)) <= _LEVEL * found
        ):
            break
        epsilon /= 2
    if not scores:
        advice = remedies.coincidence or f"Give `epsilon`, or use {remedies.smaller}."
        raise ValueError(
            f"epsilon='auto' finds the system too ill-conditioned for its size. {advice}"
        )
    if min(scores.values()) == np.inf:
        raise ValueError(
            "epsilon='auto' cannot leave every node out: without one of them, the rest do not "
            "determine the polynomial. Give `epsilon`, or lower `degree`."
        )
    best = min(scores, key=scores.__getitem__)
    if found is None and best == min(scores):
        warn(
            "epsilon='auto' reached its work limit while the cross-validation error was still "
            f"falling, so a smaller `epsilon` may be better. With {remedies.smaller} it searches "
            "further.",
            AccuracyWarning,
        )
    on_plateau = best == min(scores) and found is not None
    for factor in () if on_plateau else (2**0.5, 2**0.25, 2**0.125):
        for candidate in (best * factor, best / factor):
            if (found := score(candidate)) is not None and found < scores[best]:
                scores[candidate] = found
        best = min(scores, key=scores.__getitem__)
    return best


def best_global_epsilon(problem: Problem, remedies: Remedies) -> float:
    count = problem.sources.count
    if count <= (needed := max(problem.size - count, 1)):
        raise ValueError(
            f"epsilon='auto' leaves one node out, so with `degree` {problem.degree} it needs at "
            f"least {needed + 1} nodes; got {count}. Give `epsilon`."
        )
    if count > MAX_CONDITIONS:
        raise ValueError(
            f"epsilon='auto' takes at most {MAX_CONDITIONS} nodes in one system; "
            f"got {count}. Give `epsilon`, or use {remedies.smaller}."
        )
    misses = LeaveOneOut(problem)

    def score(epsilon: float) -> float | None:
        return None if (found := misses(epsilon)) is None else float(np.linalg.norm(found))

    spacing = max(float(problem.spacing[0]), float(problem.diameter[0]) / count**2)
    return float(
        np.ldexp(
            _search(score, spacing, float(problem.diameter[0]), remedies), -problem.exponent[0]
        )
    )


def best_local_epsilon(patches: Patches, search: NodeSearch, neighbors: int) -> float:
    """Predict a fixed random sample of the nodes, each from its nearest others."""
    count = len(patches.nodes)
    sample = np.random.default_rng(0).choice(count, min(count, _LOCAL_SAMPLE), replace=False)
    distances, nearest = search.nearest(patches.nodes[sample], neighbors + 1)
    # With smoothing, nodes may repeat, and then a node need not be its own nearest.
    others = np.argsort(nearest == sample[:, None], axis=1, kind="stable")[:, :-1]
    members = np.take_along_axis(nearest, others, axis=1)
    checked = replace(patches, method=Auto(_LOCAL_TOL))
    sizes = np.abs(patches.data).max(axis=0)

    def score(epsilon: float) -> float:
        arguments = np.arange(len(sample)), patches.nodes[sample], np.array([epsilon])
        predicted = checked.evaluate(members, *arguments, Tally(1, len(sizes)))[0]
        return float(np.linalg.norm((predicted - patches.data[sample]) / np.where(sizes, sizes, 1)))

    # Dividing first keeps the sums within double's range.
    means = (distances / len(sample)).sum(axis=0)
    diameter = 2 * float(means[-1]) or 1.0
    return _search(score, max(float(means[1]), diameter / neighbors**2), diameter, patches.remedies)
