"""The Taylor route: one real solve in double-double, for flat kernels on scattered nodes."""

import numpy as np

from rbfra._types import Array
from rbfra.methods.auto.climb import Climb
from rbfra.sampling.engine import DOUBLE_DOUBLE
from rbfra.sampling.estimate import NEGLIGIBLE
from rbfra.taylor import estimated_taylor, predicted_cost

# The cost model takes nodes to be scattered, and on a lattice or a surface a whole batch can fail.
# So a few tasks go first, from the size at which that is cheap beside the rest.
_TRIALS, _COSTLY = 8, 32


class Taylor:
    def cost(self, climb: Climb) -> Array:
        costs, (members, at) = np.full(climb.pending.shape, np.inf), np.nonzero(climb.pending)
        costs[members, at] = predicted_cost(
            climb.problem, members, climb.scaled[members, at], climb.tol, compiled=climb.compiles
        )
        return costs

    def attempt(self, climb: Climb, members: Array, at: Array) -> None:
        rest = np.ones(len(members), bool)
        if climb.problem.size >= _COSTLY and len(members) >= 4 * _TRIALS:
            trials = np.linspace(0, len(members) - 1, _TRIALS).astype(int)
            self._solve(climb, members[trials], at[trials])
            if climb.pending[members[trials], at[trials]].all():
                return
            rest[trials] = False
        self._solve(climb, members[rest], at[rest])

    def _solve(self, climb: Climb, members: Array, at: Array) -> None:
        values, error = estimated_taylor(
            climb.problem, members, climb.scaled[members, at], climb.tol, compiled=climb.compiles
        )
        sizes = np.maximum(np.abs(values).max(axis=1), NEGLIGIBLE)
        absolute = np.where(error[:, None] < 1, error[:, None] * sizes, np.inf)
        climb.offer((members, at), values, error, absolute, "taylor", DOUBLE_DOUBLE)
