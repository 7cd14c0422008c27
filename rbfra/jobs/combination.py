"""An operator with complex or varying coefficients, applied to an interpolant term by term."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from rbfra._types import Array
from rbfra.jobs.query import TIGHTEST_TOL, Query
from rbfra.jobs.tally import Tally
from rbfra.methods.method import Cause
from rbfra.operators import VaryingOperator
from rbfra.sampling.estimate import NEGLIGIBLE

# From a query to its values (E, M, 1, columns) in the data's own type, and their tally.
Evaluator = Callable[[Query], tuple[Array, Tally]]


def combined(
    evaluate: Evaluator, query: Query, operator: VaryingOperator
) -> tuple[Array, Array, Tally]:
    """The values, their relative error for each ε, and a tally with the route and the causes."""
    tol = query.tol / (4 * len(operator.indices))
    values, errors, tally = _summed(evaluate, query.tightened(tol), operator)
    if ((errors > query.tol) & (tally.causes == Cause.NONE)).any() and tol > TIGHTEST_TOL:
        values, errors, tally = _summed(evaluate, query.tightened(0), operator)
    tally.causes[(errors > query.tol) & (tally.causes == Cause.NONE)] = Cause.CANCELLATION
    return values, errors, tally


def _summed(
    evaluate: Evaluator, query: Query, operator: VaryingOperator
) -> tuple[Array, Array, Tally]:
    total, log_error, log_floor, tallies = np.zeros(1), np.full(1, -np.inf), np.full(1, -np.inf), []
    for index, coefficients in zip(operator.indices, operator.coefficients.T, strict=True):
        term, tally = evaluate(query._replace(operators=(((index, Fraction(1)),),)))
        total = total + coefficients[:, None, None] * term
        # The tally counts the parts of complex data apart, and the product mixes them.
        parts = 2 if term.dtype.kind == "c" else 1
        sizes = _sizes(term.view(float), tally.columns)
        relative = tally.errors(sizes)[:, None] + 2.0**-51
        weight = np.log2(parts * np.abs(coefficients).max())
        own, floor = (
            (logs + weight).reshape(len(term), -1, parts).max(axis=2)
            for logs in (np.log2(relative) + tally.yardsticks(sizes), tally.yardsticks(0 * sizes))
        )
        log_error, log_floor = np.logaddexp2(log_error, own), np.maximum(log_floor, floor)
        tallies.append(tally)
    yardsticks = np.maximum(np.log2(_sizes(total, tally.columns // parts)), log_floor)
    errors = np.exp2(log_error - np.nan_to_num(yardsticks, neginf=np.log2(NEGLIGIBLE))).max(axis=1)
    tally.causes = np.max([other.causes for other in tallies], axis=0)
    tally.route = max(other.route for other in tallies)
    return total, np.minimum(errors, 1), tally


def _sizes(values: Array, columns: int) -> Array:
    return np.abs(values).reshape(len(values), -1, columns).max(axis=1)
