"""The kernel's remainders between sites, as matrices in NumPy's double-double."""

from collections.abc import Iterator
from functools import reduce
from operator import add

import numpy as np

from rbfra._types import Array
from rbfra.arithmetic.doubled import Doubled
from rbfra.kernels import Kernel
from rbfra.problems.problem import Problem, Sites
from rbfra.problems.terms import BARE_KERNEL
from rbfra.taylor.remainders import (
    blocks,
    level_coefficients,
    starting_level,
    tail,
    term_coefficients,
)

_ONE = Doubled(np.ones(()))


def levels(
    problem: Problem, rows: Sites, members: Array, epsilons: Array, top: int, bottom: int
) -> Iterator[tuple[int, Doubled]]:
    """Each level from `top` down to `bottom`, with its matrices (T, rows, sources)."""
    points, sources = rows.points[members], problem.sources.points[members]
    gaps = [
        Doubled(points[:, :, None, axis]) - Doubled(sources[:, None, :, axis])
        for axis in range(problem.dimension)
    ]
    squares = reduce(add, (gap * gap for gap in gaps))
    factors = _factors(problem, rows, members, gaps)
    start, kernel = starting_level(problem, rows, top), problem.kernel
    powers = [Doubled(np.ones(squares.shape)), squares]
    while len(powers) <= start - min(factors):
        powers.append(powers[-1] * squares)
    z = Doubled(epsilons[:, None, None]) * Doubled(epsilons[:, None, None])
    remainders = {k: _tail(kernel, k, start - k, z * squares) * powers[start - k] for k in factors}
    for level in range(start, bottom - 1, -1):
        for k in factors if level < start else ():
            term = level_coefficients(kernel, k, start)[level] * powers[max(level - k, 0)]
            remainders[k] = term + z * remainders[k] if epsilons.any() else term
        if level <= top:
            parts = (f * remainders[k] if f else remainders[k] for k, f in factors.items())
            yield level, reduce(add, parts)


def _factors(
    problem: Problem, rows: Sites, members: Array, gaps: list[Doubled]
) -> dict[int, Doubled | None]:
    """What multiplies each derivative of the profile; None stands for 1."""
    layout = blocks(problem, rows)
    if all(terms == BARE_KERNEL for *_, terms in layout):
        return {0: None}
    derivatives = sorted({term.derivative for *_, terms in layout for term in terms})
    factors = {k: Doubled.zeros(*gaps[0].shape) for k in derivatives}
    for row_span, column_span, terms in layout:
        block = np.s_[:, row_span, column_span]
        coefficients = term_coefficients(terms, problem, members)
        for at, term in enumerate(terms):
            product = coefficients[:, at, None, None]
            for axis in term.axes:
                product = product * gaps[axis][block]
            factors[term.derivative][block] += product
    return dict(factors)


def _tail(kernel: Kernel, derivative: int, skipped: int, t: Doubled) -> Doubled:
    polynomial, root_power = tail(kernel, derivative, skipped, t.high.max())
    variable = t if root_power < 0 else (_ONE + t).sqrt()
    total = polynomial[0]
    for at in range(1, polynomial.shape[0]):
        total = total * variable + polynomial[at]
    if root_power < 0:
        return total
    return total * (power(variable, root_power) * power(_ONE + variable, skipped)).reciprocal()


def power(base: Doubled, exponent: int) -> Doubled:
    if exponent <= 1:
        return base if exponent else Doubled(np.ones(base.shape))
    square = power(base * base, exponent // 2)
    return square * base if exponent % 2 else square
