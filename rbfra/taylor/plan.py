"""How deep to take the differences, and on which path. The models steer; they prove nothing.

Their constants are fits to stencils of uniform random nodes, timed with 8 lanes.
"""

from math import log10

import numpy as np

from rbfra._types import Array
from rbfra.problems.problem import Problem
from rbfra.taylor.differences import monomial_count
from rbfra.taylor.grading import scattered_grading
from rbfra.taylor.remainders import MAX_REACH, spans

# The levels of this many conditions take nearly a gigabyte.
MAX_SIZE = 1000
# Differences of a higher degree cancel more digits than double-double has.
MAX_DEPTH = 32
# Each target is a row of every level, so the lanes take a long list of them in parts.
TARGETS_PER_SOLVE = 64
# Beyond this many nodes the lanes' matrices leave the cache, and NumPy's products win.
_MAX_LANE_SIZE = 200
_SPARE_DIGITS = 1.5
# Smooth data come out right up to this degree, where B itself is lost to rounding.
_LAST_DEGREE_FOR_DATA = 21
# NumPy's microseconds for a piece of a job beyond which Numba's import pays.
_WORTH_COMPILING = 2e5


def supported(problem: Problem) -> bool:
    smooths = problem.smoothing is not None and problem.smoothing.any()
    return problem.targets is not None and not smooths and problem.sources.count <= MAX_SIZE


def fits_lanes(problem: Problem) -> bool:
    assert problem.targets is not None
    small = problem.sources.count <= _MAX_LANE_SIZE
    compact_stencil = problem.data is None and len(problem.sources.runs) == 2
    return (problem.values_only or compact_stencil) and small


def reaches(problem: Problem, members: Array, epsilons: Array) -> Array:
    """ε times a bound on the distances at which the kernel is needed."""
    return epsilons * spans(problem, members)[1]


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
    errors = _log_errors(problem, reach, depths)
    if problem.interpolates and not lanes:
        top, flat = scattered_grading(problem).top, np.zeros(1)
        if top <= _LAST_DEGREE_FOR_DATA:
            errors -= np.maximum(_log_errors(problem, flat, np.array(top)) + 16, 0)
    return (errors <= log10(tol) + 1) & (reach <= MAX_REACH) & (depths <= MAX_DEPTH)


def _lane_cost(problem: Problem, reach: Array, depths: Array) -> Array:
    assert problem.targets is not None
    n, targets, tasks = problem.sources.count, problem.targets.count, len(reach)
    counts = [monomial_count(problem.dimension, depth) for depth in range(depths.max() + 1)]
    fitted = np.array(counts)[depths]
    entry = 0.008 + 0.022 * reach * problem.kernel.entire
    if not problem.values_only:
        entry = 3 * entry + 0.04 * problem.dimension
    solve = 2 + entry * n**2 / 2 + 1e-4 * n**3 + 4.7e-4 * n * fitted * (n + fitted)
    each = n * (entry + 4e-4 * (n + 5 * fitted) + 2e-3 * problem.sample_shape[1])
    solves = -(-problem.targets.runs[0][1] // TARGETS_PER_SOLVE)
    idle = 8 * -(-tasks * solves // 8) / (tasks * solves)
    return (solves * solve + targets * each) * idle * (1 + (n / 200) ** 2) + 600 / tasks


def _numpy_cost(problem: Problem, reach: Array, depths: Array) -> Array:
    assert problem.targets is not None
    n, columns = problem.sources.count, problem.sample_shape[1]
    entry = (0.25 + 0.06 * depths + 0.4 * reach * problem.kernel.entire) * (
        1 if problem.values_only else 3
    )
    solve = n**2 * (2.2 + entry + 0.008 * n) + n * columns * (1 + 0.006 * n)
    each = n * (entry + 0.002 * n + 0.001 * columns)
    # Pieces of one list of targets share a solve.
    share = problem.targets.count / max(problem.total_targets, problem.targets.count)
    overhead = (3000 + 300 * n * share) / len(reach)
    return share * solve + problem.targets.count * each + overhead


def prefers_lanes(problem: Problem, reach: Array, depths: Array, tol: float) -> bool:
    if not fits_lanes(problem):
        return False
    # Only NumPy's estimate makes full use of smooth data.
    hopes = [promising(problem, reach, depths, tol, lanes).sum() for lanes in (False, True)]
    costs = [cost(problem, reach, depths).sum() for cost in (_numpy_cost, _lane_cost)]
    return bool(hopes[1] >= hopes[0] and costs[1] < costs[0])


def worth_compiling(problem: Problem, reach: Array, tol: float) -> bool:
    """Decided by the tasks alone, and never by what has been compiled before."""
    cost = _numpy_cost(problem, reach, planned_depths(problem, reach, tol)).sum()
    return bool(cost > _WORTH_COMPILING) and len(reach) > 1


def predicted_cost(
    problem: Problem, members: Array, epsilons: Array, tol: float, *, compiled: bool
) -> Array:
    """The expected microseconds for each task, or inf where it is unlikely to meet `tol`.

    A call's overhead is shared among the promising tasks. The nodes are taken to be scattered.
    """
    costs = np.full(len(members), np.inf)
    if not supported(problem):
        return costs
    with np.errstate(all="ignore"):
        reach = reaches(problem, members, epsilons)
        depths = planned_depths(problem, reach, tol)
        if (hopeful := promising(problem, reach, depths, tol, lanes=False)).any():
            reach, depths = reach[hopeful], depths[hopeful]
            lanes = compiled and prefers_lanes(problem, reach, depths, tol)
            costs[hopeful] = (_lane_cost if lanes else _numpy_cost)(problem, reach, depths)
    return costs
