"""Direct in double or in double-double."""

from dataclasses import dataclass
from math import log10

import numpy as np

from rbfra._types import Array
from rbfra.methods.auto.climb import Climb, target_count
from rbfra.sampling.choice import MAX_COMPILED_SIZE, direct_engine
from rbfra.sampling.engine import DOUBLE
from rbfra.sampling.estimate import Estimator, estimated_direct

# The square of an ε or a distance beyond this is near the end of double's range.
_EXTREME = 2.0**400


@dataclass(frozen=True)
class Hardware:
    digits: int
    estimate: Estimator = estimated_direct

    def cost(self, climb: Climb) -> Array:
        problem, size = climb.problem, climb.problem.size
        if self.digits != DOUBLE and (size > MAX_COMPILED_SIZE or not climb.compiles):
            return np.array(np.inf)
        spare = self.digits - climb.log_condition
        # Smooth data can come out right at a condition number near 1 / roundoff.
        chance = (spare - 3) / 6 if problem.interpolates else (spare + log10(climb.tol) - 0.5) / 3
        columns = problem.sample_shape[1]
        solving = size**2 * (size / 6 + columns + 25)
        # One system leaves all lanes but one idle.
        solving *= 8 if problem.memo is not None and climb.scaled.shape[1] == 1 else 1
        microseconds = 6e-4 * (solving + size * target_count(problem) * (columns + 20))
        return np.where(
            self.fits(climb) & (chance > 0), microseconds / np.minimum(chance, 1), np.inf
        )

    def fits(self, climb: Climb) -> Array:
        """Where t = ε²r² loses nothing that matters to the range of its factors."""
        fits = (climb.scaled < _EXTREME) | (
            self.digits == DOUBLE
        )  # Trailing doubles underflow first.
        if climb.problem.interpolates and (flat := climb.scaled < 1 / _EXTREME).any():
            fits &= ~flat | (climb.problem.log_span[:, None] < np.log(_EXTREME))
        return fits

    def attempt(self, climb: Climb, members: Array, at: Array) -> None:
        problem = climb.problem
        lone = problem.data is not None and problem.batch == 1 and self.digits == DOUBLE
        name = "lapack" if lone or not climb.compiles else "auto"
        engine = direct_engine(problem, self.digits, name, diagnose=True)
        found = self.estimate(problem, engine, members, climb.scaled[members, at])
        climb.offer((members, at), found.values, found.error, found.absolute, "direct", self.digits)
