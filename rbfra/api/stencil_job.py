"""The weights of any number of stencils, computed a bounded piece at a time."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from rbfra._types import Array
from rbfra.api import checks
from rbfra.api.accuracy import run, warn_if_inaccurate
from rbfra.kernels import get_kernel
from rbfra.methods.method import Method, get_method
from rbfra.operators import OperatorLike, order_of, parse_operator
from rbfra.parallel import for_each, slices, worker_limit
from rbfra.problems.stencil import stencil_problem

_NUMBERS_PER_PIECE = 2**19

# From a slice of the stencils to their centres, nodes and implicit nodes.
Geometry = Callable[[slice], tuple[Array, Array, Array]]


class StencilJob:
    """The options common to the four stencil functions, checked on construction."""

    def __init__(
        self,
        shape: tuple[int, int, int],
        operator: OperatorLike,
        kernel: str,
        epsilon: ArrayLike,
        degree: int | None,
        method: str | Method,
        tol: float,
        workers: int | None,
        progress: bool,
    ) -> None:
        """`shape` is a stencil's numbers of nodes, implicit nodes and dimensions."""
        self.explicit, self.implicit, dimension = shape
        self.operator = parse_operator(operator, dimension, 2 if self.implicit else 4)
        if self.implicit and order_of((self.operator,)) == 0:
            raise ValueError("`operator` must hold a derivative if there are implicit nodes.")
        self.kernel, self.method, self.tol = get_kernel(kernel), get_method(method, tol), tol
        self.epsilon = checks.epsilon_list("epsilon", epsilon)
        self.degree = checks.polynomial_degree(degree, dimension, self.explicit + self.implicit)
        self.workers = None if workers is None else checks.whole_number("workers", workers, 1)
        self.progress = progress

    def run(
        self, count: int, geometry: Geometry, describe: Callable[[int], str]
    ) -> tuple[Array, Array]:
        """Explicit and implicit weights, with shapes (E, count, N) and (E, count, L)."""
        epsilons, size = self.epsilon.ravel(), self.explicit + self.implicit
        explicit = np.empty((len(epsilons), count, self.explicit))
        implicit = np.empty((len(epsilons), count, self.implicit))
        # (stencils that miss `tol` or are not finite, the worst one's error, it, its ε's index)
        failures: list[tuple[int, float, int, int]] = []

        def work(piece: slice) -> None:
            def name(member: int) -> str:
                return f"the nodes of {describe(piece.start + member)}"

            problem = stencil_problem(*geometry(piece), self.operator, self.kernel, self.degree)
            checks.unisolvent(problem, name)
            result = run(self.method, problem, epsilons, name)
            weights = result.values[..., 0].transpose(1, 0, 2)
            explicit[:, piece], implicit[:, piece] = np.split(weights, [self.explicit], axis=2)
            errors = np.where(
                np.isfinite(weights).all(axis=2), np.nan_to_num(result.error.T), np.inf
            )
            if failed := int((errors > self.tol).any(axis=0).sum()):
                at, member = np.unravel_index(errors.argmax(), errors.shape)
                failures.append((failed, errors[at, member], piece.start + int(member), int(at)))

        numbers = size * (size + self.method.solves_per_problem(len(epsilons)))
        with worker_limit(self.workers):
            for_each(work, slices(count, _NUMBERS_PER_PIECE // numbers), self.progress)
        if failures:
            _, error, stencil, at = max(failures, key=lambda failure: (failure[1], -failure[2]))
            subject = f"the weights of {describe(stencil)}"
            if count > 1:
                subject += f" (the worst of {sum(f[0] for f in failures)} such among {count})"
            errors = np.array([error])
            warn_if_inaccurate(subject, errors, np.isfinite(errors), epsilons[[at]], self.tol)
        return explicit, implicit
