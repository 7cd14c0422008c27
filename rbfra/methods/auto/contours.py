"""RA on double-double samples, for mid-sized interpolants and for sweeps over many ε."""

import numpy as np

from rbfra._types import Array
from rbfra.methods.auto.checked_contour import USABLE_FRACTION, checked_contour
from rbfra.methods.auto.climb import Climb, target_count
from rbfra.methods.auto.contour_plan import ContourPlan
from rbfra.problems.flatness import top_degree
from rbfra.sampling.choice import choose_engine
from rbfra.sampling.engine import DOUBLE_DOUBLE

_SOLVES = 8, 16, 32, 64
# Larger systems are too ill-conditioned on any contour, or hold too many poles.
_LARGEST, _HIGHEST_DEGREE = 300, 15


class Contours:
    def cost(self, climb: Climb) -> Array:
        problem = climb.problem
        serves = problem.interpolates or climb.scaled.shape[1] > 1
        within = problem.size <= _LARGEST and top_degree(problem) <= _HIGHEST_DEGREE
        if not (serves and within and climb.compiles and problem.smoothing is None):
            return np.array(np.inf)
        plan = ContourPlan(problem, climb.tol)
        inside = self._inside(climb, plan) & plan.promising(_SOLVES[-1])[:, None]
        size, columns = problem.size, problem.sample_shape[1]
        solve = 3e-3 * size**2 * (size / 6 + columns + 25)
        evaluation = 1e-3 * size * target_count(problem) * (columns + 9)
        # The first contour is enough up to degree 10, and the later ones are needed from 13.
        solves = np.interp(top_degree(problem), (10, 13), (8, 24))
        microseconds = solves * (solve + evaluation) + 1500 / problem.batch
        return np.where(inside, microseconds / inside.sum(axis=1, keepdims=True), np.inf)

    def _inside(self, climb: Climb, plan: ContourPlan) -> Array:
        return climb.pending & (climb.scaled**2 <= USABLE_FRACTION * plan.radii[:, None] ** 2)

    def attempt(self, climb: Climb, members: Array, at: Array) -> None:
        """Try ever more samples, each time on a radius corrected by the last."""
        plan, chosen = ContourPlan(climb.problem, climb.tol), np.unique(members)
        for solves in _SOLVES:
            inside = self._inside(climb, plan)
            members = chosen[(plan.promising(solves) & inside.any(axis=1))[chosen]]
            if not len(members):
                continue
            part = climb.problem.take(members)
            engine = choose_engine(part, DOUBLE_DOUBLE, diagnose=True)
            found = checked_contour(
                part, engine, solves, plan.radii[members], climb.scaled[members]
            )
            tasks = np.nonzero(inside[members])
            offered = found.values[tasks], found.error[tasks], found.absolute[tasks]
            climb.offer((members[tasks[0]], tasks[1]), *offered, "ra", DOUBLE_DOUBLE)
            plan.learn(solves, members, found, (climb.pending & inside)[members])
