"""What each block of a collocation matrix is made of, in a form that any engine can evaluate."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from rbfra._types import Array
from rbfra.arithmetic.doubled import Doubled
from rbfra.kernels import Kernel
from rbfra.operators import (
    MultiIndex,
    Pieces,
    Term,
    monomial_terms,
    monomials,
    order_of,
    radial_terms,
    split_exponent,
)
from rbfra.problems.problem import Problem

BARE_KERNEL = [Term(0, (), Fraction(1), 0)]


class TermTable(NamedTuple):
    """Terms by row kind, then by column kind (`radial`) or by monomial (`polynomial`).

    With z = ε² and t = z|δ|², a kernel entry is profile(t) · Σ coefficient · δ^axes ·
    (z · ratio(t))^derivative. `order` holds how far a term's order falls short of its
    functionals', so the coefficient is to be multiplied by 2**(order · exponent).
    """

    radial: list[list[list[Term]]]
    polynomial: list[list[list[Term]]]


def term_table(problem: Problem) -> TermTable:
    return build_table(*table_key(problem))


def table_key(problem: Problem) -> tuple[Kernel, tuple[Pieces, ...], int, int, int]:
    source_kinds = problem.sources.runs[-1][0] + 1
    return problem.kernel, problem.pieces, source_kinds, problem.dimension, problem.degree


@lru_cache(maxsize=64)
def build_table(
    kernel: Kernel, kinds: tuple[Pieces, ...], source_kinds: int, dimension: int, degree: int
) -> TermTable:
    def radial(rows: Pieces, columns: Pieces) -> list[Term]:
        terms = [
            Term(
                k,
                axes,
                coefficient * kernel.derivative_factor(k),
                order_of(row) + order_of(column) - order,
                of_row + of_column,
            )
            for (row, of_row), (column, of_column) in product(rows, columns)
            for k, axes, coefficient, order, _ in radial_terms(row, column)
        ]
        return sorted(terms, key=lambda term: term.derivative)

    return TermTable(
        [[radial(row, column) for column in kinds[:source_kinds]] for row in kinds],
        [[on_monomial(row, m) for m in monomials(dimension, degree)] for row in kinds],
    )


def on_monomial(pieces: Pieces, monomial: MultiIndex, component: int = 0) -> list[Term]:
    return [
        term._replace(order=order_of(functional) - term.order, varying=varying)
        for functional, varying in pieces
        for term in monomial_terms(functional[component], monomial)
    ]


class Coefficients(NamedTuple):
    """Those of a list of terms, in double-double."""

    fractions: Doubled
    powers: Array  # of two, which multiply them
    orders: Array
    varying: Array  # (2, terms), padded with -1

    @classmethod
    def of(cls, terms: Sequence[Term]) -> "Coefficients":
        splits = [split_exponent(term.coefficient) for term in terms]
        return cls(
            Doubled.rounded(fraction for fraction, _ in splits),
            np.array([power for _, power in splits], np.int32),
            np.array([term.order for term in terms], np.int32),
            np.array([(*term.varying, -1, -1)[:2] for term in terms], int).reshape(-1, 2).T,
        )

    def at(self, problem: Problem, members: Array | slice) -> Doubled:
        """In the own units of T problems: (T, terms)."""
        powers = self.powers + self.orders * problem.exponent[members, None].astype(np.int32)
        values = self.fractions.map(lambda word: np.ldexp(word, powers))
        if problem.coefficients is not None:
            own = np.pad(problem.coefficients[members], ((0, 0), (0, 1)), constant_values=1)
            for places in self.varying[(self.varying >= 0).any(axis=1)]:
                values = values * Doubled(own[:, places])
        return values
