"""Running a method on one piece of a job, and telling the caller when the promise is not kept."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rbfra._types import Array
from rbfra.exceptions import AccuracyWarning, warn
from rbfra.jobs.remedies import Remedies
from rbfra.methods.auto import climb
from rbfra.methods.method import Cause, FlatLimitError, Method, Result
from rbfra.problems.problem import Problem
from rbfra.sampling.choice import TooLargeError


class Miss(NamedTuple):
    """A result that is not within `tol`."""

    error: float  # relative; infinite if the result is not finite
    epsilon: float
    cause: Cause
    nearly_zero: bool = False  # whether the error is within `tol` of the data


def run(
    method: Method,
    problem: Problem,
    epsilons: Array,
    describe: Callable[[int], str],
    remedies: Remedies,
) -> Result:
    """The method's result, with values in the caller's units. `describe` names the nodes."""
    try:
        result = method.approximate(problem, epsilons)
    except FlatLimitError as error:
        advice = "Use a small `epsilon` > 0"
        if problem.values_only and problem.smoothing is None:
            advice += ", or kernel='gaussian' with degree=-1, which always has a limit"
        raise ValueError(
            f"The flat limit diverges for the {problem.kernel.name} kernel on "
            f"{describe(error.member)}, as it can on a lattice, curve or surface. {advice}."
        ) from None
    except TooLargeError as error:
        raise ValueError(f"{error} {remedies.for_size()}") from None
    except MemoryError:
        raise MemoryError(
            f"Memory ran out on a system of {problem.size} equations. {remedies.for_size()}"
        ) from None
    result.values = problem.in_caller_units(result.values)
    if np.isinf(result.error).any():
        member, at = np.argwhere(np.isinf(result.error))[0]
        miss = Miss(np.inf, epsilons[at], Cause(result.cause[member, at]))
        raise ValueError(
            f"The system on {describe(int(member))} gives no value at epsilon = "
            f"{miss.epsilon:g}, because {_explanation(miss, remedies)}"
        )
    return result


def warn_of(miss: Miss, subject: str, tol: float, remedies: Remedies) -> None:
    if np.isinf(miss.error):
        fault = f"NaN or infinity in {subject} at epsilon = {miss.epsilon:g}"
    else:
        size = f"{miss.error:.1e}" if miss.error < 1 else "1 or more"
        fault = (
            f"The estimated relative error of {subject} at epsilon = {miss.epsilon:g} is {size}, "
            f"above tol = {tol:g}"
        )
    warn(f"{fault}, because {_explanation(miss, remedies)}", AccuracyWarning)


def _explanation(miss: Miss, remedies: Remedies) -> str:
    """The cause, to follow "because", and what to do."""
    if miss.cause == Cause.OVERFLOW:
        return (
            "the result overflows, or `epsilon` or a point does when measured by the nodes' "
            "extent. Use other units, or a less extreme `epsilon` and points."
        )
    if miss.cause == Cause.UNDERFLOW:
        return "the result is so small that a double holds few of its digits. Use other units."
    if miss.cause == Cause.PROJECTION:
        return (
            "the nodes nearly lie on a lattice or curve in the tangent plane, so that the rounding "
            f"of their coordinates there shows in the weights. {remedies.for_conditioning()}"
        )
    if miss.cause == Cause.CANCELLATION:
        return (
            "the terms of `operator` cancel, and with arrays or complex numbers as coefficients "
            "they are summed in double. Evaluate together with points where the result is larger."
        )
    if miss.cause == Cause.NONE and np.isinf(miss.error):
        # Only a named method gives up without a cause.
        advice = remedies.coincidence or "Try method='auto' or a larger `epsilon`."
        return f"the matrix is singular in this precision, or the result overflows. {advice}"
    if miss.cause != Cause.SIZE:
        limit = "enough precision would take too many minutes or too much memory"
    else:
        limit = f"beyond double precision a system takes at most {climb.MAX_CONDITIONS} conditions"
    if miss.nearly_zero:
        return (
            f"the values are nearly zero, and {limit}. Relative to the data, the error is within "
            "`tol`. Evaluate together with points where the values are larger, or try "
            f"{remedies.smaller}."
        )
    looser = "a larger `tol`" if miss.error < 1 else ""
    return f"the system is ill-conditioned, and {limit}. {remedies.for_conditioning(looser)}"
