"""Overlapping balls that cover the nodes, and weights on them that sum to 1."""

from itertools import chain

import numpy as np
from scipy.spatial import KDTree

from rbfra._types import Array
from rbfra.arithmetic.multiprecision import sqrt, to_multiprecision
from rbfra.jobs.neighbors import NodeSearch

# Every node lies within this fraction of some ball's radius from that ball's centre. On a grid,
# exactly 3/5 would leave it to rounding.
_CORE = 0.6 + 1e-9
_FALLBACK_CANDIDATES = 8


class Cover:
    """Ball j holds the nodes `members[j]`. Its centre and radius are in the search's units."""

    def __init__(self, nodes: Array, size: int) -> None:
        """Greedily centre a ball on each node that is in no ball's core."""
        self._search = NodeSearch(nodes)
        tree, covered = self._search.tree, np.zeros(len(nodes), bool)
        chosen, radii = [], []
        for node in range(len(nodes)):
            if not covered[node]:
                distances, nearest = tree.query(tree.data[node], size)
                covered[nearest[distances <= _CORE * distances[-1]]] = True
                chosen.append(node)
                radii.append(distances[-1])
        self.members = self._search.nearest(nodes[chosen], size)[1]
        self._centers, self._radii = tree.data[chosen], np.array(radii)
        self._center_search = NodeSearch(self._centers)

    def weights(self, points: Array) -> tuple[Array, Array, Array, Array]:
        """Each (ball, point, weight, the weight's rounding error) with a positive weight."""
        centers, radii, points = self._centers, self._radii, self._search.scaled(points)
        gaps = np.maximum(points.min(axis=0) - centers, centers - points.max(axis=0)).max(axis=1)
        near = np.flatnonzero(gaps < radii)
        inside = KDTree(points).query_ball_point(centers[near], radii[near])
        owners = np.repeat(near, [len(found) for found in inside])
        at = np.fromiter(chain.from_iterable(inside), int, len(owners))
        ratios = np.linalg.norm(points[at] - centers[owners], axis=1) / radii[owners]
        kept = ratios < 1 - 1e-9
        owners, at, ratios = owners[kept], at[kept], ratios[kept]
        weights = _wendland(ratios)
        totals = np.bincount(at, weights, len(points))
        # A ratio is off by a few roundoffs, and the function's slope is 20r(1 - r)³.
        slopes = 20 * ratios * (1 - ratios) ** 3
        errors = 2.0**-53 * (5 + points.shape[1]) * ratios * slopes / totals[at]

        outside = np.flatnonzero(totals == 0)
        candidates = min(len(radii), _FALLBACK_CANDIDATES)
        distances, nearest = self._center_search.nearest(points[outside], candidates)
        fallback = nearest[np.arange(len(outside)), (distances / radii[nearest]).argmin(axis=1)]
        weights = np.append(weights / totals[at], np.ones(len(outside)))
        errors = np.append(errors, np.zeros(len(outside)))
        return np.append(owners, fallback), np.append(at, outside), weights, errors

    def precise_weights(self, points: Array, owners: Array, at: Array) -> Array:
        """The weights of the same pairs, at gmpy2's current precision."""
        offsets = to_multiprecision(self._search.scaled(points))[at] - self._centers[owners]
        # The stored radii are rounded too.
        used, places = np.unique(owners, return_inverse=True)
        spokes = to_multiprecision(self._search.tree.data[self.members[used]])
        spokes -= self._centers[used, None]
        squared_radii = (spokes * spokes).sum(axis=2).max(axis=1)
        ratios = sqrt((offsets * offsets).sum(axis=1) / squared_radii[places])
        weights = _wendland(ratios)
        # A point with one ball may lie outside it.
        weights[np.bincount(at)[at] == 1] = 1
        totals = to_multiprecision(np.zeros(len(points)))
        np.add.at(totals, at, weights)
        return weights / totals[at]


def _wendland(ratios: Array) -> Array:
    return (1 - ratios) ** 4 * (4 * ratios + 1)
