"""A solved interpolant beyond double: in gmpy2, and in fixed point once compiling pays."""

import numpy as np

from rbfra.auto import costs
from rbfra.auto.flat_limit import Solver
from rbfra.auto.high_precision import FIXED_POINT_CODE, FixedPointSolver, GmpySolver
from rbfra.compiled.account import is_free
from rbfra.notice import slow_notice
from rbfra.problems.problem import Problem
from rbfra.solvers.expansion import Expansion
from rbfra.solvers.meter import CompileInstead, Meter


class PreciseExpansion:
    """With the digits that the targets of a single `problem` need, at a scaled ε > 0."""

    def __init__(self, problem: Problem, epsilon: float, tol: float) -> None:
        self._problem, self._epsilon, self._tol = problem, epsilon, tol
        self._meter = Meter(problem, FIXED_POINT_CODE)
        self._solved: dict[bool, Expansion | None] = {}  # by whether it is compiled

    def for_rows(self, rows: int) -> Expansion | None:
        """The expansion for one call of so many rows, or None if there is none within `tol`."""
        if True not in self._solved and not is_free(FIXED_POINT_CODE):
            try:
                if False not in self._solved:
                    self._solved[False] = self._solve(GmpySolver(self._problem, meter=self._meter))
                if (plain := self._solved[False]) is not None:
                    digits = plain.route[0]
                    self._meter.charge(costs.gmpy2_expansion_excess(self._problem, digits, rows))
                return plain
            except CompileInstead:
                pass
        if True not in self._solved:
            self._solved[True] = self._solve(FixedPointSolver(self._problem))
        return self._solved[True]

    def _solve(self, solver: Solver) -> Expansion | None:
        with slow_notice(f"solving a system of {self._problem.size} equations"):
            found = solver(np.zeros(1, int), np.array([self._epsilon]), self._tol)
        return make() if (make := found.expansions[0]) else None
