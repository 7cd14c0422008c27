"""Which engine serves which precision, and the limits on size."""

from rbfra.compiled import can_compile
from rbfra.lazy import import_whole
from rbfra.problems.problem import Problem
from rbfra.solvers.dense import DenseEngine
from rbfra.solvers.engine import DOUBLE, DOUBLE_DOUBLE, Engine

ENGINES = ("auto", "compiled", "lapack")
# The orders at which one solve takes minutes.
MAX_COMPILED_SIZE, MAX_MULTIPRECISION_SIZE = 2000, 1000
# Beyond this order the lanes' matrices leave the cache, and blocked LAPACK wins in double.
_LAPACK_WINS = 400


class TooLargeError(ValueError):
    """A system is past a method's limit. Only the caller knows how it can be made smaller."""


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
