"""A partition's weights and their derivatives, in double or in gmpy2.

There is a row for each pair of a point and a ball that holds it. By Leibniz's rule, an operator of
order up to 2 on Σ wⱼsⱼ takes each patch's value, gradient and second-order part, in some shares.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from rbfra._types import Array
from rbfra.arithmetic.multiprecision import sqrt
from rbfra.operators import Operator, balanced, order_of, partial


class Pairs(NamedTuple):
    owners: Array  # the balls
    at: Array  # the points
    offsets: Array  # (pairs, dimension): from the centre, in radii; 0 for a point's only ball
    inverse_radii: Array  # in the cover's unit

    def totals(self, terms: Array) -> Array:
        """For each point, the sum over its pairs."""
        sums = np.zeros((self.at.max() + 1, *terms.shape[1:]), terms.dtype)
        np.add.at(sums, self.at, terms)
        return sums


class Jets(NamedTuple):
    """The weights and their derivatives up to some order. Lists go by that order."""

    derivatives: list[Array]  # (pairs,), (pairs, dimension), (pairs, dimension, dimension)
    errors: list[Array]  # (pairs,): of any entry, in double


def jets(pairs: Pairs, order: int) -> Jets:
    """Of Wendland's function (1 - r)⁴(4r + 1) over its sum, by the quotient rule."""
    offsets, rates = pairs.offsets, pairs.inverse_radii
    ratios = sqrt((offsets * offsets).sum(axis=1))
    rest = 1 - ratios

    def summed(terms: Array) -> Array:
        return pairs.totals(terms)[pairs.at]

    bump = rest**4 * (4 * ratios + 1)
    total = summed(bump)
    weights = bump / total
    found = [weights]
    if order > 0:
        slope = (-20 * rest**3 * rates)[:, None] * offsets
        total_slope = summed(slope)
        found.append((slope - weights[:, None] * total_slope) / total[:, None])
    if order > 1:
        radial = 60 * rest**2 * rates**2 / np.where(ratios > 0, ratios, 1)
        curvature = radial[:, None, None] * offsets[:, :, None] * offsets[:, None]
        curvature -= (20 * rest**3 * rates**2)[:, None, None] * np.eye(offsets.shape[1], dtype=int)
        total_curvature, crossed = summed(curvature), found[1][:, :, None] * total_slope[:, None]
        curvature = curvature - weights[:, None, None] * total_curvature
        found.append((curvature - crossed - crossed.swapaxes(1, 2)) / total[:, None, None])
    if offsets.dtype == object:
        return Jets(found, [])

    # A ratio is off by a few roundoffs. The factors bound the next derivative of the function.
    unit = 2.0**-53 * (5 + offsets.shape[1]) / total
    slips = [
        unit * c * rest ** (3 - k) * rates**k for k, c in enumerate((20, 100, 400)[: order + 1])
    ]
    in_total, errors = [summed(slip) for slip in slips], []
    errors.append(slips[0] + weights * in_total[0])
    if order > 0:
        size, steep = np.abs(found[1]).max(axis=1), np.abs(total_slope).max(axis=1) / total
        errors.append(slips[1] + weights * in_total[1] + steep * errors[0] + size * in_total[0])
    if order > 1:
        bent = np.abs(total_curvature).max(axis=(1, 2)) / total * errors[0]
        bent += np.abs(found[2]).max(axis=(1, 2)) * in_total[0]
        crossed = 2 * (size * in_total[1] + steep * errors[1])
        errors.append(slips[2] + weights * in_total[2] + bent + crossed)
    return Jets(found, errors)


class Leibniz:
    """Operators on a blend, with lengths in 2**unit and results in 2**magnitude.

    `parts` are what each patch must give, and `orders` theirs. Several operators have order 1.
    """

    def __init__(self, operators: Sequence[Operator], dimension: int, unit: int) -> None:
        self.order = order_of(tuple(operators))
        own, exponent = balanced(tuple(operators), unit)
        self.magnitude = exponent - self.order * unit
        count = len(operators)
        self._terms = [np.zeros((count, *[dimension] * k)) for k in range(3)]
        for at, operator in enumerate(own):
            for index, coefficient in operator:
                axes = np.repeat(np.arange(dimension), index)
                size = float(coefficient * Fraction(2) ** (unit * (self.order - len(axes))))
                for place in (axes, axes[::-1]):
                    self._terms[len(axes)][at, *place] += size / 2
        self.parts = [partial(dimension)]
        self.parts += [partial(dimension, axis) for axis in range(dimension if self.order else 0)]
        # On functions that are the same in all patches, the weights' derivatives drop out.
        self.totals = np.column_stack(self._terms[: min(self.order, 1) + 1])
        if self.order > 1:
            self.parts.append(tuple(term for term in own[0] if sum(term[0]) == 2))
            self.totals = np.column_stack([self.totals, [1.0]])
        self.orders = np.array([order_of((part,)) for part in self.parts])

    def shares(self, found: Jets) -> Array:
        """(pairs, operators, parts)"""
        (_, first, second), (weights, *higher) = self._terms, found.derivatives
        shares = weights[:, None, None] * self.totals
        if self.order > 0:
            shares[:, :, 0] += higher[0] @ first.T
        if self.order > 1:
            shares[:, 0, 0] += (higher[1] * second[0]).sum(axis=(1, 2))
            shares[:, 0, 1:-1] += 2 * higher[0] @ second[0]
        return shares

    def share_errors(self, found: Jets) -> Array:
        """(pairs, parts), for any of the operators."""
        first, second = (np.abs(terms).sum() for terms in self._terms[1:])
        errors = found.errors[0][:, None] * np.abs(self.totals).max(axis=0)
        if self.order > 0:
            errors[:, 0] += first * found.errors[1]
        if self.order > 1:
            errors[:, 0] += second * found.errors[2]
            errors[:, 1:-1] += 2 * second * found.errors[1][:, None]
        return errors
