"""Which engine serves which precision, which jobs are compiled, and the limits on size."""

import os

from rbfra.compiled import can_compile
from rbfra.lazy import import_whole
from rbfra.problems.problem import Problem
from rbfra.solvers.dense import DenseEngine
from rbfra.solvers.engine import DOUBLE, DOUBLE_DOUBLE, Engine

ENGINES = ("auto", "compiled", "lapack")
# The orders at which one solve takes minutes.
MAX_COMPILED_SIZE, MAX_MULTIPRECISION_SIZE = 2000, 1000
# Without a compiler, a job of this size takes seconds at worst, which is less than compiling does.
# It is one system of 110 equations at 1,000 points, or 75 stencils of 20 nodes.
SMALL_JOB = 4e6
# Beyond this order the lanes' matrices leave the cache, and blocked LAPACK wins in double.
_LAPACK_WINS = 400


class TooLargeError(ValueError):
    """A system is past a method's limit. Only the caller knows how it can be made smaller."""


def worth_compiling(problem: Problem, epsilons: int) -> bool:
    """Whether the whole job is large. Its size decides, and never what is in the cache."""
    size, columns = problem.size, problem.sample_shape[1]
    # The rows of a gradient or a vector field share their point's kernel values.
    points = problem.target_rows / len(problem.targets.runs) if problem.targets else 1
    # Assembly takes as long as the elimination of 100 equations does.
    each = size**2 * (size + 100) + size * (size + points) * (9 + columns)
    small = max(problem.batch, problem.total_problems) * epsilons * each <= SMALL_JOB
    # Only the user knows of a loop over many small jobs.
    if small and os.environ.get("RBFRA_ALWAYS_COMPILE") != "1":
        return False
    return can_compile()


def choose_engine(
    problem: Problem, digits: int | None, name: str = "auto", *, diagnose: bool = False
) -> Engine:
    digits = DOUBLE if digits is None else digits
    if digits == DOUBLE and (name == "lapack" or (name == "auto" and problem.size > _LAPACK_WINS)):
        return DenseEngine()
    compiled = digits in (DOUBLE, DOUBLE_DOUBLE) and name != "lapack"
    limit = MAX_COMPILED_SIZE if compiled else MAX_MULTIPRECISION_SIZE
    if problem.size > limit:
        raise TooLargeError(
            f"This method solves at most {limit} equations at {digits} digits, and the problem has "
            f"{problem.size}."
        )
    if not (compiled and can_compile()):
        return DenseEngine(digits)
    return import_whole("rbfra.solvers.lanes").CompiledEngine(digits, diagnose)


def lapack_wins(problem: Problem) -> bool:
    """For Direct in double. A lone interpolant would leave most lanes idle."""
    return problem.size > _LAPACK_WINS or (problem.data is not None and problem.batch == 1)


def direct_engine(problem: Problem, digits: int | None, name: str = "auto") -> Engine:
    if name == "auto" and digits in (None, DOUBLE) and lapack_wins(problem):
        name = "lapack"
    return choose_engine(problem, digits, name)
