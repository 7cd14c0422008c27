"""A polynomial kernel with the same flat limit, which takes far fewer digits to reach.

At ε = 0 an interpolant of values is a polynomial. The degrees that the nodes support in full enter
it whatever the kernel, so they need not be separated by powers of ε. Only from the first partial
degree on does each get a further factor δ.

On scattered nodes that is the top degree k alone. Its kernel is what is left of the Taylor terms
of degree k in both arguments, once the lower degrees are eliminated. Rotations split that Schur
complement into one number for each degree l of spherical harmonic. On other nodes the Gaussian
without polynomial terms has the kernel (x·y)ʲ in every degree j.
"""

from collections import Counter
from fractions import Fraction
from functools import lru_cache
from math import factorial, perm, prod
from typing import NamedTuple

from rbfra.kernels import Kernel
from rbfra.operators import MultiIndex


class LimitKernel(NamedTuple):
    """F(u, v), with u = x·y and v = |x|²|y|², for points in the unit ball."""

    partial: int  # the first degree that is not full; above `top` if all are
    top: int
    shape: tuple[Fraction, ...]  # the top degree's coefficients of u^(top - 2j) vʲ
    bits: int = 0  # δ = 2^-bits

    def weight(self, degree: int) -> Fraction:
        return Fraction(1, (self.top + 1) << self.bits * max(degree + 1 - self.partial, 0))

    def derivative(self, in_u: int, in_v: int) -> dict[tuple[int, int], Fraction]:
        """The coefficients of a partial derivative, by their powers of u and v."""
        terms = {(degree, 0): self.weight(degree) for degree in range(self.top)}
        terms |= {
            (self.top - 2 * j, j): c * self.weight(self.top) for j, c in enumerate(self.shape)
        }
        return {
            (i - in_u, j - in_v): c * perm(i, in_u) * perm(j, in_v)
            for (i, j), c in terms.items()
            if c and i >= in_u and j >= in_v
        }


class ChainTerm(NamedTuple):
    """A derivative of F, times |y|² for each in v, times these coordinates of x and of y."""

    in_u: int
    in_v: int
    of_x: tuple[int, ...]
    of_y: tuple[int, ...]


@lru_cache(maxsize=256)
def chain_rule(index: MultiIndex) -> dict[ChainTerm, int]:
    """The terms of this derivative of F in x, with their multiplicities."""
    terms = Counter({ChainTerm(0, 0, (), ()): 1})
    for axis in (axis for axis, order in enumerate(index) for _ in range(order)):
        before, terms = terms, Counter()
        for (in_u, in_v, of_x, of_y), count in before.items():
            terms[ChainTerm(in_u + 1, in_v, of_x, (*of_y, axis))] += count
            terms[ChainTerm(in_u, in_v + 1, (*of_x, axis), of_y)] += 2 * count
            if axis in of_x:  # The axes come in order, so it is the last.
                terms[ChainTerm(in_u, in_v, of_x[:-1], of_y)] += count * of_x.count(axis)
    return terms


@lru_cache(maxsize=64)
def top_shape(kernel: Kernel, dimension: int, degree: int, top: int) -> tuple[Fraction, ...]:
    """`LimitKernel.shape` on scattered nodes, with polynomial terms up to `degree` < `top`."""
    order, zero = Fraction(dimension, 2) - 1, Fraction(0)
    # Monic Gegenbauer polynomials in the cosine, by their coefficients from the highest power down.
    zonal = [[Fraction(1)], [Fraction(1)]]
    for n in range(1, top):
        step = (
            Fraction(1, dimension)
            if n == 1
            else n * (n + 2 * order - 1) / (4 * (n + order) * (n + order - 1))
        )
        zonal.append(
            [a - step * b for a, b in zip([*zonal[n], zero], [zero, *zonal[n - 1]], strict=False)]
        )
    shape = [zero] * (top // 2 + 1)
    for harmonic in range(top % 2, top + 1, 2):
        radial = [a for a in range((top - harmonic) // 2 + 1) if harmonic + 2 * a > degree]
        block = [[_taylor(kernel, order, harmonic, a, b) for b in radial] for a in radial]
        while len(block) > 1:
            (pivot, *first), *rest = block
            block = [
                [x - lead / pivot * y for x, y in zip(row, first, strict=True)]
                for lead, *row in rest
            ]
        for j, coefficient in enumerate(zonal[harmonic], (top - harmonic) // 2):
            shape[j] += block[0][0] * coefficient
    return tuple(coefficient / sum(shape) for coefficient in shape)


def _taylor(kernel: Kernel, order: Fraction, harmonic: int, a: int, b: int) -> Fraction:
    """The kernel's coefficient of |x|^(l + 2a) |y|^(l + 2b) times the zonal polynomial l."""
    n = harmonic + a + b
    radial = prod(
        (
            (harmonic - n + i) * (i - n - order) / ((harmonic + order + 1 + i) * (i + 1))
            for i in range(a)
        ),
        start=Fraction(1),
    )
    angular = Fraction((-2) ** harmonic, factorial(a + b) * factorial(harmonic))
    return kernel.sign * kernel.derivative_factor(n) * angular * radial
