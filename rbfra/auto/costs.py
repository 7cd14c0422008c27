"""The predicted time of each route, in microseconds. It chooses a route, and proves nothing.

Each model counts the operations of its route, with n equations: n³/6 products to eliminate, n²/2
kernel values to assemble, and n of each for a target. The factors on the counts are timings on one
core with 8 SIMD lanes; Taylor's were fitted to stencils of uniform random nodes. They are
constants, so that no result depends on the machine's speed. `docs/speed.md` shows what the choices
cost.
"""

import numpy as np

from rbfra._types import Array
from rbfra.methods.taylor.differences import monomial_count
from rbfra.methods.taylor.route import suits_lanes
from rbfra.methods.taylor.system import TARGETS_PER_SOLVE
from rbfra.problems.problem import Problem

FIXED_POINT_CALL = 4500  # the Python around one batch of solves


def direct(problem: Problem, fills_lanes: bool) -> float:
    """In double-double. Double is tried first whatever it costs."""
    size, columns = problem.size, problem.sample_shape[1]
    solving = size**2 * (size / 6 + columns + 25) * (1 if fills_lanes else 8)
    return 6e-4 * (solving + size * problem.target_rows * (columns + 20))


def refinement(problem: Problem, columns: int) -> float:
    return (
        0.04 * problem.size * (problem.size / 2 + problem.target_rows)
        + 1e-3 * problem.size**2 * columns
    )


def fixed_point(problem: Problem, tiles: Array, extra_rows: int = 0) -> Array:
    """One solve and its evaluation, with so many tiles of 92 bits."""
    size, rows, columns = problem.size, problem.target_rows, problem.sample_shape[1]
    product = 4.7e-4 * tiles * (tiles + 1)
    # Leading zeros save about a third of the elimination.
    summed = size**2 * (size + extra_rows) / 8 + size * (size + rows) * (columns + 2)
    entries = size * (size / 2 + rows) * 9
    return 1.25 * summed * product + 2 * entries * (product + 0.012)


def multiprecision(problem: Problem, digits: int) -> float:
    """One solve and its evaluation in gmpy2."""
    size, entry = problem.size, 30 if problem.kernel.entire else 10
    evaluating = (size + problem.target_rows) * size * (entry + problem.sample_shape[1] + 2)
    return 0.2 * (size**3 / 6 + evaluating) * (1 + (digits / 200) ** 1.5)


def taylor(
    problem: Problem, reach: Array, depths: Array, tol: float, compiles: bool
) -> tuple[Array, bool]:
    """For each task, and whether that is in compiled lanes rather than in NumPy."""
    in_numpy = _taylor_in_numpy(problem, reach, depths)
    if compiles and suits_lanes(problem, reach, depths, tol):
        in_lanes = _taylor_in_lanes(problem, reach, depths)
        if in_lanes.sum() < in_numpy.sum():
            return in_lanes, True
    return in_numpy, False


def _taylor_in_lanes(problem: Problem, reach: Array, depths: Array) -> Array:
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


def _taylor_in_numpy(problem: Problem, reach: Array, depths: Array) -> Array:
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
