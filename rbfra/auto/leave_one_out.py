"""Leave-one-out errors of interpolants at any ε, each in the precision that it needs.

By Rippa's (1999) formula, leaving condition i out misses its value by cᵢ / (A⁻¹)ᵢᵢ.
"""

from dataclasses import replace

import numpy as np

from rbfra._types import Array
from rbfra.arithmetic import to_double
from rbfra.auto.flat_limit import Solver, direct_at_any_epsilon
from rbfra.auto.high_precision import FIXED_POINT_CODE, FixedPointSolver, GmpySolver
from rbfra.auto.results import MAX_CONDITIONS, Results
from rbfra.auto.routes import DirectRoute
from rbfra.compiled.account import worth_compiling
from rbfra.methods.method import Method, Result
from rbfra.problems.problem import Problem
from rbfra.solvers.engine import DOUBLE, DOUBLE_DOUBLE, Engine
from rbfra.solvers.estimate import DIRECT_PROBES, Estimated, ProbedSolution, judged

# The inverse's diagonal is summed in double.
LEAST_TOL = 1e-12
# The least relative error of a result, which is rounded to double whatever the solve's digits.
_ROUNDING = 2.0**-51
# Beyond this order an inverse in gmpy2 takes minutes.
_LARGEST_IN_GMPY2 = 300
_GMPY2_SECONDS = 4e-7  # for each unit of the order cubed


class LeaveOneOut(Method):
    """For one problem without targets. Its samples are the data less their predictions.

    It learns the problem's conditioning from call to call. `seconds` is the work so far beyond
    double-double, as the cost models count it.
    """

    def __init__(self, problem: Problem, tol: float, calls: int = 1) -> None:
        systems = calls * max(problem.batch, problem.total_problems)
        problem = replace(problem, total_problems=systems, solutions=None)
        self._problem, self._tol = problem, max(tol, LEAST_TOL)
        self._fixed_point = FixedPointSolver(problem, inverse_diagonal=True)
        self._gmpy2, self.seconds = GmpySolver(problem, _estimated_misses, 2 * _ROUNDING), 0.0

    def approximate(self, problem: Problem, epsilons: Array) -> Result:
        results, size = Results(self._problem, epsilons, self._tol), problem.size
        plain = DirectRoute(DOUBLE, _estimated_misses)
        each = _GMPY2_SECONDS * size**3 if size <= _LARGEST_IN_GMPY2 else np.inf
        # One system would leave all lanes but one idle.
        routes = [plain, DirectRoute(DOUBLE_DOUBLE, _estimated_misses)][: 1 + (problem.batch > 1)]
        results.run(routes, otherwise=1e6 * each)
        seconds = each * int(results.pending.sum())
        in_reach = results.pending.any() and problem.sources.count <= MAX_CONDITIONS
        if in_reach and worth_compiling(FIXED_POINT_CODE, seconds, results.pieces * seconds):
            costs = self._fixed_point.microseconds(np.maximum(results.scaled, 2.0**-24), self._tol)
            self._finish(results, self._fixed_point, costs[results.pending].sum() / 1e6)
        if results.pending.any() and size <= _LARGEST_IN_GMPY2:
            self._finish(results, self._gmpy2, _GMPY2_SECONDS * size**3 * results.pending.sum())
        if (valueless := np.isinf(results.best.error) & plain.fits(results)).any():
            plain.attempt(results, *np.nonzero(valueless))
        return results.finish()

    def _finish(self, results: Results, solver: Solver, seconds: float) -> None:
        problem_index, at = np.nonzero(results.pending)
        direct_at_any_epsilon(results, solver, problem_index, at)
        self.seconds += seconds


def _estimated_misses(
    problem: Problem,
    engine: Engine,
    problem_index: Array,
    epsilons: Array,
    probes: int = DIRECT_PROBES,
) -> Estimated:
    assert problem.data is not None
    count, columns = problem.sample_shape
    units = np.broadcast_to(np.eye(count), (problem.batch, count, count))
    inverse = replace(problem, data=np.concatenate([problem.data, units], axis=2))
    solved = ProbedSolution(inverse, engine, problem_index, epsilons, probes)
    samples, absolute = solved.samples(inverse)
    diagonal, doubt = (
        array[:, :, columns : columns + count].diagonal(axis1=1, axis2=2)[:, :, None]
        for array in (samples, absolute)
    )
    misses = samples[:, :, :columns] / diagonal
    errors = (absolute[:, :, :columns] + np.abs(misses) * doubt) / np.abs(diagonal)
    errors = to_double(errors + _ROUNDING * np.abs(misses))
    return judged(problem, solved, misses, errors)
