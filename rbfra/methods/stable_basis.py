"""What RBF-QR and RBF-GA share: the tasks that they take, and the way to `rbfra.bases`."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from rbfra._types import Array
from rbfra.bases import Basis, interpolate, weights
from rbfra.methods.method import Method, Result
from rbfra.operators import order_of
from rbfra.problems.problem import Problem
from rbfra.sampling.engine import DOUBLE


@dataclass(frozen=True, kw_only=True)
class StableBasisMethod(Method):
    basis: ClassVar[type[Basis]]
    verify: bool = True

    def approximate(self, problem: Problem, epsilons: Array) -> Result:
        self._check(problem)
        result = Result.empty(problem, len(epsilons))
        for member, scaled in enumerate(problem.scaled(epsilons)):
            values = self._solve(problem, member, scaled)
            result.record(member, values, type(self).__name__.lower(), DOUBLE)
        return result

    def _solve(self, problem: Problem, member: int, epsilons: Array) -> Array:
        assert problem.targets is not None
        nodes, points = problem.sources.points[member], problem.targets.points[member]
        degree, verify = problem.degree, self.verify
        if problem.data is not None:
            data = problem.data[member]
            return interpolate(self.basis, nodes, data, points, epsilons, degree, verify=verify)
        functional = problem.functionals[problem.targets.runs[0][0]]
        order, exponent = order_of(functional), problem.exponent[member]
        operator = {
            index: np.ldexp(float(coefficient), (order - sum(index)) * exponent)
            for index, coefficient in functional[0]
        }
        if problem.coefficients is not None:
            own = zip(operator, problem.coefficients[member], strict=True)
            operator = {index: coefficient for index, coefficient in own if coefficient}
        values = weights(self.basis, points[0], nodes, operator, epsilons, degree, verify=verify)
        return values[:, :, None]

    def _check(self, problem: Problem) -> None:
        if problem.kernel.name != "gaussian":
            unsupported = f"the {problem.kernel.name} kernel, only the Gaussian"
        elif problem.smoothing is not None:
            unsupported = "`smoothing`"
        elif not problem.values_only or problem.targets is None:
            unsupported = "derivative data, implicit nodes or vector fields"
        elif problem.interpolates and not problem.gives_values:
            unsupported = "derivatives of an interpolant"
        else:
            return
        raise ValueError(f"{self.basis.name} does not support {unsupported}. Use method='auto'.")
