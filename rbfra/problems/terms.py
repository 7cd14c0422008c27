"""What each block of a collocation matrix is made of, in a form that any engine can evaluate."""

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from rbfra.kernels import Kernel
from rbfra.operators import Functional, Term, monomial_terms, monomials, order_of, radial_terms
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


def table_key(problem: Problem) -> tuple[Kernel, tuple[Functional, ...], int, int, int]:
    source_kinds = problem.sources.runs[-1][0] + 1
    return problem.kernel, problem.functionals, source_kinds, problem.dimension, problem.degree


@lru_cache(maxsize=64)
def build_table(
    kernel: Kernel,
    functionals: tuple[Functional, ...],
    source_kinds: int,
    dimension: int,
    degree: int,
) -> TermTable:
    def radial(row: Functional, column: Functional) -> list[Term]:
        full = order_of(row) + order_of(column)
        return [
            Term(k, axes, coefficient * kernel.derivative_factor(k), full - order)
            for k, axes, coefficient, order in radial_terms(row, column)
        ]

    def polynomial(row: Functional, monomial: tuple[int, ...]) -> list[Term]:
        return [t._replace(order=order_of(row) - t.order) for t in monomial_terms(row[0], monomial)]

    return TermTable(
        [[radial(row, column) for column in functionals[:source_kinds]] for row in functionals],
        [[polynomial(row, m) for m in monomials(dimension, degree)] for row in functionals],
    )
