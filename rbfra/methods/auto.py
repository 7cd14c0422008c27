"""The default method: climb from cheap routes to costly ones until the estimate meets `tol`."""

from dataclasses import dataclass, field
from math import log10

import numpy as np

from rbfra._types import Array
from rbfra.methods.adaptive import Outcome, adaptive_direct
from rbfra.methods.checked_contour import USABLE_FRACTION, checked_contour
from rbfra.methods.estimate import estimated_direct
from rbfra.methods.method import FlatLimitError, Method, Result
from rbfra.methods.radius import SINGULARITY_MARGIN, shrink_for_targets
from rbfra.problems.flatness import predicted_log_condition, radius_for_condition, top_degree
from rbfra.problems.problem import Problem
from rbfra.sampling.choice import (
    MAX_COMPILED_SIZE,
    MAX_MULTIPRECISION_SIZE,
    choose_engine,
    direct_engine,
)
from rbfra.sampling.engine import DOUBLE, DOUBLE_DOUBLE

# Contours in double-double, as (solves, digits kept in hand against a hopeful prediction).
# More solves allow a wider contour, on which the samples are more accurate.
_CONTOURS = ((8, 2.5), (16, 6.0), (32, 10.0))
# With more ε than this, one contour is cheaper than Direct in double-double at each.
_MANY = 24
_REMEMBERED_STENCILS = 20_000


@dataclass(frozen=True)
class Auto(Method):
    tol: float
    # The stencils of a grid repeat, and they are the ones that need multiprecision.
    _stencils: dict[bytes, Outcome | None] = field(default_factory=dict, compare=False, repr=False)

    def solves_per_problem(self, epsilons: int) -> int:
        return 32 + 4 * epsilons

    def approximate(self, problem: Problem, epsilons: Array) -> Result:
        climb = _Climb(problem, problem.scaled(epsilons), self.tol)
        climb.direct(DOUBLE)
        if climb.pending.any():
            climb.beyond_double(self._stencils)
        return climb.result


class _Climb:
    """The best value so far for each problem and ε. Every route takes only what is pending."""

    def __init__(self, problem: Problem, scaled: Array, tol: float) -> None:
        self.problem, self.scaled, self.tol = problem, scaled, tol
        self.result = Result.empty(problem, scaled.shape[1])
        self.result.error[...] = np.inf
        self.pending = np.ones(scaled.shape, bool)
        self.log_condition = predicted_log_condition(problem, scaled)

    def beyond_double(self, known: dict[bytes, Outcome | None]) -> None:
        size = self.problem.size
        contours = size <= MAX_MULTIPRECISION_SIZE and self.problem.smoothing is None
        many = self.pending.sum(axis=1).max() > _MANY
        if contours:
            self.contour(DOUBLE, 32, 2.5)
        if size <= MAX_COMPILED_SIZE and not many:
            self.direct(DOUBLE_DOUBLE)
        for solves, spare_digits in _CONTOURS if contours else ():
            self.contour(DOUBLE_DOUBLE, solves, spare_digits)
        if size <= MAX_COMPILED_SIZE and many:
            self.direct(DOUBLE_DOUBLE)
        self.multiprecision(known)
        # Past every limit, a doubtful value with a warning is what is left to give.
        self.pending &= np.isinf(self.result.error)
        self.log_condition[...] = 0
        self.direct(DOUBLE)

    def _offer(
        self, where: tuple[Array, Array], values: Array, error: Array, method: str, digits: int
    ) -> None:
        better = (error <= self.result.error[where]) & np.isfinite(values).all(axis=(1, 2))
        if not better.all():
            where, values, error = (
                (where[0][better], where[1][better]),
                values[better],
                error[better],
            )
        self.result.record(where, values, method, digits, error)
        self.pending[where] = error > self.tol

    def direct(self, digits: int) -> None:
        # Smooth data can come out right at a condition number near 1 / roundoff, but not beyond.
        members, at = np.nonzero(self.pending & (self.log_condition < digits - 3))
        if len(members):
            engine = direct_engine(self.problem, digits, diagnose=True)
            found = estimated_direct(self.problem, engine, members, self.scaled[members, at])
            self._offer((members, at), found.values, found.error, "direct", digits)

    def contour(self, digits: int, solves: int, spare_digits: float) -> None:
        if not self.pending.any():
            return
        radii, promising = self._plan_contour(digits, solves, spare_digits)
        inside = self.pending & (self.scaled**2 <= USABLE_FRACTION * radii[:, None] ** 2)
        members = np.flatnonzero(promising & inside.any(axis=1))
        if len(members):
            part = self.problem.take(members)
            engine = choose_engine(part, digits, diagnose=True)
            values, error = checked_contour(
                part, engine, solves, radii[members], self.scaled[members]
            )
            index, at = np.nonzero(inside[members])
            self._offer((members[index], at), values[index, at], error[index, at], "ra", digits)

    def _plan_contour(self, digits: int, solves: int, spare_digits: float) -> tuple[Array, Array]:
        """The smallest radius whose samples should meet `tol`, and whether it is worth a try."""
        problem = self.problem
        affordable = digits + log10(self.tol)
        wanted = radius_for_condition(problem, affordable - spare_digits)
        # Beyond this the kernel's singularities, or the Gaussian's growth, spoil the fit.
        extent = (
            np.sqrt(max(top_degree(problem), 1)) if problem.kernel.entire else SINGULARITY_MARGIN
        )
        widest = extent * shrink_for_targets(problem) / problem.diameter
        radii = np.minimum(wanted, widest)
        log_condition = predicted_log_condition(problem, radii[:, None])[:, 0]
        if digits == DOUBLE:
            return radii, log_condition < affordable - 1.5
        # Smooth data gains a few digits on both counts.
        bonus = 3 if problem.interpolates else 0
        converges = (radii / widest) ** (4 * solves) < self.tol * 10 ** (bonus + 2)
        return radii, (converges | (solves == _CONTOURS[-1][0])) & (
            log_condition < affordable + bonus
        )

    def multiprecision(self, known: dict[bytes, Outcome | None]) -> None:
        for member, at in zip(*np.nonzero(self.pending), strict=True):
            part, epsilon = self.problem.take(np.array([member])), float(self.scaled[member, at])
            key = _stencil_key(part, epsilon)
            try:
                outcome = known[key] if key in known else adaptive_direct(part, epsilon, self.tol)
            except FlatLimitError:
                raise FlatLimitError(int(member)) from None
            if key is not None and len(known) < _REMEMBERED_STENCILS:
                known[key] = outcome
            if outcome is not None:
                where, error = (np.array([member]), np.array([at])), np.array([outcome.error])
                self._offer(where, outcome.values[None], error, "direct", outcome.digits)


def _stencil_key(problem: Problem, epsilon: float) -> bytes | None:
    """Equal for stencils that are exact translates. None for any other kind of problem."""
    if problem.data is not None or problem.targets is None:
        return None
    nodes, center = problem.sources.points, problem.targets.points
    offsets = nodes - center
    # Knuth's two-sum gives what the subtraction rounded away.
    part = offsets - nodes
    lost = (nodes - (offsets - part)) - (center + part)
    return np.concatenate([offsets, lost, epsilon, problem.exponent], axis=None).tobytes()
