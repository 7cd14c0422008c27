"""Running a method on one piece of a job, and telling the caller when the promise is not kept."""

from collections.abc import Callable

import numpy as np

from rbfra._types import Array
from rbfra.exceptions import AccuracyWarning, warn
from rbfra.methods.method import FlatLimitError, Method, Result
from rbfra.problems.problem import Problem
from rbfra.sampling.choice import MAX_COMPILED_SIZE, MAX_MULTIPRECISION_SIZE

_LIMITS = (
    f"The extra precision that it needs is past the limits: {MAX_COMPILED_SIZE} equations in "
    f"double-double, and {MAX_MULTIPRECISION_SIZE} or a few minutes' work in multiprecision."
)
_REMEDIES = "Try `neighbors` or fewer nodes, a larger `epsilon` or `tol`, or `smoothing`."


def run(
    method: Method, problem: Problem, epsilons: Array, describe: Callable[[int], str]
) -> Result:
    """The method's result, in the caller's units. `describe` names a problem's nodes."""
    with np.errstate(all="ignore"):
        try:
            result = method.approximate(problem, epsilons)
        except FlatLimitError as error:
            raise ValueError(
                f"The flat limit diverges for the {problem.kernel.name} kernel on "
                f"{describe(error.member)}, as it can on a lattice, curve or surface. Use a small "
                "`epsilon` > 0, or kernel='gaussian' with degree=-1: plain Gaussian interpolants "
                "and FD weights always have a limit."
            ) from None
        result.values = problem.in_caller_units(result.values)
    if np.isinf(result.error).any():
        member, at = np.argwhere(np.isinf(result.error))[0]
        raise ValueError(
            f"The system on {describe(int(member))} is singular in double at epsilon = "
            f"{epsilons[at]:g}. {_LIMITS} {_REMEDIES}"
        )
    return result


def warn_if_inaccurate(
    subject: str, errors: Array, finite: Array, epsilons: Array, tol: float
) -> None:
    """`errors` and `finite` have one entry for each ε; errors are NaN without an estimate."""
    if not finite.all():
        warn(
            f"NaN or infinity in {subject} at epsilon = {epsilons[finite.argmin()]:g}: the "
            "matrix is singular in this precision, or the result overflows. Try method='auto' or "
            "a larger `epsilon`.",
            AccuracyWarning,
        )
    elif (errors > tol).any():
        at = int(np.nanargmax(errors))
        size = f"{errors[at]:.1e}" if errors[at] < 1 else "1 or more"
        warn(
            f"The estimated relative error of {subject} at epsilon = {epsilons[at]:g} is {size}, "
            f"above tol = {tol:g}, because the system is ill-conditioned. {_LIMITS} {_REMEDIES}",
            AccuracyWarning,
        )
