"""The gaps between nodes: their width, and held-out nodes with a gap around each.

On survey lines or at repeated stations a node is predicted by its near copies, so leave-one-out
favours a fit that is wild between the clusters. Here a node leaves together with all nodes in a
ball, whose radius is the distance from some point between the nodes to its nearest node.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from rbfra._types import Array
from rbfra.problems.problem import frame

# Points between the nodes lie on chords between so many nodes that are far apart.
_LANDMARKS, _CHORDS, _NODES_SAMPLED = 32, 512, 4096
# In three or more dimensions chords join only near landmarks, so that they follow a surface.
_NEAR_LANDMARKS = 8
# Nodes are clustered if, at one of these quantiles, those points are so many times further from a
# node than nodes are from each other. For uniformly random nodes both ratios are about 1, and their
# logarithms scatter by about 3/(dimension·√count), of which 2.5 times is allowed for.
_CLUSTERED, _SCATTER = {0.5: 1.25, 0.2: 3}, 7.5
# The furthest points are in holes and bays of the domain, where nobody expects a prediction.
_KEPT_QUANTILE = 0.75
# One system is solved so many times, each time without about this part of its nodes.
_FOLDS = 4
# It bridges a gap from all sides, which is easier than reaching a point beside a line. So its gaps
# are wider. On seeded lines, blobs and graded nodes, this factor gave fewer wild fits than 1 or 2.
_WIDER = 3


@dataclass(frozen=True, eq=False)
class Gaps:
    tree: KDTree  # of the nodes, in a box of size 1
    exponent: int  # the caller's lengths are 2 to this power times the tree's
    held: Array  # the indices of the nodes to predict, which may repeat
    radii: Array

    @classmethod
    def among(cls, nodes: Array) -> "Gaps | None":
        """None if the nodes are evenly spread, so that leave-one-out serves."""
        if len(nodes) <= 2 * _FOLDS:
            return None
        exponent, tree, sample, between, held = _probed(nodes)
        own = tree.query(sample[:_CHORDS], 2)[0][:, 1]
        own *= np.exp(_SCATTER / nodes.shape[1] / np.sqrt(len(own)))
        if all(np.quantile(between, q) <= k * np.quantile(own, q) for q, k in _CLUSTERED.items()):
            return None
        kept = between <= np.quantile(between, _KEPT_QUANTILE)
        return cls(tree, exponent, held[kept], between[kept])

    @property
    def width(self) -> float:
        """A typical radius, in the caller's units."""
        return float(np.ldexp(np.median(self.radii), self.exponent))

    def nearest_beyond(self, size: int, count: int) -> Array:
        """For the first `count` held nodes, the `size` nearest outside the gap, or the furthest."""
        centers = self.tree.data[self.held[:count]]
        inside = self.tree.query_ball_point(centers, self.radii[:count], return_length=True)
        ends = np.minimum(inside + size, self.tree.n)
        return np.array(
            [self.tree.query(c, end)[1][-size:] for c, end in zip(centers, ends, strict=True)]
        )

    def folds(self, points: Array, widest: float = _WIDER) -> list[tuple[Array, Array]]:
        """Indices (kept, held) into `points`, which are the nodes and any other conditions.

        Each gap joins the fold from which it takes the fewest further points, if there is room. A
        point is held once for each of its gaps, so that it counts for the area that it serves.
        """
        tree = KDTree(np.ldexp(points, -self.exponent))
        removed, held = np.zeros((_FOLDS, tree.n), bool), [list[int]() for _ in range(_FOLDS)]
        for center, radius in zip(self.tree.data[self.held], self.radii, strict=True):
            for widening in widest, 1:
                inside = tree.query_ball_point(center, widening * radius)
                before, added = removed.sum(axis=1), (~removed[:, inside]).sum(axis=1)
                # An empty fold takes even a whole cluster.
                room = before + added <= np.where(before > 0, 1 / _FOLDS, 0.75) * tree.n
                if (room := room | (added == 0)).any():
                    fold = np.lexsort((before, added, ~room))[0]
                    removed[fold, inside] = True
                    held[fold] += tree.query_ball_point(center, 0)
                    break
        pairs = zip(removed, held, strict=True)
        return [(np.flatnonzero(~gone), np.sort(own)) for gone, own in pairs if own]


def typical_gap(nodes: Array) -> tuple[float, Array]:
    """The median distance from points between the nodes to their nearest nodes, and those nodes.

    A point that is further from the nodes than the landmarks are from each other lies outside the
    surveyed region, and does not count.
    """
    exponent, _, sample, between, nearest = _probed(nodes)
    inside = between <= max(farthest_first(sample, _LANDMARKS)[1][-1], between.min())
    return float(np.ldexp(np.median(between[inside]) or 1, exponent)), nearest[inside]


def _probed(nodes: Array) -> tuple[int, KDTree, Array, Array, Array]:
    """The frame's exponent, a tree of the nodes in that frame, and a sample of them.

    Then, for points between the nodes, the nearest node's distance and index.
    """
    exponent, rng = int(frame(nodes[None])[0][0]), np.random.default_rng(0)
    tree = KDTree(np.ldexp(nodes, -exponent))
    sample = tree.data[rng.choice(tree.n, min(tree.n, _NODES_SAMPLED), replace=False)]
    distances, nearest = tree.query(_points_between(sample, rng))
    return exponent, tree, sample, distances, nearest


def farthest_first(points: Array, count: int) -> tuple[Array, Array]:
    """Up to `count` distinct points, each the furthest from those before: indices and distances."""
    order, apart, distances = [0], [np.inf], cdist(points[:1], points)[0]
    while len(order) < count and distances.any():
        order.append(int(distances.argmax()))
        apart.append(distances[order[-1]])
        distances = np.minimum(distances, cdist(points[order[-1:]], points)[0])
    return np.array(order), np.array(apart)


def _points_between(nodes: Array, rng: np.random.Generator) -> Array:
    """Spread over the region that the nodes outline, however their density varies."""
    chosen = farthest_first(nodes, _LANDMARKS)[0]
    landmarks = nodes[chosen]
    others = cdist(landmarks, landmarks).argsort(axis=1, kind="stable")[:, len(chosen) > 1 :]
    if nodes.shape[1] > 2:
        others = others[:, :_NEAR_LANDMARKS]
    starts = rng.integers(len(chosen), size=_CHORDS)
    ends = others[starts, rng.integers(others.shape[1], size=_CHORDS)]
    shares = rng.uniform(0.2, 0.8, (_CHORDS, 1))
    return shares * landmarks[starts] + (1 - shares) * landmarks[ends]
