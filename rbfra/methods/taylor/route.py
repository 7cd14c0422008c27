"""The Taylor route on scattered nodes: choose the depth, solve, and retry if need be.

Polynomials of degree below the *depth* are eliminated: see `Grading.cut_at`. The *reach* is ε times
the largest distance between two points. The smaller the reach, the more depth is needed.
"""

from collections.abc import Callable, Iterator
from math import log10

import numpy as np

from rbfra._types import Array
from rbfra.compiled.account import code_in
from rbfra.lazy import import_whole
from rbfra.methods.taylor.differences import Grading, scattered_grading
from rbfra.methods.taylor.remainders import MAX_REACH, spans
from rbfra.methods.taylor.system import TaylorValues, uncompiled
from rbfra.problems.problem import Problem
from rbfra.solvers.estimate import relative_error
from rbfra.solvers.meter import Meter

# For this many conditions the remainder matrices take nearly a gigabyte.
MAX_SIZE = 1000
# Differences of a higher degree cancel more digits than double-double has.
MAX_DEPTH = 32
# Beyond this many nodes the lanes' matrices leave the cache, and NumPy's products win.
_MAX_LANE_SIZE = 200
# A safety margin on `_log_errors`, whose constants are only fits to random stencils.
_SPARE_DIGITS = 1.5
# Smooth data have tiny high differences, so they come out right up to this degree, although B⁻¹
# has by then no correct digit.
_LAST_DEGREE_FOR_DATA = 21
# The planned depth, then the full one, then the one that the nodes turned out to support.
_ATTEMPTS = 3
# Fewer tasks than this do not pay for a call of their own, and go with the next deeper ones.
_SMALLEST_GROUP = 24

LANES_CODE = code_in("rbfra.methods.taylor.lanes")


def supported(problem: Problem) -> bool:
    smooths = problem.smoothing is not None and problem.smoothing.any()
    return problem.targets is not None and not smooths and problem.sources.count <= MAX_SIZE


def reaches(problem: Problem, problem_index: Array, epsilons: Array) -> Array:
    """ε times a bound on the distances at which the kernel is needed."""
    return epsilons * spans(problem, problem_index)[1]


def _log_errors(problem: Problem, reach: Array, depths: Array) -> Array:
    """A guess at log₁₀ of the error estimate. Each degree left in B costs a factor of ε⁻²."""
    top, t = scattered_grading(problem).top, reach**2
    flat = -24.5 + 0.05 * max(problem.dimension, 2) * top**2
    flat += 2 * problem.interpolates + 3 * (not problem.values_only)
    if problem.kernel.entire:
        cancelled = np.maximum(0.43 * t - 0.9 * top, 0)
        per_degree = np.maximum(np.log10(5 / np.maximum(t, 1e-300)), 0)
    else:
        cancelled = top * np.log10(1 + t / 8)
        per_degree = np.log10(0.8 / np.maximum(t, 1e-300))
    return flat + cancelled + (top - depths) * per_degree


def planned_depths(problem: Problem, reach: Array, tol: float) -> Array:
    """The least depth that should meet `tol`, as it is the cheapest; or else the most accurate."""
    top = scattered_grading(problem).top
    least = min(max(problem.degree + 1, 1), top)
    depths = np.arange(least, max(min(top, MAX_DEPTH), least) + 1)
    errors = _log_errors(problem, reach, depths[:, None])
    return depths[np.maximum(errors, log10(tol) - _SPARE_DIGITS).argmin(axis=0)]


def promising(problem: Problem, reach: Array, depths: Array, tol: float, lanes: bool) -> Array:
    """Which tasks are predicted to come within a factor of ten of `tol`, and so are worth a try."""
    errors = _log_errors(problem, reach, depths)
    if problem.interpolates and not lanes:
        top, flat = scattered_grading(problem).top, np.zeros(1)
        if top <= _LAST_DEGREE_FOR_DATA:
            errors -= np.maximum(_log_errors(problem, flat, np.array(top)) + 16, 0)
    return (errors <= log10(tol) + 1) & (reach <= MAX_REACH) & (depths <= MAX_DEPTH)


