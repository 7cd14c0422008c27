"""Tasks through the NumPy system, a bounded number at a time."""

from typing import Any

import numpy as np

from rbfra._types import Array
from rbfra.parallel import slices
from rbfra.problems.problem import Problem
from rbfra.sampling.engine import recall
from rbfra.taylor.grading import Grading
from rbfra.taylor.system import Found, System

# Few enough for the many temporaries of double-double to stay in the cache.
_ENTRIES_PER_PIECE = 2**15
_REMEMBERED_SYSTEMS = 8


def uncompiled(
    problem: Problem, members: Array, epsilons: Array, grading: Grading, terms: int = 0
) -> Found:
    count = problem.sources.count
    rows = problem.sample_shape[0] if problem.interpolates else 0
    parts = [
        _system(problem, members[piece], epsilons[piece], grading, terms).at_targets(problem)
        for piece in slices(len(members), _ENTRIES_PER_PIECE // (count * (count + rows)))
    ]
    return Found(*map(np.concatenate, zip(*parts, strict=True)))


def _system(
    problem: Problem, members: Array, epsilons: Array, grading: Grading, terms: int
) -> System:
    if (memo := problem.memo) is None:
        return System(problem, members, epsilons, grading, terms)
    data = None if problem.data is None else problem.data.tobytes()
    key = members.tobytes(), epsilons.tobytes(), grading, terms, data
    # Systems are large, so they have a shorter memory of their own.
    kept: dict[Any, Any] = recall(memo, System, dict)
    arguments = problem, members, epsilons, grading, terms
    return recall(kept, key, System, *arguments, limit=_REMEMBERED_SYSTEMS)
