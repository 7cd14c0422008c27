"""The state of one call of "auto", and the interface of its routes."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from rbfra._types import Array
from rbfra.lazy import cached_property
from rbfra.methods.method import Cause, Result
from rbfra.problems.flatness import predicted_log_condition
from rbfra.problems.problem import Problem
from rbfra.solvers.choice import worth_compiling
from rbfra.solvers.estimate import relative_error

# Beyond double precision, one system takes at most this many conditions: minutes of work.
MAX_CONDITIONS = 2000
# Results that are not negligible stay normal numbers when divided by less than 2 to this power.
_SAFE_SHIFT = 900


class Route(Protocol):
    def cost(self, results: "Results") -> Array:
        """Microseconds over the chance of success, broadcast to (batch, E); inf if hopeless.

        They are counted from operations, so no result depends on the machine's speed.
        """

    def attempt(self, results: "Results", problem_index: Array, at: Array) -> None:
        """Update the results of these problems, at the ε with the indices `at`."""


class Results:
    """The best value so far for each problem and ε. Every route takes only what is pending."""

    def __init__(self, problem: Problem, epsilons: Array, tol: float) -> None:
        self.problem, self.tol = problem, tol
        # A positive ε must not underflow into the flat limit, which may diverge.
        self.scaled = np.maximum(problem.scaled(epsilons), np.minimum(epsilons, 5e-324))
        self.best = Result.empty(problem, len(epsilons))
        self.best.error[...] = self.best.absolute[...] = np.inf
        self.pending = np.ones(self.scaled.shape, bool)
        self.log_condition = predicted_log_condition(problem, self.scaled)

    @cached_property
    def compiles(self) -> bool:
        return worth_compiling(self.problem, self.scaled.shape[1])

    def run(self, routes: Sequence[Route]) -> None:
        """Give each pending task its cheapest route, then its next cheapest, and so on."""
        costs = np.empty((len(routes), *self.pending.shape))
        for index, route in enumerate(routes):
            costs[index] = route.cost(self)
        while (hopeful := self.pending & (costs.min(axis=0, initial=np.inf) < np.inf)).any():
            # Routes go in the ladder's order, so that each is tried on many tasks at once.
            cheapest = costs.argmin(axis=0)
            index = cheapest[hopeful].min()
            chosen = hopeful & (cheapest == index)
            routes[index].attempt(self, *np.nonzero(chosen))
            costs[index, chosen] = np.inf

    def update(
        self,
        where: tuple[Array, Array],
        values: Array,
        error: Array,
        absolute: Array,
        method: str,
        digits: int | Array,
    ) -> None:
        """Keep these values for the tasks `where`, if they are better than what is known."""
        result, known = self.best, self.best.error[where]
        better = (error <= known) & np.isfinite(values).all(axis=(1, 2))
        if (tied := error == known).any():
            better &= ~tied | (absolute.max(axis=1) <= result.absolute[where].max(axis=1))
        if not better.all():
            where = where[0][better], where[1][better]
            values, error, absolute = values[better], error[better], absolute[better]
            digits = digits[better] if isinstance(digits, np.ndarray) else digits
        result.record(where, values, method, digits)
        result.error[where], result.absolute[where] = error, absolute
        self.pending[where] = error > self.tol

    def finish(self) -> Result:
        """Name the cause of each miss, and account for the return to the caller's units."""
        result, shift = self.best, self.problem.shift[:, None]
        missed = result.error > self.tol
        limit = Cause.SIZE if self.problem.sources.count > MAX_CONDITIONS else Cause.WORK
        result.cause[...] = np.where(missed, np.maximum(result.cause, limit), Cause.NONE)
        if np.frexp(np.abs(result.values).max())[1] + shift.max() > 1024:
            overflows = np.isinf(np.ldexp(result.values, shift)).any(axis=(2, 3))
            result.cause[overflows] = Cause.OVERFLOW
        if shift.min() <= -_SAFE_SHIFT:
            lost = np.abs(np.ldexp(np.ldexp(result.values, shift), -shift) - result.values)
            error, met = relative_error(self.problem, result.values, lost, floor=0), ~missed
            result.error[met] = np.minimum(result.error + error, 1)[met]
            result.absolute[met] += lost.max(axis=2)[met]
            result.cause[met & (result.error > self.tol)] = Cause.UNDERFLOW
        return result
