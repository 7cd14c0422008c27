"""Values with an error estimate, for nodes that are taken to be scattered."""

from collections.abc import Callable, Iterator

import numpy as np

from rbfra._types import Array
from rbfra.problems.problem import Problem
from rbfra.sampling.estimate import relative_error
from rbfra.taylor.grading import Grading, scattered_grading
from rbfra.taylor.plan import planned_depths, prefers_lanes, promising, reaches, supported
from rbfra.taylor.remainders import MAX_REACH
from rbfra.taylor.system import Found
from rbfra.taylor.uncompiled import uncompiled

_ATTEMPTS = 3
# Fewer tasks than this do not pay for a call of their own, and go with the next deeper ones.
_SMALLEST_GROUP = 24


def estimated_taylor(
    problem: Problem, members: Array, epsilons: Array, tol: float, *, compiled: bool
) -> tuple[Array, Array]:
    """Values (T, rows, columns) for problem `members[i]` at the scaled `epsilons[i]`, and errors.

    An error is relative, and 1 where nothing can be trusted. With `compiled`, the compiled code is
    used where it is the better path; otherwise Numba is not imported.
    """
    values = np.full((len(members), *problem.sample_shape), np.nan)
    error = np.ones(len(members))
    if not supported(problem):
        return values, error
    with np.errstate(all="ignore"):
        reach, grading = reaches(problem, members, epsilons), scattered_grading(problem)
        if not len(pending := np.flatnonzero(reach <= MAX_REACH)):
            return values, error
        depths = planned_depths(problem, reach, tol)
        lanes = compiled and prefers_lanes(problem, reach[pending], depths[pending], tol)
        solve, tried = _path(lanes), np.zeros((len(members), grading.top + 1), bool)
        for attempt in range(_ATTEMPTS):
            for depth, tasks in _groups(pending, depths[pending], merge=attempt == 0):
                found = solve(problem, members[tasks], epsilons[tasks], grading.cut_at(depth))
                estimate = relative_error(problem, found.values, found.absolute)
                better = (estimate < error[tasks]) | (attempt == 0)
                values[tasks[better]], error[tasks[better]] = found.values[better], estimate[better]
                tried[tasks, depth] = True
                # Go as deep as the nodes allow: to the top, or to where they showed degenerate.
                depths[tasks] = np.where(found.depth < depth, found.depth, grading.top)
            pending = pending[(error[pending] > tol) & ~tried[pending, depths[pending]]]
            pending = pending[depths[pending] > max(problem.degree, 0)]
            pending = pending[promising(problem, reach[pending], depths[pending], tol, lanes)]
            if not len(pending):
                break
    return values, error


def _groups(tasks: Array, depths: Array, merge: bool) -> Iterator[tuple[int, Array]]:
    done = -1
    for depth in np.unique(depths).tolist():
        group = tasks[(depths > done) & (depths <= depth)]
        if not merge or len(group) >= _SMALLEST_GROUP or depth == depths.max():
            yield depth, group
            done = depth


def _path(lanes: bool) -> Callable[[Problem, Array, Array, Grading], Found]:
    if lanes:
        # Importing Numba takes time that small jobs should not pay.
        from rbfra.compiled.cache import jit_disabled

        if not jit_disabled():
            from rbfra.taylor.compiled import in_lanes

            return in_lanes
    return uncompiled
