"""Direct with as many digits as each problem turns out to need.

Compiled fixed point is fast. gmpy2 is slow, but it needs no compiler and has any range.
"""

from functools import partial
from math import ceil, log2, log10

import gmpy2
import numpy as np

from rbfra._types import Array
from rbfra.auto import costs
from rbfra.auto.flat_limit import Found, depths_needed, direct_at_any_epsilon
from rbfra.auto.results import MAX_CONDITIONS, Results
from rbfra.compiled.account import Code, code_in
from rbfra.compiled.fixed import LIMB_BITS, TILE, precision_bits
from rbfra.lazy import import_whole
from rbfra.methods.method import MAX_DIGITS, Cause
from rbfra.problems.flatness import predicted_log_condition, top_degree
from rbfra.problems.limit_kernel import LimitKernel
from rbfra.problems.problem import Problem
from rbfra.solvers.choice import MAX_MULTIPRECISION_SIZE
from rbfra.solvers.dense import DenseEngine
from rbfra.solvers.estimate import (
    GMPY2_PROBES,
    Estimator,
    estimated_direct,
    max_norms,
    relative_error,
)
from rbfra.solvers.expansion import DenseExpansion
from rbfra.solvers.meter import Meter

# The limits of one solve and its evaluation, as the manual states them: ten minutes and 2 GB.
MAX_MICROSECONDS, MAX_BYTES = 6e8, 2**31
_TILE_BITS = TILE * LIMB_BITS
# Up to this order exact ranks cost less than a solve with too few limbs.
_RANKS_FIRST = 100

FIXED_POINT_CODE = code_in("rbfra.compiled.fixed.cholesky")


def _subtracted_bits(problem: Problem) -> int:
    return 0 if problem.subtracted is None else 53 * problem.subtracted.shape[1]


class FixedPointRoute:
    def cost(self, results: Results, compiled: bool) -> Array:
        problem = results.problem
        if not compiled or problem.sources.count > MAX_CONDITIONS:
            return np.array(np.inf)
        solves, epsilons = depths_needed(results)
        microseconds = solves * FixedPointSolver(problem).microseconds(epsilons, results.tol)
        microseconds += solves * costs.FIXED_POINT_CALL / problem.batch
        return np.where(results.scaled < 2.0**20, microseconds, np.inf)

    def code(self, results: Results, problem_index: Array, at: Array) -> Code:
        return FIXED_POINT_CODE

    def attempt(self, results: Results, problem_index: Array, at: Array, *, compiled: bool) -> None:
        problem = results.problem
        ranks_first = problem.size <= _RANKS_FIRST and problem.solutions is None
        direct_at_any_epsilon(results, FixedPointSolver(problem), problem_index, at, ranks_first)


def _tiles_for(bits: Array) -> Array:
    return np.maximum(np.ceil((np.minimum(bits, 1e6) - precision_bits(0)) / _TILE_BITS), 2).astype(
        int
    )


