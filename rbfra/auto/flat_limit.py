"""Direct at any ε ≥ 0, for a solver that finds the precision it needs.

The eigenvalues of A fall in groups like 1, ε², ε⁴, …, one for each polynomial degree. So A(0) is
singular, and a solve at small ε needs about 2k·log₁₀(1/ε) digits for top degree k. Zero and tiny ε
are therefore reached by extrapolation in z = ε², from a few solves at ε = 2^-depth.

A pole near 0 can make values seem to settle, or to diverge, and then change again at far smaller ε.
Poles are zeros of det A. So the solves go deeper until det A falls like zᵐ, where m is the order of
its zero at z = 0: then no other zero is left on the way there.
"""

from math import log
from typing import NamedTuple, Protocol

import numpy as np

from rbfra._types import Array
from rbfra.auto.results import Results
from rbfra.methods.method import Cause, FlatLimitError
from rbfra.problems.exact_ranks import exact_orders
from rbfra.problems.flatness import always_converges, generic_order
from rbfra.solvers.estimate import largest_error, relative_error

# Each stage solves at ε = 2^-depth. The first pays only where digits cost more than solves do.
_SHALLOW = (10, 12, 14, 16)
_STAGES = tuple((depth, depth + 4) for depth in (24, 48, 96, 192, 384, 768))
_SHALLOW_FROM = 120  # equations
# Below this scaled ε, z is within rounding of 0, and one solve costs more than that stage.
EXTRAPOLATED_BELOW = 2.0**-25
# Otherwise the first has one solve just deep enough for a usual `tol`, and a cheap one for a slope.
_TWO_SOLVES, _TWO_SOLVES_FROM_TOL = (12, 23), 1e-11
# On degenerate nodes a diverging term can start as small as the rounding in the data.
_DEEP = 48
# A term that diverges changes the extrapolation by only 2% of itself, and may still be small. So
# on such nodes the values must settle this well, however loose `tol` is.
_SETTLED = 1e-10
# How far log₄ det A may be from its final rate of fall, for each unit of depth up to four.
_RATE_TOLERANCE = 0.02


class Found(NamedTuple):
    values: Array  # (T, rows, columns): NaN if there is none, and infinite beyond double's range
    absolute: Array  # like the values
    log_determinant: Array  # (T,)
    log_norms: Array  # (T, parts): of `max_norms`, which the values' range does not limit
    digits: Array  # (T,)
    expansions: Array  # (T,): for a single interpolant, what makes an `Expansion` of the solve

    def of(self, tasks: Array) -> "Found":
        return Found(*(part[tasks] for part in self))


class Solver(Protocol):
    takes_zero: bool  # whether it solves at ε = 0 itself, where smoothing makes A(0) regular

    def __call__(self, problem_index: Array, epsilons: Array, tol: float) -> Found:
        """At scaled ε."""

    def expect_degrees(self, problem_index: Array, degrees: Array) -> None:
        """These problems need polynomials up to these degrees."""


def depths_needed(results: Results) -> tuple[Array, Array]:
    """For a cost model: how many solves each task is likely to take, and at what scaled ε."""
    flat = results.scaled < _worth_extrapolating(results.problem.size >= _SHALLOW_FROM)
    depths = _stages(results)[0][:3]
    return np.where(flat, len(depths), 1), np.where(flat, 2.0 ** -depths[-1], results.scaled)


def _stages(results: Results) -> tuple[tuple[int, ...], ...]:
    if results.problem.subtracted is not None:
        # Digits beyond double's need a z that is far below double's roundoff.
        return _STAGES[1:]
    if results.problem.size >= _SHALLOW_FROM:
        return _SHALLOW, *_STAGES
    return (_TWO_SOLVES, *_STAGES) if results.tol >= _TWO_SOLVES_FROM_TOL else _STAGES


def _worth_extrapolating(shallow: bool) -> float:
    """The scaled ε whose own solve costs as much as a first stage."""
    return EXTRAPOLATED_BELOW if shallow else 2.0**-44


def direct_at_any_epsilon(
    results: Results, solver: Solver, problem_index: Array, at: Array, ranks_first: bool = False
) -> None:
    problem, epsilons = results.problem, results.scaled[problem_index, at]
    flat = epsilons < _worth_extrapolating(problem.size >= _SHALLOW_FROM)
    regular = np.zeros(len(problem_index), bool)
    if problem.smoothing is not None and solver.takes_zero:
        regular = problem.smoothing[problem_index].all(axis=1) & (epsilons == 0)
    if (flat := flat & ~regular).any():
        _Descent(results, solver, problem_index[flat], at[flat], ranks_first).run()
    if (rest := results.pending[problem_index, at] & ((epsilons > 0) | regular)).any():
        found = solver(problem_index[rest], epsilons[rest], results.tol / 2)
        update_direct(results, problem_index[rest], at[rest], found)


def update_direct(results: Results, problem_index: Array, at: Array, found: Found) -> None:
    overflows = np.isinf(found.values).any(axis=(1, 2))
    results.best.cause[problem_index[overflows], at[overflows]] = Cause.OVERFLOW
    error = relative_error(results.problem, found.values, found.absolute)
    largest = largest_error(found.values, found.absolute)
    results.update((problem_index, at), found.values, error, largest, "direct", found.digits)


