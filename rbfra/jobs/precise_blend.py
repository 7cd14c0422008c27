"""A partition's blend in multiprecision, for points where its patches all but cancel.

Near a root of the blend the patches are not zero, so even their rounding to double is too much.
"""

from typing import NamedTuple

import gmpy2
import numpy as np

from rbfra._types import Array
from rbfra.arithmetic.multiprecision import precision, to_double, to_multiprecision
from rbfra.jobs.cover import Cover
from rbfra.jobs.patches import Patches
from rbfra.methods.auto.multiprecision import MAX_WORK
from rbfra.problems.flatness import predicted_log_condition
from rbfra.problems.interpolation import at_points
from rbfra.sampling.dense import DenseEngine

# The first round has this many spare digits, and each further round twice as many.
_SPARE_DIGITS = 50
# A(0) is singular, so ε is at least 2 to minus this power, which doubles likewise.
_DEPTH = 64


class Blend(NamedTuple):
    values: Array  # (points, columns)
    error: float
    digits: int


def precise_blend(
    patches: Patches, cover: Cover, points: Array, epsilon: float, floors: Array, tol: float
) -> Blend | None:
    """Refine until two rounds agree; None past the work limit. Values below `floors` are zero."""
    owners, at, *_ = cover.weights(points)
    used = np.unique(owners)
    problem = patches.problem(cover.members[used])
    pairs = [np.flatnonzero(owners == owner) for owner in used]
    operations = problem.size * (len(used) * problem.size**2 / 6 + 30 * len(at))
    previous, effort = None, 1
    while True:
        scaled = np.maximum(problem.scaled(np.array([epsilon])), 2.0 ** (-_DEPTH * effort))
        lost = max(float(predicted_log_condition(problem, scaled).max()), 0)
        digits = int(1.1 * lost) + _SPARE_DIGITS * effort
        if _DEPTH * effort > 1000 or operations * (1 + (digits / 200) ** 1.5) > MAX_WORK:
            return None
        with precision(digits):
            local = np.empty((len(at), patches.data.shape[1]), object)
            for member, chosen in enumerate(pairs):
                part = at_points(problem.take(np.array([member])), points[None, at[chosen]])
                found = DenseEngine(digits).sample_grid(part, scaled[[member]]).values[0, 0]
                local[chosen] = found * [gmpy2.exp2(int(shift)) for shift in part.shift[0, 0]]
            sums = to_multiprecision(np.zeros((len(points), local.shape[1])))
            np.add.at(sums, at, cover.precise_weights(points, owners, at)[:, None] * local)
            if previous is not None:
                sizes = np.maximum(np.abs(sums).max(axis=0), np.maximum(floors, 5e-324))
                change = to_double(np.abs(sums - previous) / sizes).max()
                rounding = to_double(np.abs(sums - to_double(sums)) / sizes).max()
                if change <= tol / 10:
                    return Blend(to_double(sums), float(change + rounding), digits)
        previous, effort = sums, 2 * effort