class FixedPointSolver:
    """Learns from each solve how much worse than predicted its problem is."""

    takes_zero, attempts = False, 8
    limit: LimitKernel | None = None  # what stands in for the kernel

    def __init__(self, problem: Problem, inverse_diagonal: bool = False) -> None:
        self._problem, self._inverse_diagonal = problem, inverse_diagonal
        self._degree = top_degree(problem)
        self._extra_degrees = np.zeros(problem.batch)
        # Irregular nodes cost about this many bits more than the model's.
        self._excess = np.full(problem.batch, 1.5 * self._degree)
        self._lift = np.zeros(problem.batch)

    def expect_degrees(self, problem_index: Array, degrees: Array) -> None:
        self._extra_degrees[problem_index] = np.maximum(degrees - self._degree, 0)
        self._excess[problem_index] = np.minimum(self._excess[problem_index], 4 * self._degree)

    def likely_loss(self, epsilons: Array) -> Array:
        """The bits that conditioning takes, for scaled ε of shape (batch, E)."""
        modelled = np.maximum(predicted_log_condition(self._problem, epsilons), 0) / log10(2)
        per_degree = 2 * np.maximum(1 - np.log2(epsilons), 0)
        return modelled + self._extra_degrees[:, None] * per_degree + self._excess[:, None]

    def spare_bits(self, tol: float) -> float:
        """Beyond log₂ cond A: for `tol`, the estimate's margin and the Lebesgue constant."""
        amplification = 1.5 * self._degree if self._problem.data is not None else 0
        return 32 - log2(tol) + amplification + _subtracted_bits(self._problem)

    def microseconds(self, epsilons: Array, tol: float) -> Array:
        tiles = _tiles_for(self.likely_loss(epsilons) + self.spare_bits(tol))
        return costs.fixed_point(
            self._problem, tiles, 2 * self._problem.size * self._inverse_diagonal
        )

    def _losses(self, problem_index: Array, epsilons: Array) -> Array:
        # A problem occurs once for each of its ε.
        ranks = np.arange(len(problem_index)) - np.searchsorted(problem_index, problem_index)
        grid = np.ones((self._problem.batch, ranks.max() + 1))
        grid[problem_index, ranks] = epsilons
        return self.likely_loss(grid)[problem_index, ranks]

    def __call__(self, problem_index: Array, epsilons: Array, tol: float) -> Found:
        """Solve, and repeat with more bits until the estimate meets `tol`.

        The bits are log₂ cond A, plus `spare_bits`, plus a *lift* that starts at 0. A stencil's
        right-hand side is divided by 2^lift, so that large weights do not overflow. Data are
        instead given so many more bits.
        """
        sample_fixed_point = import_whole("rbfra.solvers.fixed_point").sample_fixed_point
        problem, count = self._problem, len(problem_index)
        values = np.full((count, *problem.sample_shape), np.nan)
        absolute, logs, digits = values.copy(), np.zeros(count), np.zeros(count, int)
        expansions = np.full(count, None)
        predicted, spare = self._losses(problem_index, epsilons), self.spare_bits(tol)
        losses, lifts, tasks = predicted.copy(), self._lift[problem_index], np.arange(count)
        for _ in range(self.attempts):
            tiles = _tiles_for(losses[tasks] + spare + lifts[tasks])
            tasks, tiles = (array[self._affordable(tiles)] for array in (tasks, tiles))
            if not len(tasks):
                break
            bits = precision_bits(0) + _TILE_BITS * tiles
            if problem.data is None:  # The weights must stay below the integer limb's 2²².
                shifts = -4 - lifts[tasks]
            else:  # The coefficients likewise, so the data keep only the bits that they need.
                shifts = np.minimum(np.ceil(spare + 14) + lifts[tasks] - bits, 0)
            found = sample_fixed_point(
                problem,
                problem_index[tasks],
                epsilons[tasks],
                tiles,
                shifts,
                self._inverse_diagonal,
                self.limit,
            )
            errors = relative_error(problem, found.values, found.absolute)
            done = tasks[met := errors <= tol]
            values[done], absolute[done] = found.values[met], found.absolute[met]
            expansions[done] = found.expansions[met]
            logs[done], digits[done] = found.log_determinant[met], bits[met] * log10(2)
            self._lift[problem_index[done]] = lifts[done]
            self._excess[problem_index[done]] += np.maximum(
                found.lost_bits[met] - predicted[done], 0
            )

            room = bits - spare - lifts[tasks]
            overflowed = np.isnan(found.values).any(axis=(1, 2))
            wanting = np.where(overflowed, _TILE_BITS + lifts[tasks], np.log2(errors / tol) + 10)
            wanting = LIMB_BITS * np.ceil(wanting / LIMB_BITS)  # so that tasks stay together
            enough = found.lost_bits <= room
            lifted = enough & (overflowed == (problem.data is None))
            measured = np.where(np.isnan(found.lost_bits), room + bits / 4, found.lost_bits)
            losses[tasks] = np.where(enough & ~lifted, room + wanting, measured)
            lifts[tasks] += lifted * wanting
            tasks = tasks[~met]
        return Found(values, absolute, logs, np.log(max_norms(problem, values)), digits, expansions)

    def _affordable(self, tiles: Array) -> Array:
        size, extra = self._problem.size, self._problem.sources.count * self._inverse_diagonal
        numbers = size * (size / 2 + extra + 2 * self._problem.sample_shape[1])
        fits = 8 * TILE * tiles * numbers <= MAX_BYTES
        return fits & (costs.fixed_point(self._problem, tiles, 2 * extra) <= MAX_MICROSECONDS)