def _neville(places: list[float], wanted: Array, solves: list[Found]) -> Found:
    """The polynomial through the values at z = `places`, at z = `wanted`, and its error."""
    table = [found.values for found in solves]
    for width in range(1, len(places)):
        steps = [
            (table[i + 1] - table[i])
            * ((places[i + width] - wanted) / (places[i] - places[i + width]))
            for i in range(len(table) - 1)
        ]
        table = [value + step for value, step in zip(table[1:], steps, strict=True)]
    # The last step is the error of the order below. The deepest solve has most of the weight.
    noise = solves[-1].absolute + sum(found.absolute for found in solves) / 5
    return solves[-1]._replace(values=table[0], absolute=5 * np.abs(steps[0]) + noise)


class _Descent:
    """Tasks go down the stages together. `tasks` are indices into those given."""

    def __init__(
        self, results: Results, solver: Solver, problem_index: Array, at: Array, ranks_first: bool
    ) -> None:
        self._results, self._solver = results, solver
        self._problem_index, self._at = problem_index, at
        problem, self._epsilons = results.problem, results.scaled[problem_index, at]
        # The kernel must be flat as far out as the targets, and not just across the nodes.
        self._far = np.zeros(len(problem_index), int)
        if problem.interpolates:
            self._far = np.maximum(problem.log_span[problem_index] / log(2) - 2, 0).astype(int)
        self._orders = np.full(len(problem_index), generic_order(problem))
        self._ranked, self._may_diverge = np.zeros((2, len(problem_index)), bool)
        self._open = np.ones(len(problem_index), bool)
        if ranks_first or problem.smoothing is not None:
            self._rank(np.arange(len(problem_index)))

    def _rank(self, tasks: Array) -> None:
        if not len(tasks := tasks[~self._ranked[tasks]]):
            return
        problem = self._results.problem
        problem_index, places = np.unique(self._problem_index[tasks], return_inverse=True)
        orders, degrees = exact_orders(problem.take(problem_index))
        self._solver.expect_degrees(problem_index, degrees)
        if problem.smoothing is not None:
            self._may_diverge[tasks] = True
        elif not always_converges(problem):
            self._may_diverge[tasks] = orders[places] != self._orders[tasks]
        self._orders[tasks], self._ranked[tasks] = orders[places], True

    def run(self) -> None:
        for depths in _stages(self._results):
            self._open &= self._results.pending[self._problem_index, self._at]
            self._open &= np.ldexp(1.0, -self._far - depths[-1]) > self._epsilons
            tasks = np.flatnonzero(self._open & (~self._may_diverge | (depths[0] >= _DEEP)))
            self._stage(tasks, depths)

    def _stage(self, tasks: Array, depths: tuple[int, ...]) -> None:
        results, history = self._results, list[Found]()
        for index, depth in enumerate(depths):
            if not len(tasks):
                return
            epsilons = np.ldexp(1.0, -self._far[tasks] - depth)
            tol = min(results.tol, _SETTLED) if self._may_diverge[tasks].any() else results.tol
            found = self._solver(self._problem_index[tasks], epsilons, max(tol / 100, 4e-16))
            history.append(found)
            going = np.asarray(~np.isnan(found.values).any(axis=(1, 2)))
            self._open[tasks[~going]] = False
            if index:
                gap = depth - depths[index - 1]
                fall = (history[-2].log_determinant - found.log_determinant) / log(4)
                slack = _RATE_TOLERANCE * min(gap, 4)
                self._rank(tasks[going & (np.abs(fall - gap * self._orders[tasks]) > slack)])
                going &= np.abs(fall - gap * self._orders[tasks]) <= slack
                going &= ~self._may_diverge[tasks] | (depths[0] >= _DEEP)
            tasks = tasks[going]
            history = [earlier.of(going) for earlier in history]
            if index >= (2 if depths is _SHALLOW else 1) and len(tasks):
                going = self._conclude(tasks, depths[: index + 1], history)
                tasks = tasks[going]
                history = [earlier.of(going) for earlier in history]

    def _conclude(self, tasks: Array, depths: tuple[int, ...], history: list[Found]) -> Array:
        """Extrapolate, and return which tasks are still unsettled."""
        results, problem_index, at = self._results, self._problem_index[tasks], self._at[tasks]
        places = [4.0 ** (depths[-1] - depth) for depth in depths]
        wanted = np.ldexp(self._epsilons[tasks], self._far[tasks] + depths[-1])[:, None, None] ** 2
        found = _neville(places, wanted, history)
        errors = relative_error(results.problem, found.values, found.absolute)
        sound = ~(self._may_diverge[tasks] & (errors > _SETTLED) & (errors <= results.tol))
        if sound.any():
            update_direct(results, problem_index[sound], at[sound], found.of(sound))
        unsettled = results.pending[problem_index, at]
        before, after = history[-2].log_norms, history[-1].log_norms
        # Single entries may be noise, or pass through zero, so only a norm's growth counts.
        grows = (after > log(100) + np.maximum(before, log(results.problem.zero))).any(axis=1)
        diverges = unsettled & self._may_diverge[tasks] & grows
        if (flat := diverges & (self._epsilons[tasks] == 0)).any():
            raise FlatLimitError(int(problem_index[flat][0]))
        overflows = ~diverges & np.isinf(history[-1].values).any(axis=(1, 2))
        results.best.cause[problem_index[overflows], at[overflows]] = Cause.OVERFLOW
        self._open[tasks[diverges | overflows]] = False
        return unsettled & self._open[tasks]