def suits_lanes(problem: Problem, reach: Array, depths: Array, tol: float) -> bool:
    """Whether the compiled code takes the problem, and is as likely as NumPy to meet `tol`."""
    compact_stencil = problem.data is None and len(problem.sources.runs) == 2
    if not (problem.values_only or compact_stencil) or problem.sources.count > _MAX_LANE_SIZE:
        return False
    # Only NumPy's estimate makes full use of smooth data.
    hopes = [promising(problem, reach, depths, tol, lanes).sum() for lanes in (False, True)]
    return bool(hopes[1] >= hopes[0])


def numpy_microseconds(problem: Problem, reach: Array, depths: Array) -> tuple[Array, Array]:
    """For each task, the predicted time of its solve and of its evaluation, without lanes."""
    assert problem.targets is not None
    n, columns = problem.sources.count, problem.sample_shape[1]
    entry = (0.25 + 0.06 * depths + 0.4 * reach * problem.kernel.entire) * (
        1 if problem.values_only else 3
    )
    solve = n**2 * (2.2 + entry + 0.008 * n) + n * columns * (1 + 0.006 * n)
    each = n * (entry + 0.002 * n + 0.001 * columns)
    return solve + 300 * n / len(reach), problem.targets.count * each + 3000 / len(reach)


def estimated_taylor(
    problem: Problem,
    problem_index: Array,
    epsilons: Array,
    tol: float,
    *,
    lanes: bool,
    meter: Meter | None = None,
) -> tuple[Array, Array]:
    """The values (T, rows, columns) of T tasks at scaled ε, and their errors.

    An error is relative, and 1 where nothing can be trusted. Without `lanes`, Numba is not
    imported, and the work is charged to `meter`.
    """
    values = np.full((len(problem_index), *problem.sample_shape), np.nan)
    error = np.ones(len(problem_index))
    if not supported(problem):
        return values, error
    with np.errstate(all="ignore"):
        reach, grading = reaches(problem, problem_index, epsilons), scattered_grading(problem)
        if not len(pending := np.flatnonzero(reach <= MAX_REACH)):
            return values, error
        depths = planned_depths(problem, reach, tol)
        solve, tried = _path(lanes), np.zeros((len(problem_index), grading.top + 1), bool)
        for attempt in range(_ATTEMPTS):
            for depth, tasks in _groups(pending, depths[pending], merge=attempt == 0):
                if meter and not lanes:
                    solving, evaluating = numpy_microseconds(problem, reach[tasks], depths[tasks])
                    meter.charge(evaluating.sum(), solving.sum(), (depth, epsilons.tobytes()))
                found = solve(problem, problem_index[tasks], epsilons[tasks], grading.cut_at(depth))
                estimate = relative_error(problem, found.values, found.absolute)
                better = (estimate < error[tasks]) | (attempt == 0)
                values[tasks[better]], error[tasks[better]] = found.values[better], estimate[better]
                tried[tasks, depth] = True
                # Go as deep as the nodes allow: to the top, or to where they showed degenerate.
                depths[tasks] = np.where(found.depth < depth, found.depth, grading.top)
            pending = pending[(error[pending] > tol) & ~tried[pending, depths[pending]]]
            pending = pending[depths[pending] > max(problem.degree, 0)]
            pending = pending[promising(problem, reach[pending], depths[pending], tol, lanes)]
            if not len(pending):
                break
    return values, error


def _groups(tasks: Array, depths: Array, merge: bool) -> Iterator[tuple[int, Array]]:
    """The tasks of each depth. With `merge`, a small group joins the next deeper one."""
    done = -1
    for depth in np.unique(depths).tolist():
        group = tasks[(depths > done) & (depths <= depth)]
        if not merge or len(group) >= _SMALLEST_GROUP or depth == depths.max():
            yield depth, group
            done = depth


def _path(lanes: bool) -> Callable[[Problem, Array, Array, Grading], TaylorValues]:
    return import_whole("rbfra.methods.taylor.lanes").in_lanes if lanes else uncompiled
