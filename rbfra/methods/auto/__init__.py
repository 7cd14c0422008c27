"""The default method: each problem takes its cheapest route, until the estimate meets `tol`."""

from dataclasses import dataclass, field

import numpy as np

from rbfra._types import Array
from rbfra.methods.auto.climb import Climb, Route
from rbfra.methods.auto.contours import Contours
from rbfra.methods.auto.fixed_point import FixedPoint
from rbfra.methods.auto.hardware import Hardware
from rbfra.methods.auto.multiprecision import Multiprecision
from rbfra.methods.auto.polynomial_limit import PolynomialLimit
from rbfra.methods.auto.refinement import Refinement
from rbfra.methods.auto.repeats import Repeats
from rbfra.methods.auto.taylor import Taylor
from rbfra.methods.method import Method, Result
from rbfra.notice import slow_notice
from rbfra.problems.problem import Problem
from rbfra.sampling.engine import DOUBLE, DOUBLE_DOUBLE

PLAIN = Hardware(DOUBLE)
LADDER: tuple[Route, ...] = (
    Refinement(),  # a few columns of one interpolant
    Hardware(DOUBLE_DOUBLE),  # moderate ε
    Taylor(),  # flat kernels on scattered nodes
    Contours(),  # mid-sized flat interpolants, and many flat ε at once
    PolynomialLimit(),  # ε = 0 for hundreds of nodes, and on lattices
    FixedPoint(),  # any nodes and any ε, compiled
    Multiprecision(),  # small jobs, and numbers beyond fixed point's range
)


@dataclass(frozen=True)
class Auto(Method):
    tol: float
    _repeats: Repeats = field(default_factory=Repeats, compare=False, repr=False)

    def solves_per_problem(self, epsilons: int) -> int:
        return 4 * epsilons

    def approximate(self, problem: Problem, epsilons: Array) -> Result:
        climb = Climb(problem, epsilons, self.tol)
        with slow_notice(f"solving a system of {problem.size} equations"):
            climb.ascend([PLAIN])
            if climb.pending.any():
                with self._repeats.solved_once(climb):
                    climb.ascend(LADDER)
        # Past every limit, a doubtful value with a warning is what is left to give.
        if (valueless := np.isinf(climb.result.error) & PLAIN.fits(climb)).any():
            PLAIN.attempt(climb, *np.nonzero(valueless))
        return climb.finish()
