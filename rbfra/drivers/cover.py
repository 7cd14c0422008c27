"""The overlapping balls of a partition of unity, their weights wⱼ, and the weights' derivatives.

Arrays have a row for each pair of a point and a ball that holds it.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from rbfra._types import Array
from rbfra.arithmetic import sqrt, to_multiprecision
from rbfra.drivers.neighbors import NodeSearch
from rbfra.lazy import cached_property
from rbfra.operators import Operator, balanced, order_of, partial
from rbfra.parallel import slices
from rbfra.problems.problem import frame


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
    """Operators of order up to 2 on s = Σ wⱼsⱼ, by Leibniz's rule.

    For example Δs = Σ (Δwⱼ) sⱼ + 2 ∇wⱼ·∇sⱼ + wⱼ Δsⱼ. Lengths are in 2**unit, and results in
    2**magnitude.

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

    def leibniz_coefficients(self, found: Jets) -> Array:
        """What multiplies each part of each patch: (pairs, operators, parts)."""
        (_, first, second), (weights, *higher) = self._terms, found.derivatives
        factors = weights[:, None, None] * self.totals
        if self.order > 0:
            factors[:, :, 0] += higher[0] @ first.T
        if self.order > 1:
            factors[:, 0, 0] += (higher[1] * second[0]).sum(axis=(1, 2))
            factors[:, 0, 1:-1] += 2 * higher[0] @ second[0]
        return factors

    def coefficient_errors(self, found: Jets) -> Array:
        """(pairs, parts), for any of the operators."""
        first, second = (np.abs(terms).sum() for terms in self._terms[1:])
        errors = found.errors[0][:, None] * np.abs(self.totals).max(axis=0)
        if self.order > 0:
            errors[:, 0] += first * found.errors[1]
        if self.order > 1:
            errors[:, 0] += second * found.errors[2]
            errors[:, 1:-1] += 2 * second * found.errors[1][:, None]
        return errors


# Every node lies within this fraction of some ball's radius from that ball's centre. On a grid,
# exactly 3/5 would leave it to rounding.
_CORE = 0.6 + 1e-9
# Beyond this part of its radius a ball's weight is below 1e-35, and the ball is left out.
_RIM = 1 - 1e-9
# A point in no ball takes the relatively nearest of so many.
_FALLBACK_CANDIDATES = 8
_BALLS_AT_A_TIME = 4096


class Cover:
    """Ball j holds the nodes `node_index[j]`. Its centre and radius are in the search's units."""

    def __init__(self, nodes: Array, size: int) -> None:
        """Greedily centre a ball on each node that is in no ball's core."""
        self._search = NodeSearch(nodes)
        tree, covered = self._search.tree, np.zeros(len(nodes), bool)
        chosen = []
        for node in range(len(nodes)):
            if not covered[node]:
                distances, nearest = tree.query(tree.data[node], size)
                covered[nearest[distances <= _CORE * distances[-1]]] = True
                chosen.append(node)
        self.node_index = self._search.nearest(nodes[chosen], size)[1]
        # Of neighbours that tie up to rounding, the tree's furthest need not be a member.
        self._centers = tree.data[chosen]
        self._radii = np.zeros(len(chosen))
        for column in self.node_index.T:
            spokes = np.linalg.norm(tree.data[column] - self._centers, axis=1)
            np.maximum(self._radii, spokes, out=self._radii)
        if not self._radii.all():
            place = nodes[chosen[self._radii.argmin()]].tolist()
            raise ValueError(f"{size} of the nodes are all at {place}. Use a larger `patch_size`.")
        self._center_search = NodeSearch(self._centers)
        # Derivatives are taken with lengths in 2**unit, which is about the nodes' extent.
        self.unit = int(frame(nodes[None])[0][0])
        self._in_unit = -self._search.shift - self.unit
        self.radii = np.ldexp(self._radii, self._in_unit)

    @cached_property
    def _exponents(self) -> Array:
        """Of each patch's own unit of length, over the cover's."""
        pieces = slices(len(self.node_index), _BALLS_AT_A_TIME)
        found = [frame(self._search.tree.data[self.node_index[piece]])[0] for piece in pieces]
        return np.concatenate(found) + self._in_unit

    def units(self, owners: Array, orders: Array) -> Array:
        """What brings the patches' derivatives of these orders to the cover's unit."""
        if not orders.any():
            return np.ones((len(owners), len(orders)))
        return np.ldexp(1.0, -np.outer(self._exponents[owners], orders))

    def pairs(self, points: Array) -> Pairs:
        """Each point with each ball that holds it, or else with the nearest."""
        centers, radii, points = self._centers, self._radii, self._search.scaled(points)
        gaps = np.maximum(points.min(axis=0) - centers, centers - points.max(axis=0)).max(axis=1)
        near = np.flatnonzero(gaps < radii)
        inside = KDTree(points).query_ball_point(centers[near], radii[near])
        owners = np.repeat(near, [len(found) for found in inside])
        at = np.fromiter(chain.from_iterable(inside), int, len(owners))
        offsets = (points[at] - centers[owners]) / radii[owners, None]
        kept = np.linalg.norm(offsets, axis=1) < _RIM
        owners, at, offsets = owners[kept], at[kept], offsets[kept]

        outside = np.flatnonzero(np.bincount(at, minlength=len(points)) == 0)
        candidates = min(len(radii), _FALLBACK_CANDIDATES)
        distances, nearest = self._center_search.nearest(points[outside], candidates)
        fallback = nearest[np.arange(len(outside)), (distances / radii[nearest]).argmin(axis=1)]
        owners, at = np.append(owners, fallback), np.append(at, outside)
        return self._paired(
            owners, at, np.vstack([offsets, 0 * points[outside]]), self.radii[owners]
        )

    def _paired(self, owners: Array, at: Array, offsets: Array, radii: Array) -> Pairs:
        # A point's only ball has the weight 1, wherever the point lies.
        offsets[np.bincount(at)[at] == 1] *= 0
        return Pairs(owners, at, offsets, 1 / radii)

    def own_pairs(self) -> Pairs:
        """Each ball with each of its nodes, in the order of `node_index`."""
        owners, at = (
            np.arange(len(self.node_index)).repeat(self.node_index.shape[1]),
            self.node_index.ravel(),
        )
        offsets = (self._search.tree.data[at] - self._centers[owners]) / self._radii[owners, None]
        return self._paired(owners, at, offsets, self.radii[owners])

    def precise_pairs(self, points: Array, pairs: Pairs) -> Pairs:
        """The same pairs, at gmpy2's current precision."""
        owners, at = pairs.owners, pairs.at
        offsets = to_multiprecision(self._search.scaled(points))[at] - self._centers[owners]
        # The stored radii are rounded too.
        used, places = np.unique(owners, return_inverse=True)
        spokes = to_multiprecision(self._search.tree.data[self.node_index[used]])
        spokes -= self._centers[used, None]
        radii = sqrt((spokes * spokes).sum(axis=2).max(axis=1))[places]
        return self._paired(owners, at, offsets / radii[:, None], radii * 2.0**self._in_unit)

    def best_balls(self, nodes: Array) -> Array:
        """For these indices of nodes, the ball with the most weight there."""
        pairs = self.own_pairs()
        order = np.lexsort((np.linalg.norm(pairs.offsets, axis=1), pairs.at))
        return pairs.owners[order[np.searchsorted(pairs.at[order], nodes)]]
