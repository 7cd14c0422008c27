"""Direct in compiled fixed point, with as many limbs as each problem turns out to need."""

from math import log2, log10

import numpy as np

from rbfra._types import Array
from rbfra.compiled.fixed import LIMB_BITS, TILE, precision_bits
from rbfra.methods.auto.climb import MAX_CONDITIONS, Climb, target_count
from rbfra.methods.auto.flat_limit import Found, depths_needed, direct_at_any_epsilon
from rbfra.problems.flatness import predicted_log_condition, top_degree
from rbfra.problems.limit_kernel import LimitKernel
from rbfra.problems.problem import Problem
from rbfra.sampling.estimate import max_norms, relative_error

# The limits of one solve and its evaluation.
MAX_MICROSECONDS, MAX_BYTES = 6e8, 2**31
_TILE_BITS = TILE * LIMB_BITS
OVERHEAD = 4500  # microseconds for each call
# Up to this order exact ranks cost less than a solve with too few limbs.
_RANKS_FIRST = 100


def _microseconds(problem: Problem, tiles: Array, extra_rows: int = 0) -> Array:
    size, rows = problem.size, target_count(problem)
    product = 4.7e-4 * tiles * (tiles + 1)
    # Leading zeros save about a third of the elimination.
    summed = size**2 * (size + extra_rows) / 8 + size * (size + rows) * (
        problem.sample_shape[1] + 2
    )
    entries = size * (size / 2 + rows) * 9
    return 1.25 * summed * product + 2 * entries * (product + 0.012)


class FixedPoint:
    def cost(self, climb: Climb) -> Array:
        problem = climb.problem
        if not climb.compiles or problem.sources.count > MAX_CONDITIONS:
            return np.array(np.inf)
        solves, epsilons = depths_needed(climb)
        microseconds = solves * FixedPointSolver(problem).microseconds(epsilons, climb.tol)
        microseconds += solves * OVERHEAD / problem.batch
        return np.where(climb.scaled < 2.0**20, microseconds, np.inf)

    def attempt(self, climb: Climb, members: Array, at: Array) -> None:
        problem = climb.problem
        ranks_first = problem.size <= _RANKS_FIRST and problem.memo is None
        direct_at_any_epsilon(climb, FixedPointSolver(problem), members, at, ranks_first)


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

    def expect_degrees(self, members: Array, degrees: Array) -> None:
        self._extra_degrees[members] = np.maximum(degrees - self._degree, 0)
        self._excess[members] = np.minimum(self._excess[members], 4 * self._degree)

    def likely_loss(self, epsilons: Array) -> Array:
        """The bits that conditioning takes, for scaled ε of shape (batch, E)."""
        modelled = np.maximum(predicted_log_condition(self._problem, epsilons), 0) / log10(2)
        per_degree = 2 * np.maximum(1 - np.log2(epsilons), 0)
        return modelled + self._extra_degrees[:, None] * per_degree + self._excess[:, None]

    def spare_bits(self, tol: float) -> float:
        """The result's own, the estimate's margins, and for data their amplification."""
        return 32 - log2(tol) + (1.5 * self._degree if self._problem.data is not None else 0)

    def microseconds(self, epsilons: Array, tol: float) -> Array:
        tiles = _tiles_for(self.likely_loss(epsilons) + self.spare_bits(tol))
        return _microseconds(self._problem, tiles, 2 * self._problem.size * self._inverse_diagonal)

    def _losses(self, members: Array, epsilons: Array) -> Array:
        # A problem occurs once for each of its ε.
        ranks = np.arange(len(members)) - np.searchsorted(members, members)
        grid = np.ones((self._problem.batch, ranks.max() + 1))
        grid[members, ranks] = epsilons
        return self.likely_loss(grid)[members, ranks]

    def __call__(self, members: Array, epsilons: Array, tol: float) -> Found:
        """The precision covers the conditioning's loss, the spare bits, and a lift.

        The lift gives stencils room for large weights, and gives data more bits of their own.
        """
        from rbfra.sampling.wide import sample_wide

        problem, count = self._problem, len(members)
        values = np.full((count, *problem.sample_shape), np.nan)
        absolute, logs, digits = values.copy(), np.zeros(count), np.zeros(count, int)
        predicted, spare = self._losses(members, epsilons), self.spare_bits(tol)
        losses, lifts, tasks = predicted.copy(), self._lift[members], np.arange(count)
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
            found = sample_wide(
                problem,
                members[tasks],
                epsilons[tasks],
                tiles,
                shifts,
                self._inverse_diagonal,
                self.limit,
            )
            errors = relative_error(problem, found.values, found.absolute)
            done = tasks[met := errors <= tol]
            values[done], absolute[done] = found.values[met], found.absolute[met]
            logs[done], digits[done] = found.log_determinant[met], bits[met] * log10(2)
            self._lift[members[done]] = lifts[done]
            self._excess[members[done]] += np.maximum(found.lost_bits[met] - predicted[done], 0)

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
        return Found(values, absolute, logs, np.log(max_norms(problem, values)), digits)

    def _affordable(self, tiles: Array) -> Array:
        size, extra = self._problem.size, self._problem.sources.count * self._inverse_diagonal
        numbers = size * (size / 2 + extra + 2 * self._problem.sample_shape[1])
        fits = 8 * TILE * tiles * numbers <= MAX_BYTES
        return fits & (_microseconds(self._problem, tiles, 2 * extra) <= MAX_MICROSECONDS)
