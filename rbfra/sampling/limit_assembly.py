"""Fixed-point entries of a `LimitKernel`. The place of ε is taken by the nodes' inverse radius."""

from collections import defaultdict
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from rbfra._types import Array
from rbfra.compiled.fixed import LIMB_BITS, TILE, arrays
from rbfra.operators import order_of
from rbfra.problems.limit_kernel import ChainTerm, LimitKernel, chain_rule
from rbfra.problems.problem import Problem
from rbfra.sampling.wide_assembly import Assembler


class LimitAssembler(Assembler):
    """For sources that are plain values, and no polynomial terms."""

    def __init__(
        self, problem: Problem, members: Array, scale: float, tiles: int, limit: LimitKernel
    ) -> None:
        super().__init__(problem, members, scale, tiles)
        self._limit, self._pieces = limit, problem.pieces
        # A derivative gains up to the degree.
        self.row_exponents -= [limit.top.bit_length() * order_of(f) for f in problem.functionals]

    def entries(
        self, x: Array, y: Array, row_kind: int, column_kind: int, t_exponent: int, shift: int = 0
    ) -> Array:
        u, v = arrays.inner(x, y), None
        of_y: Any = None
        if len(self._limit.shape) > 1:
            of_y = arrays.inner(y, y)
            v = arrays.multiply(arrays.inner(x, x), of_y)
        if row_kind == 0 and shift == 0:
            return self._horner((0, 0), Fraction(1), u, v)
        total = None
        scale = Fraction(2) ** (shift + int(self.row_exponents[row_kind]))
        for orders, terms in self._by_derivative(row_kind).items():
            if orders[1] and v is None:
                continue
            # The factor that is left of each term is at most 1.
            largest = max(abs(coefficient) for _, coefficient, _ in terms)
            derivative = self._horner(orders, scale * largest, u, v)
            for term, coefficient, varying in terms:
                value = arrays.constant(coefficient / largest, self.tiles)
                factors = [x[:, :, a] for a in term.of_x] + [y[:, :, a] for a in term.of_y]
                factors += [of_y] * term.in_v + [self._own[:, at : at + 1] for at in varying]
                for factor in factors:
                    value = arrays.multiply(value, factor)
                total = arrays.multiply(value, derivative, total)
        return 0 * u if total is None else total

    def _by_derivative(
        self, kind: int
    ) -> dict[tuple[int, int], list[tuple[ChainTerm, Fraction, tuple[int, ...]]]]:
        terms = defaultdict(list)
        for functional, varying in self._pieces[kind]:
            for index, coefficient in functional[0]:
                coefficient *= self._unit ** (order_of(functional) - sum(index))
                coefficient *= self._epsilon ** sum(index)
                for term, count in chain_rule(index).items():
                    terms[term.in_u, term.in_v].append((term, coefficient * count, varying))
        return terms

    def _horner(self, orders: tuple[int, int], scale: Fraction, u: Array, v: Any) -> Array:
        """A derivative of F times `scale`. The powers of v rise as those of u fall."""
        first, runs, length, size = _runs(self._limit, orders, scale, self.tiles)
        total, power, of_v = arrays.allocate(*u.shape[:3]), 1, v
        total[...] = first
        for run in runs:
            if len(run.constants):
                arrays.horner(total, u, run.constants)
            for j, coefficient in run.with_v:
                while power < j:
                    power, of_v = power + 1, arrays.multiply(of_v, v)
                arrays.multiply(of_v, coefficient, total, total)
        # Beyond the unit ball, each later product magnifies a rounding error.
        reach = max(1.0, _largest(u), 0 if v is None else _largest(v) ** 0.5)
        self.noise = max(self.noise, 16 * length**2 * size * reach**length)
        return total


class _Run(NamedTuple):
    """Steps of Horner's rule in u, and then the terms in v that go with the power reached."""

    constants: Array
    with_v: list[tuple[int, Array]]


@lru_cache(maxsize=256)
def _runs(
    limit: LimitKernel, orders: tuple[int, int], scale: Fraction, tiles: int
) -> tuple[Array, list[_Run], int, float]:
    """The leading coefficient, the rest, their number, and a bound on partial sums in the ball."""
    terms = {powers: c * scale for powers, c in limit.derivative(*orders).items()}
    top = max(terms, default=(0, 0))[0]
    constants, runs, done = arrays.allocate(top + 1, 1, TILE * tiles), [], 1
    for at, power in enumerate(range(top, -1, -1)):
        constants[at] = arrays.constant(terms.get((power, 0), Fraction(0)), tiles)[0]
        with_v = [(j, arrays.constant(c, tiles)) for (i, j), c in terms.items() if i == power and j]
        if with_v or power == 0:
            runs.append(_Run(constants[done : at + 1], with_v))
            done = at + 1
    return constants[0], runs, top + 1, 1 + sum(abs(float(c)) for c in terms.values())


def _largest(numbers: Array) -> float:
    return float(np.abs(numbers[..., 0, :] + numbers[..., 1, :] * 2.0**-LIMB_BITS).max())
