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
from rbfra.methods.taylor.route import numpy_microseconds, suits_lanes
from rbfra.methods.taylor.system import TARGETS_PER_SOLVE
from rbfra.problems.problem import Problem

FIXED_POINT_CALL = 4500  # the Python around one batch of solves
GMPY2_CALL = 1000  # and around one solve


def direct(problem: Problem, fills_lanes: bool) -> float:
    """In double-double. Double is tried first whatever it costs."""
    size, columns = problem.size, problem.sample_shape[1]
    solving = size**2 * (size / 6 + columns + 25) * (1 if fills_lanes else 8)
    return 6e-4 * (solving + size * problem.target_rows * (columns + 20))


def lapack(problem: Problem) -> float:
    """In double, one system at a time. Derivatives in the conditions make more NumPy calls."""
    size, rows = problem.size, problem.sample_shape[0] if problem.interpolates else 1
    return (100 + 0.01 * size * (size + rows)) * (1 if problem.values_only else 3) + 2e-5 * size**3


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
    return gmpy2_solve(problem, digits) + problem.target_rows * gmpy2_row(problem, digits)


def gmpy2_solve(problem: Problem, digits: int) -> float:
    return problem.size**3 / 6 * _gmpy2_product(digits) + problem.size * gmpy2_row(problem, digits)


def gmpy2_row(problem: Problem, digits: int) -> float:
    """The kernel's values at one point, and their products with the coefficients."""
    entry = 30 if problem.kernel.entire else 10
    return problem.size * (entry + problem.sample_shape[1] + 2) * _gmpy2_product(digits)


def gmpy2_expansion_excess(problem: Problem, digits: int, rows: int) -> float:
    """How much longer a solved interpolant takes in gmpy2 than its one call in fixed point."""
    return max(rows * gmpy2_row(problem, digits) / 2 - 300, 0)


def _gmpy2_product(digits: int) -> float:
    return 0.2 * (1 + (digits / 200) ** 1.5)


def taylor(
    problem: Problem, reach: Array, depths: Array, tol: float, compiled: bool
) -> tuple[Array, bool]:
    """For each task, and whether that is in compiled lanes rather than in NumPy."""
    solving, evaluating = numpy_microseconds(problem, reach, depths)
    # Pieces of one list of targets share a solve.
    assert problem.targets is not None
    share = problem.targets.count / max(problem.total_targets, problem.targets.count)
    in_numpy = share * solving + evaluating
    if compiled and suits_lanes(problem, reach, depths, tol):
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