class MultiprecisionRoute:
    def cost(self, results: Results, compiled: bool) -> Array:
        """Where compiled code is allowed this is the last resort, whatever it costs."""
        if results.problem.size > MAX_MULTIPRECISION_SIZE:
            return np.array(np.inf)
        return np.array(
            1e30 if compiled else costs.GMPY2_CALL + costs.multiprecision(results.problem, 100)
        )

    def code(self, results: Results, problem_index: Array, at: Array) -> None:
        return None

    def attempt(self, results: Results, problem_index: Array, at: Array, *, compiled: bool) -> None:
        beyond = np.isinf(results.scaled[problem_index, at])
        if (targets := results.problem.targets) is not None:
            beyond |= np.isinf(targets.points[problem_index]).any(axis=(1, 2))
        results.best.cause[problem_index[beyond], at[beyond]] = Cause.OVERFLOW
        solver = GmpySolver(results.problem, meter=results.meter)
        direct_at_any_epsilon(
            results, solver, problem_index[~beyond], at[~beyond], ranks_first=True
        )


class GmpySolver:
    """Remembers how much worse than predicted each problem is, to start its next solve right.

    No number of digits brings the `estimate` below `least_error`, so none is asked for.
    """

    takes_zero = True

    def __init__(
        self,
        problem: Problem,
        estimate: Estimator = estimated_direct,
        least_error: float = 2e-16,
        meter: Meter | None = None,
    ) -> None:
        self._meter = meter or Meter(problem)
        self._estimate, self._least_error = estimate, least_error
        self._problem, self._excess = problem, np.full(problem.batch, 1.1)

    def expect_degrees(self, problem_index: Array, degrees: Array) -> None:
        generic = max(top_degree(self._problem), 1)
        self._excess[problem_index] = 1.1 * np.maximum(degrees / generic, 1)

    def __call__(self, problem_index: Array, epsilons: Array, tol: float) -> Found:
        shape = len(problem_index), *self._problem.sample_shape
        values = np.full(shape, np.nan)
        norms = max_norms(self._problem, values)
        logs, digits = np.zeros(len(values)), np.zeros(len(values), int)
        found = Found(values, values.copy(), logs, norms, digits, np.full(len(values), None))
        for task, (member, epsilon) in enumerate(zip(problem_index, epsilons, strict=True)):
            if solved := self._solve(member, epsilon, max(tol / 100, self._least_error)):
                for whole, part in zip(found, solved, strict=True):
                    whole[task] = part
        return found

    def _solve(self, member: int, epsilon: float, tol: float) -> tuple[object, ...] | None:
        """The fields of `Found`, or None if the work limit comes first."""
        problem, epsilons = self._problem.take(np.array([member])), np.array([epsilon])
        predicted = max(float(predicted_log_condition(problem, epsilons[None])[0, 0]), 1.0)
        spare = 20 - log10(tol) + _subtracted_bits(problem) * log10(2)
        digits = self._excess[member] * predicted + spare
        # Rounding up lets pieces of one list of targets share their solves.
        while (digits := 20 * ceil(digits / 20)) <= MAX_DIGITS:
            rows = problem.sample_shape[0] if problem.interpolates else 1
            evaluating = costs.GMPY2_CALL + rows * costs.gmpy2_row(problem, digits)
            self._meter.charge(evaluating, costs.gmpy2_solve(problem, digits), (epsilon, digits))
            if costs.multiprecision(problem, digits) > MAX_MICROSECONDS:
                break
            engine = DenseEngine(digits)
            found = self._estimate(problem, engine, np.zeros(1, int), epsilons, GMPY2_PROBES)
            if found.error[0] <= tol:
                self._excess[member] = max(self._excess[member], (digits - spare - 20) / predicted)
                sizes = max_norms(problem, found.unrounded[0])
                absolute = _spread(problem, found.error[0] * sizes.astype(float), found.absolute[0])
                logs = [float(gmpy2.log(size)) for size in sizes]
                expansion = partial(DenseExpansion.in_gmpy2, problem, float(epsilon), digits)
                return found.values[0], absolute, found.log_determinant[0], logs, digits, expansion
            digits = 2 * digits if found.error[0] >= 1 else digits + 20
        return None


def _spread(problem: Problem, by_part: Array, by_column: Array) -> Array:
    """An error for each entry. A stencil's two kinds of weights each have their own."""
    if problem.data is not None:
        return by_column
    return np.repeat(by_part, [count for _, count in problem.sources.runs])[:, None]
