"""Finding repeated points in many small sets at once."""

from rbfra._types import Array


def sorted_keys(points: Array) -> Array:
    """Each member's projections on one direction, for points (batch, count, dimension)."""
    keys = points[:, :, 0] / 2
    for axis in range(1, points.shape[2]):
        keys = keys * 0.4142135623730951 + points[:, :, axis] / 2
    keys.sort(axis=1)
    return keys


def find_duplicate(points: Array) -> tuple[int, int, int] | None:
    """(member, i, j) for the first repeated point in a (batch, count, dimension) array."""
    keys = sorted_keys(points)
    for member in dict.fromkeys((keys[:, 1:] == keys[:, :-1]).nonzero()[0].tolist()):
        seen: dict[tuple[float, ...], int] = {}
        for j, point in enumerate(points[member].tolist()):
            if (i := seen.setdefault(tuple(point), j)) != j:
                return member, i, j
    return None
