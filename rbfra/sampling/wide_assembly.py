"""Matrix entries in fixed point, for problems that share ε and their unit of length.

Lengths are multiplied by ε, and each functional is scaled by a power of two that makes its largest
coefficient about 1. Every entry of a flat problem is then of size 1 or less.
"""

from collections.abc import Iterable
from fractions import Fraction
from itertools import groupby
from math import log2

import numpy as np

from rbfra._types import Array
from rbfra.arithmetic.doubled import two_sum
from rbfra.compiled.fixed import arrays, exponential
from rbfra.operators import Term, monomials, order_of
from rbfra.problems.problem import Problem
from rbfra.problems.terms import BARE_KERNEL, term_table

# The factor's polynomial rows grow with the degree, and must stay below the integer limb's 2²².
_POLYNOMIAL_ROOM = 6


def _exponent(value: Fraction) -> int:
    return value.numerator.bit_length() - value.denominator.bit_length()


class Assembler:
    """`row_exponents[kind]` and `monomial_exponents` are the powers of two that scale the rows."""

    def __init__(self, problem: Problem, members: Array, epsilon: float, tiles: int) -> None:
        """`members` is (groups, lanes)."""
        self._kernel, self._table, self.tiles = problem.kernel, term_table(problem), tiles
        self._epsilon = Fraction(epsilon)
        self._unit = Fraction(2) ** int(problem.exponent[members[0, 0]])
        if problem.coefficients is not None:
            self._own = arrays.from_double(problem.coefficients[members].swapaxes(1, 2), tiles)
        self.row_exponents = np.array(
            [
                -max(
                    _exponent(c * self._unit ** (order_of(f) - sum(i)) * self._epsilon ** sum(i))
                    for f, _ in pieces
                    for operator in f
                    for i, c in operator
                )
                for pieces in problem.pieces
            ]
        )
        degrees = np.array([sum(m) for m in monomials(problem.dimension, problem.degree)], int)
        self.monomial_exponents = degrees * min(round(log2(epsilon)), -1) - _POLYNOMIAL_ROOM
        # The most roundoffs in an entry made so far.
        self.noise = 1.0

    def lengths(self, points: Array, centers: Array) -> Array:
        """ε (points - centers), from doubles of shape (groups, count, dimension, lanes)."""
        offsets, lost = two_sum(points, -centers)
        both = arrays.from_double(offsets, self.tiles) + arrays.from_double(lost, self.tiles)
        flat = both.reshape(len(both), -1, *both.shape[3:])
        scaled = arrays.multiply(flat, arrays.constant(self._epsilon, self.tiles))
        return scaled.reshape(both.shape)

    def entries(
        self, x: Array, y: Array, row_kind: int, column_kind: int, t_exponent: int, shift: int = 0
    ) -> Array:
        """2^shift times the kernel between `lengths` with t ≤ 2^t_exponent. It overwrites `x`."""
        deltas = np.subtract(x, y, out=x)
        terms = self._table.radial[row_kind][column_kind]
        profile, ratio, noise = self._profile(deltas, t_exponent, terms != BARE_KERNEL)
        shift += int(self.row_exponents[row_kind] + self.row_exponents[column_kind])
        self.noise = max(self.noise, noise)
        if terms == BARE_KERNEL and shift == 0:
            return profile
        total = None
        by_order = {k: list(found) for k, found in groupby(terms, lambda term: term.derivative)}
        for k in range(max(by_order, default=0), -1, -1):
            if total is not None and ratio is not None:
                total = arrays.multiply(total, ratio)
            total = self._add(total, by_order.get(k, ()), deltas, shift, t_exponent, noise)
        return np.zeros_like(profile) if total is None else arrays.multiply(total, profile)

    def polynomial_entries(
        self, lengths: Array, kind: int, t_exponent: int, shift: int = 0
    ) -> Array:
        """(groups, count, monomials, limbs, lanes), at `lengths` from the centre."""
        shape = *lengths.shape[:2], len(self.monomial_exponents), lengths.shape[3]
        entries = arrays.allocate(*shape)
        for column, terms in enumerate(self._table.polynomial[kind]):
            scale = shift + int(self.row_exponents[kind] + self.monomial_exponents[column])
            total = self._add(None, terms, lengths, scale, t_exponent, 1)
            entries[:, :, column] = 0 if total is None else total
        return entries

    def _add(
        self,
        total: Array | None,
        terms: Iterable[Term],
        deltas: Array,
        shift: int,
        t_exponent: int,
        noise: float,
    ) -> Array | None:
        for term in terms:
            coefficient = term.coefficient * self._unit**term.order * Fraction(2) ** shift
            coefficient *= self._epsilon ** (2 * term.derivative - len(term.axes))
            size = max(_exponent(coefficient), 0) + len(term.axes) * (1 + max(t_exponent, 0) / 2)
            self.noise = max(self.noise, noise * 2.0 ** min(size + 4, 900))
            value = arrays.constant(coefficient, self.tiles)
            factors = [deltas[:, :, axis] for axis in term.axes]
            factors += [self._own[:, place : place + 1] for place in term.varying]
            last = factors.pop() if factors else arrays.constant(Fraction(1), self.tiles)
            for factor in factors:
                value = arrays.multiply(value, factor)
            total = arrays.multiply(value, last, total)
        return total

    def _profile(
        self, deltas: Array, t_exponent: int, with_ratio: bool
    ) -> tuple[Array, Array | None, float]:
        """f(t), the ratio of its derivatives unless 1 or unwanted, and their error in roundoffs."""
        power = self._kernel.power
        if power is None:
            t = arrays.inner(deltas, deltas)
            return exponential.exp_minus(t, t_exponent), None, exponential.NOISE
        base = arrays.inner(deltas, deltas, arrays.constant(Fraction(1), self.tiles))
        root = arrays.inverse_root(base)
        ratio = None
        if power == -1:
            profile = ratio = arrays.multiply(root, root)
        else:
            profile = root if power < 0 else arrays.multiply(-base, root)
            if with_ratio:
                ratio = arrays.multiply(root, root)
        return profile, ratio, 8 * (1 + 2.0**t_exponent) ** 2


def t_exponents(epsilons: Array, first: Array, second: Array) -> Array:
    """An even bound on log₂ t between (tasks, count, dimension) points of two sets."""
    low, high = (
        (points.min(axis=2), points.max(axis=2))
        for points in (np.ascontiguousarray(p.transpose(0, 2, 1)) for p in (first, second))
    )
    reach = np.maximum(low[1] - high[0], high[1] - low[0])
    logs = np.log2(np.maximum((reach**2).sum(axis=1), 1.0)) + 2 * np.log2(epsilons) + 1e-6
    return 2 * np.ceil(np.minimum(logs, 4000) / 2).astype(int)
