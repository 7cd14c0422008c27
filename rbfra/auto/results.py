"""The state of one call of "auto", and the interface of its routes."""

from collections.abc import Sequence
from functools import cache, partial
from typing import NamedTuple, Protocol

import numpy as np

from rbfra._types import Array
from rbfra.compiled.account import Code, is_free, worth_compiling
from rbfra.methods.method import Cause, Result
from rbfra.problems.flatness import predicted_log_condition
from rbfra.problems.problem import Problem
from rbfra.solvers.estimate import relative_error
from rbfra.solvers.meter import CompileInstead, Meter

# Beyond double precision, one system takes at most this many conditions: minutes of work.
MAX_CONDITIONS = 2000
# Results that are not negligible stay normal numbers when divided by less than 2 to this power.
_SAFE_SHIFT = 900


class Route(Protocol):
    """A route has a compiled form, a plain one in NumPy or gmpy2, or both."""

    def cost(self, results: "Results", compiled: bool) -> Array:
        """Microseconds over the chance of success, broadcast to (batch, E); inf if hopeless.

        They are counted from operations, so no result depends on the machine's speed. `compiled`
        says whether compiled code may be used.
        """

    def code(self, results: "Results", problem_index: Array, at: Array) -> Code | None:
        """What it would compile for these tasks, if anything."""

    def attempt(
        self, results: "Results", problem_index: Array, at: Array, *, compiled: bool
    ) -> None:
        """Update the results of these problems, at the ε with the indices `at`.

        The plain form charges its work to `results.meter`.
        """


class _Step(NamedTuple):
    route: int
    tasks: Array  # a mask, (batch, E)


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
        self.meter = Meter(problem)
        # The whole job is expected to take so many times as long as this batch.
        self.pieces = max(problem.total_problems / problem.batch, 1)

    def run(self, routes: Sequence[Route], otherwise: float = np.inf) -> None:
        """Give each pending task its cheapest route, then its next cheapest, and so on.

        While that route is not worth compiling, the cheapest plain one stands in for it. A task
        that has none here would take `otherwise` microseconds elsewhere.
        """
        costs = cache(partial(self._costs, routes))
        tried = np.zeros((len(routes), *self.pending.shape), bool)

        def left(compiled: bool) -> Array:
            return np.where(self.pending & ~tried, costs(compiled), np.inf)

        while step := _next_step(left(True)):
            index, chosen = step
            code = routes[index].code(self, *np.nonzero(chosen))
            if code is not None and not is_free(code):
                plain = np.where(chosen, left(False), np.inf)
                if self._stands_in(routes, plain, step, code, otherwise, tried):
                    continue
            if (tasks := chosen & self.pending).any():
                routes[index].attempt(self, *np.nonzero(tasks), compiled=code is not None)
            tried[step] = True

    def _costs(self, routes: Sequence[Route], compiled: bool) -> Array:
        costs = np.empty((len(routes), *self.pending.shape))
        for index, route in enumerate(routes):
            costs[index] = route.cost(self, compiled)
        return costs

    def _stands_in(
        self,
        routes: Sequence[Route],
        costs: Array,
        wanted: _Step,
        code: Code,
        otherwise: float,
        tried: Array,
    ) -> bool:
        """Take a plain step for the `wanted` one, and mark it `tried`. False if `code` is due."""
        cheapest = costs.min(axis=0)[wanted.tasks]
        seconds = np.where(cheapest < np.inf, cheapest, otherwise).sum() / 1e6
        step = _next_step(costs)
        if worth_compiling(code, 0 if step else seconds, seconds, self.pieces):
            return False
        if step is None:
            tried[wanted] = True
            return True
        self.meter = Meter(self.problem, code)
        try:
            routes[step.route].attempt(self, *np.nonzero(step.tasks), compiled=False)
        except CompileInstead:
            return False
        finally:
            self.meter = Meter(self.problem)
        tried[step] = True
        if step.route == len(routes) - 1:  # No code is bought for what the last resort fails at.
            tried[:, step.tasks] = True
        return True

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


def _next_step(costs: Array) -> _Step | None:
    """From costs (routes, batch, E), a route and the tasks for which it is the cheapest."""
    if not (hopeful := costs.min(axis=0, initial=np.inf) < np.inf).any():
        return None
    # Routes go in the ladder's order, so that each is tried on many tasks at once.
    cheapest = costs.argmin(axis=0)
    index = int(cheapest[hopeful].min())
    return _Step(index, hopeful & (cheapest == index))
