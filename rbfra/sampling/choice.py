"""Which engine serves which precision, and how large a system each will take."""

from rbfra.problems.problem import Problem
from rbfra.sampling.dense import DenseEngine
from rbfra.sampling.engine import DOUBLE, DOUBLE_DOUBLE, Engine
from rbfra.sampling.uncompiled import RoundedEngine

ENGINES = ("auto", "compiled", "lapack")
MAX_COMPILED_SIZE = 2000
MAX_MULTIPRECISION_SIZE = 1000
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
    if not compiled:
        return DenseEngine(digits)
    # Importing Numba takes time that most calls should not pay.
    from rbfra.compiled.cache import jit_disabled

    if jit_disabled():
        return DenseEngine() if digits == DOUBLE else RoundedEngine(digits, spectral=True)
    from rbfra.sampling.compiled import CompiledEngine

    return CompiledEngine(digits, diagnose)


def direct_engine(
    problem: Problem, digits: int | None, name: str = "auto", *, diagnose: bool = False
) -> Engine:
    """As `choose_engine`, but a lone interpolant in double would leave most lanes idle."""
    if (
        name == "auto"
        and digits in (None, DOUBLE)
        and problem.data is not None
        and problem.batch == 1
    ):
        name = "lapack"
    return choose_engine(problem, digits, name, diagnose=diagnose)
