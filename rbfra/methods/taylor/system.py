"""The Taylor route in NumPy, for any task: one solve, then values and errors at any targets.

Let uᵢ be the differences, of degrees pᵢ ≤ p, and v the difference of a target, of degree a, the
grading's anchor. With φ the kernel and d the data,

    Bᵢⱼ = uᵢ uⱼ φ / ε^(pᵢ + pⱼ),    bⱼ = v uⱼ φ / ε^(a + pⱼ),    hᵢ = ε^(p - pᵢ) uᵢ(d),
    result = (a polynomial fit to d, at the target) + ε^(a - p) bᵀ B⁻¹ h.

The differences annihilate all Taylor terms of φ with lower powers of ε, so B and b are finite at ε
= 0. They are computed from `remainders`, which never holds those terms. For a stencil, d is the
identity.

On scattered nodes a = p. On degenerate ones p - a, the *deficit*, can be positive, and the limit is
finite only if the first powers of ε in bᵀ B⁻¹ h vanish. So B, b and h can be expanded in ε, and the
first `terms` powers found one by one. A `shift` of m means: less the first m powers, and divided by
εᵐ.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rbfra._types import Array
from rbfra.double_double import ROUNDOFF, Doubled
from rbfra.methods.taylor.differences import Grading, differences, vandermonde
from rbfra.methods.taylor.elimination import SymmetricSolver
from rbfra.methods.taylor.remainders import level_sizes, power, remainder_matrices, spans
from rbfra.parallel import slices
from rbfra.problems.flatness import always_converges
from rbfra.problems.problem import Problem
from rbfra.solvers.engine import random_columns

# The roundoffs allowed for in each entry.
ENTRY_ROUNDOFFS = 16
# A first-order estimate holds only while rounding changes B⁻¹ by no more than this part of it.
MAX_INVERSE_CHANGE = 0.1
# Compiled code stores a row of every remainder matrix for each target, so it takes them in parts.
TARGETS_PER_SOLVE = 64
# The coefficient of a negative power of ε can be real and yet as small as the data's rounding. So
# when one is taken as zero, its error bound is charged to the result this many times.
_ZERO_MARGIN = 2.0**27


class TaylorValues(NamedTuple):
    values: Array  # (T, rows, columns)
    absolute: Array  # their errors, before the rounding to double; not finite if unknown
    diverges: Array  # (T,): whether a negative power of ε is certainly present
    depth: Array  # (T,): the first degree whose monomials the sources hardly tell apart


class _Order(NamedTuple):
    """One power of ε in B, or all from that power on."""

    shift: int
    epsilons: Array
    matrix: Doubled
    halves: Doubled  # (T, free, sources): the kernel between the differences and the sources
    sizes: Array  # (T, levels)


class System:
    """Everything that does not depend on the targets."""

    def __init__(
        self,
        problem: Problem,
        problem_index: Array,
        epsilons: Array,
        grading: Grading,
        terms: int = 0,
    ) -> None:
        self._problem_index, self._epsilons, self._grading = problem_index, epsilons, grading
        self._found = found = differences(problem, problem_index, grading)
        # Polynomial terms make the fit exact to their degree, and take its differences out of B.
        self._lowest = problem.degree + 1
        self._free = grading.between(self._lowest, grading.top)
        self._degrees = np.array(grading.degrees[self._free], int)
        self._weights, self._norms = found.weights[:, self._free], found.norms[:, self._free]
        identity = np.eye(problem.sources.count)[None]
        self._data = Doubled(identity if problem.data is None else problem.data[problem_index])
        self._fit_sizes = abs(found.full_fit @ self._data).sum(axis=1, keepdims=True)
        self._data_norms = np.sqrt((self._data.high**2).sum(axis=1, keepdims=True))
        if len(self._degrees):
            self._flat = [self._order(problem, m, 0 * epsilons) for m in range(terms)]
            self._rests = [self._order(problem, m, epsilons) for m in range(terms + 1)]
            self._solvers = [SymmetricSolver(o.matrix) for o in self._flat[:1] + self._rests[:1]]
            self._weigh_leak()
            self._solve()

    def _level_of(self, degrees: Array, shift: int) -> Array:
        """The least k for which (εr)²ᵏ survives between differences of `degrees` and each uⱼ."""
        return (degrees + self._degrees + shift + 1) // 2

    def _spare_epsilon(self, degrees: Array, shift: int, epsilons: Array) -> Doubled:
        """ε where pᵢ + pⱼ + shift is odd, and else 1: remainders divide out only even powers."""
        odd = (degrees + self._degrees + shift) % 2 == 1
        return Doubled(np.where(odd, epsilons[:, None, None], 1.0))

    def _order(self, problem: Problem, shift: int, epsilons: Array) -> _Order:
        """Assemble B, less its first `shift` powers of ε."""
        grading, weights, degrees = self._grading, self._weights, self._degrees
        tasks, size, count = weights.shape
        matrix, halves = Doubled.zeros(tasks, size, size), Doubled.zeros(tasks, size, count)
        wanted = self._level_of(degrees[:, None], shift)
        for_halves = self._level_of(np.array(grading.anchor), shift)
        top, bottom = max(wanted.max(), for_halves.max()), min(wanted.min(), for_halves.min())
        for level, kernel in remainder_matrices(
            problem, problem.sources, self._problem_index, epsilons, top, bottom
        ):
            upper, own = np.triu(wanted == level), for_halves == level
            rows, columns = np.flatnonzero(upper.any(axis=1) | own), np.flatnonzero(upper.any(0))
            half = weights[:, rows] @ kernel
            halves[:, own] = half[:, own[rows]]
            block = half @ weights[:, columns].transposed
            i, j = np.nonzero(upper[np.ix_(rows, columns)])
            matrix[:, rows[i], columns[j]] = matrix[:, columns[j], rows[i]] = block[:, i, j]
        span = spans(problem, self._problem_index)[0]
        sizes = level_sizes(problem, problem.sources, self._problem_index, epsilons, span, top)
        matrix *= self._spare_epsilon(degrees[:, None], shift, epsilons)
        return _Order(shift, epsilons, matrix, halves, sizes)

    def _weigh_leak(self) -> None:
        """Add to the entries' relative error what comes from inexact differences.

        A rounded uᵢ gives up to `leak`·‖uᵢ‖ on a monomial, in place of 0. The function uⱼφ is
        nearly a polynomial, with coefficients c. So Bᵢⱼ is off by up to `leak`·‖uᵢ‖·‖c‖₁.
        """
        order, fit = self._rests[0], self._found.full_fit.high
        self._kernel_fits = np.abs(fit @ order.halves.high.swapaxes(1, 2)).sum(axis=1)
        sizes = self._norms * order.sizes[:, self._level_of(np.array(self._grading.anchor), 0)]
        leaked = 2 * self._found.leak * (self._kernel_fits / sizes).max(axis=1)
        self._roundoff = (ENTRY_ROUNDOFFS * (ROUNDOFF + leaked))[:, None, None]

    def _noise(self, order: _Order) -> Array:
        """Bounds on the errors in a matrix's entries."""
        sizes = order.sizes[:, self._level_of(self._degrees[:, None], order.shift)]
        sizes *= self._spare_epsilon(self._degrees[:, None], order.shift, order.epsilons).high
        return self._roundoff * sizes * self._norms[:, :, None] * self._norms[:, None]

    def _orders_for(self, step: int) -> tuple[list[_Order], SymmetricSolver]:
        """The powers of B and the solver for a step: at ε = 0, but the last at the true ε."""
        flat = step < len(self._flat)
        return (self._flat, self._solvers[0]) if flat else (self._rests, self._solvers[-1])

    def _less_earlier(self, right: Doubled, earlier: list[Doubled]) -> Doubled:
        """hₘ - Σ_{k<m} Bₘ₋ₖ xₖ, the right-hand side for the next power xₘ of x = B⁻¹h."""
        step = len(earlier)
        for at, solution in enumerate(earlier):
            right -= self._orders_for(step)[0][step - at].matrix @ solution
        return right

    def _solve(self) -> None:
        """x = B⁻¹h power by power, and bounds on |h - Bx| for the exact B and h."""
        terms, norms = len(self._flat), self._norms[:, :, None]
        lifts = self._grading.top - self._degrees
        on_data = self._weights @ self._data
        leaked = self._found.leak[:, None, None] * self._fit_sizes
        data_noise = ENTRY_ROUNDOFFS * norms * (ROUNDOFF * self._data_norms + leaked)
        powers = [power(Doubled(self._epsilons[:, None]), p) for p in range(lifts.max() + 1)]
        self._solutions: list[Doubled] = []
        self._residuals = []
        for step in range(terms + 1):
            present = lifts == step if step < terms else lifts >= step
            factors = Doubled.joined(powers, 1)[:, np.maximum(lifts - step, 0), None]
            factors = factors.scaled(present[:, None])
            orders, solver = self._orders_for(step)
            right = self._less_earlier(on_data * factors, self._solutions)
            solution, residual = solver.refined(right)
            self._solutions.append(solution)
            for at, earlier in enumerate(self._solutions):
                residual += self._noise(orders[step - at]) @ abs(earlier)
            self._residuals.append(residual + data_noise * factors.high)
        sensitivity = np.zeros(len(self._problem_index))
        for order, solver in zip(self._flat[:1] + self._rests[:1], self._solvers, strict=True):
            noise = self._noise(order).diagonal(axis1=1, axis2=2)
            sensitivity += (noise * solver.inverse_diagonal).sum(axis=1)
            sensitivity += solver.defect(random_columns(len(lifts), 2))
        self._trusted = sensitivity < MAX_INVERSE_CHANGE

    def at_targets(self, problem: Problem) -> TaylorValues:
        """`problem` is the one that the system was made from, but for its targets."""
        assert problem.targets is not None
        found, problem_index = self._found, self._problem_index
        wanted = vandermonde(problem, problem.targets, problem_index, self._grading.anchor)
        formula = wanted @ found.fit
        norms = np.sqrt((formula.high**2).sum(axis=2, keepdims=True))
        leak = abs(wanted - formula @ found.vandermonde).max(axis=2, keepdims=True, initial=0)
        leak += ROUNDOFF * norms * abs(found.vandermonde).max(axis=(1, 2), initial=0)[:, None, None]
        values = formula @ self._data
        absolute = ENTRY_ROUNDOFFS * (ROUNDOFF * norms * self._data_norms + leak * self._fit_sizes)
        diverges = np.zeros(len(problem_index), bool)
        if len(self._degrees):
            powers = self._powers(lambda order: self._target_rows(problem, order, formula, leak))
            for exponent, (term, error) in enumerate(powers, -self._grading.deficit):
                if exponent < len(powers) - 1 - self._grading.deficit:
                    possible = exponent % 2 == 0 and not always_converges(problem)
                    present = (abs(term) > error) & possible
                    diverges |= present.any(axis=(1, 2)) & self._trusted
                    # What rounding alone can explain is taken as the zero of an exact cancellation.
                    absolute += np.where(present, 0, error * (_ZERO_MARGIN if possible else 1))
                    term, error = term.scaled(present), error * present
                factor = power(Doubled(self._epsilons[:, None, None]).reciprocal(), -exponent)
                factor = factor.map(lambda word: np.where(error == 0, 0, word))  # noqa: B023
                values, absolute = values + term * factor, absolute + error * factor.high
            absolute[~self._trusted] = np.inf
        if problem.data is None:
            return TaylorValues(
                values.high.swapaxes(1, 2), absolute.swapaxes(1, 2), diverges, found.depth
            )
        return TaylorValues(values.high, absolute, diverges, found.depth)

    def _target_rows(
        self, problem: Problem, order: _Order, formula: Doubled, leak: Array
    ) -> tuple[Doubled, Array]:
        """b, as (T, targets, free), and bounds on its errors."""
        assert problem.targets is not None
        problem_index, anchor = self._problem_index, np.array(self._grading.anchor)
        wanted = self._level_of(anchor, order.shift)
        top, bottom = wanted.max(), wanted.min()
        rows = -(formula @ order.halves.transposed)
        for level, kernel in remainder_matrices(
            problem, problem.targets, problem_index, order.epsilons, top, bottom
        ):
            rows[:, :, wanted == level] += kernel @ self._weights[:, wanted == level].transposed
        span = spans(problem, problem_index)[1]
        own = level_sizes(problem, problem.targets, problem_index, order.epsilons, span, top)
        norms = np.sqrt((formula.high**2).sum(axis=2, keepdims=True))
        sizes = own[:, None, wanted] + norms * order.sizes[:, None, wanted]
        noise = self._roundoff * sizes * self._norms[:, None]
        noise += ENTRY_ROUNDOFFS * leak * self._kernel_fits[:, None]
        spare = self._spare_epsilon(anchor, order.shift, order.epsilons)
        return rows * spare, noise * spare.high

    def _powers(
        self, target_rows: Callable[[_Order], tuple[Doubled, Array]]
    ) -> list[tuple[Doubled, Array]]:
        """The coefficient of each power of ε in bᵀ B⁻¹ h, the last with the rest, and its error.

        To first order the error is |δb|ᵀ|x| + |y|ᵀ|r|, with x = B⁻¹h, its residual r, and the
        adjoint solution y = B⁻¹b.
        """
        flat, rests = ([target_rows(o) for o in orders] for orders in (self._flat, self._rests))
        adjoints: list[Doubled] = []
        powers = []
        for step in range(len(rests)):
            rows = flat if step < len(flat) else rests
            right = self._less_earlier(rows[step][0].transposed, adjoints)
            adjoints.append(self._orders_for(step)[1].roughly(right))
            term, error = Doubled.zeros(), np.zeros(())
            for at in range(step + 1):
                (row, noise), solution = rows[step - at], self._solutions[at]
                term += row @ solution
                error = error + noise @ abs(solution)
                error += abs(adjoints[step - at].transposed) @ self._residuals[at]
            powers.append((term, error))
        return powers


# Few enough for the many temporaries of double-double to stay in the cache.
_ENTRIES_PER_PIECE = 2**15


def uncompiled(
    problem: Problem, problem_index: Array, epsilons: Array, grading: Grading, terms: int = 0
) -> TaylorValues:
    count = problem.sources.count
    rows = problem.sample_shape[0] if problem.interpolates else 0
    parts = [
        _system(problem, problem_index[piece], epsilons[piece], grading, terms).at_targets(problem)
        for piece in slices(len(problem_index), _ENTRIES_PER_PIECE // (count * (count + rows)))
    ]
    return TaylorValues(*map(np.concatenate, zip(*parts, strict=True)))


def _system(
    problem: Problem, problem_index: Array, epsilons: Array, grading: Grading, terms: int
) -> System:
    key = *epsilons.tolist(), grading, terms
    return problem.solved(
        System, key, lambda: System(problem, problem_index, epsilons, grading, terms)
    )
