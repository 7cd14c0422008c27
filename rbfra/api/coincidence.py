"""Nodes that are distinct as doubles, but would be one point were it not for rounding."""

import numpy as np

from rbfra._types import Array
from rbfra.api import checks
from rbfra.exceptions import OvershootWarning, warn
from rbfra.jobs.duplicates import sorted_keys
from rbfra.jobs.neighbors import ROUNDING, NodeSearch

# Unless other nodes keep this many times further off, the spacing is just very fine.
_ISOLATION = 2.0**10
_MOST_EXAMINED = 256


def check_apart(name: str, points: Array, rows: Array | None = None) -> str:
    """Refuse duplicates among `points`, or its `rows`, and warn of any up to rounding.

    Returns the warning's text, which is empty if there is none.
    """
    chosen = points if rows is None else points[rows]
    keys = sorted_keys(chosen[None])[0]
    # Close points have close keys, and most sets have none.
    if len(keys) < 2 or (keys[1:] - keys[:-1]).min() > 2 * ROUNDING * np.abs(chosen).max():
        return ""
    checks.distinct(name, points, rows)
    if (pair := _coincident_pair(chosen)) is None:
        return ""
    i, j = pair if rows is None else rows[list(pair)]
    message = (
        f"{name}[{i}] and {name}[{j}] coincide up to rounding: they are "
        f"{np.abs(points[i] - points[j]).max():.0e} apart, at {points[i].tolist()}. The exact "
        "result takes the rounding in their data for a slope. Keep one node of each such group."
    )
    warn(message, OvershootWarning)
    return message


def _coincident_pair(points: Array) -> tuple[int, int] | None:
    tree = NodeSearch(points).tree
    sizes = np.abs(tree.data).max(axis=1)
    # Near the origin, coordinates carry the rounding of the larger ones that they came from.
    radii = ROUNDING * np.maximum(sizes, np.quantile(sizes, 0.75, method="higher"))
    distances, nearest = tree.query(tree.data, 2, distance_upper_bound=2 * radii.max())
    for i in np.flatnonzero(distances[:, 1] <= radii)[:_MOST_EXAMINED].tolist():
        near, far = (
            tree.query_ball_point(tree.data[i], factor * radii[i], return_length=True)
            for factor in (4, _ISOLATION)
        )
        if near == far < len(points):
            return i, int(nearest[i, int(nearest[i, 0] == i)])
    return None
