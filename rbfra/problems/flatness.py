"""How A(ε) becomes singular as ε → 0.

Its eigenvalues fall into groups of size ε²ᵏ, one for each polynomial of degree k that the source
functionals can newly tell apart (Fornberg and Zuev 2007). Scattered nodes use up the lowest
degrees. Nodes on a lattice, curve or surface miss some, and reach higher.
"""

from fractions import Fraction
from functools import lru_cache
from math import comb, lgamma, log, perm, prod

import numpy as np

from rbfra._types import Array
from rbfra.operators import Functional, order_of
from rbfra.problems.problem import Problem

# Products of two residues fit in an int64.
_PRIME = 2_147_483_629


def _generic_degrees(problem: Problem) -> tuple[int, ...]:
    first = problem.functionals[0]
    return _lowest_degrees(problem.sources.count, problem.dimension, first)


@lru_cache(maxsize=256)
def _lowest_degrees(count: int, dimension: int, first: Functional) -> tuple[int, ...]:
    """The k of each eigenvalue if none is missed. For a vector field, k is its potential's."""

    def homogeneous(degree: int) -> int:
        return comb(dimension - 1 + degree, degree) if degree >= 0 else 0

    degrees: list[int] = []
    degree = order_of(first)
    while len(degrees) < count:
        new = homogeneous(degree)
        if len(first) > 1:  # Only a divergence-free field has a potential with several components.
            new = dimension * homogeneous(degree - 1) - homogeneous(degree - 2)
        degrees += [degree] * min(new, count - len(degrees))
        degree += 1
    return tuple(degrees)


def top_degree(problem: Problem) -> int:
    """For scattered nodes, cond A grows like ε^(-2 · top_degree)."""
    degrees = _generic_degrees(problem)
    return degrees[-1] - degrees[0]


def generic_order(problem: Problem) -> int:
    """The order of the zero of det A at z = ε² = 0 for scattered nodes: the least it can be."""
    return sum(k for k in _generic_degrees(problem) if k > problem.degree)


def _condition_model(problem: Problem) -> tuple[Array, int]:
    """(a, k) in log cond A ≈ a - 2k log ε.

    The least eigenvalue is taken as the kernel's Taylor coefficient of (x·y)ᵏ times the square
    of a Chebyshev polynomial that is monic on a ball like the nodes'. Irregular nodes only make
    matters worse, so the model errs on the hopeful side.
    """
    degree, dimension = max(top_degree(problem), 1), problem.dimension
    ball_square = problem.variance * ((dimension + 2) / dimension)
    power = problem.kernel.power
    taylor = -lgamma(degree + 1)
    if power is not None:
        taylor += lgamma(degree - power) - lgamma(-power)
    return log(problem.sources.count) - taylor - degree * np.log(ball_square / 2), degree


def predicted_log_condition(problem: Problem, epsilons: Array) -> Array:
    """A guess at log₁₀ cond A for scaled ε of shape (batch, E). It steers; it proves nothing."""
    if problem.smoothing is not None or problem.sources.count == 1:
        return np.zeros(epsilons.shape)
    offset, degree = _condition_model(problem)
    return (offset[:, None] - 2 * degree * np.log(epsilons)) / log(10)


def radius_for_condition(problem: Problem, log_condition: float) -> Array:
    """The scaled ε at which `predicted_log_condition` has this value."""
    offset, degree = _condition_model(problem)
    return np.exp((offset - log_condition * log(10)) / (2 * degree))


def exact_order(problem: Problem) -> int:
    """The order of det A at the origin for one problem, taking its doubles as exact.

    Rounded nodes that nearly lie on a curve look degenerate to any test in floating point, but
    their flat limit is that of scattered nodes. Ranks modulo a large prime tell the two apart.
    """
    exact = slice(None) if problem.smoothing is None else problem.smoothing[0] == 0
    return sum(k for k in _exact_degrees(problem, exact) if k > problem.degree)


def determines_polynomials(problem: Problem) -> bool:
    """Whether a single problem's polynomial block has full column rank, exactly."""
    degrees = _exact_degrees(problem, slice(None), problem.degree)
    return len(degrees) == problem.size - problem.sources.count


def _exact_degrees(
    problem: Problem, chosen: Array | slice, highest: int | None = None
) -> list[int]:
    points = problem.sources.points[0, chosen]
    residues = np.array([_residue(Fraction(x)) for x in points.flat], np.int64).reshape(
        points.shape
    )
    unit = pow(2, int(problem.exponent[0]), _PRIME)
    return _degrees(problem.functionals, problem.sources.kinds[chosen], residues, unit, highest)


def _residue(value: Fraction) -> int:
    return value.numerator * pow(value.denominator, -1, _PRIME) % _PRIME


def _degrees(
    functionals: tuple[Functional, ...],
    kinds: Array,
    points: Array,
    unit: int,
    highest: int | None = None,
) -> list[int]:
    """The degree of each polynomial that adds to the rank, lowest first.

    Powers (ω·x)ᵏ with random ω span degree k, and the first that adds nothing ends that degree.
    """
    rng = np.random.default_rng(1)
    count, degrees = len(points), list[int]()
    basis: list[tuple[int, Array]] = []
    for degree in range((count + 1) * (1 + max(map(order_of, functionals)))):
        while len(basis) < count:
            vector = _apply_to_random_power(functionals, kinds, points, unit, degree, rng)
            for pivot, row in basis:
                vector = (vector - vector[pivot] * row) % _PRIME
            if not vector.any():
                break
            pivot = int(vector.argmax())
            basis.append((pivot, vector * pow(int(vector[pivot]), -1, _PRIME) % _PRIME))
            degrees.append(degree)
        if len(basis) == count or degree == highest:
            return degrees
    raise np.linalg.LinAlgError("Singular matrix: the conditions are linearly dependent.")


def _apply_to_random_power(
    functionals: tuple[Functional, ...],
    kinds: Array,
    points: Array,
    unit: int,
    degree: int,
    rng: np.random.Generator,
) -> Array:
    direction = rng.integers(_PRIME, size=(int(points.shape[1]),))
    mixture = rng.integers(_PRIME, size=len(functionals[0])).tolist()
    along = (points * direction % _PRIME).sum(axis=1) % _PRIME
    result = np.zeros(len(points), np.int64)
    for kind, functional in enumerate(functionals):
        here, top = kinds == kind, order_of(functional)
        for weight, operator in zip(mixture, functional, strict=True):
            for index, coefficient in operator:
                if (order := sum(index)) <= degree:
                    symbol = prod(int(w) ** n for w, n in zip(direction, index, strict=True))
                    factor = _residue(coefficient) * weight * symbol * perm(degree, order)
                    factor = factor * unit ** (top - order) % _PRIME
                    result[here] += factor * _power(along[here], degree - order) % _PRIME
    return result % _PRIME


def _power(base: Array, exponent: int) -> Array:
    result = np.ones_like(base)
    while exponent:
        if exponent & 1:
            result = result * base % _PRIME
        base, exponent = base * base % _PRIME, exponent >> 1
    return result
