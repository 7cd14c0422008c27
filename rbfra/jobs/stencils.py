"""The weights of any number of stencils, computed a bounded piece at a time."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rbfra._types import Array
from rbfra.api import checks
from rbfra.exceptions import OvershootWarning, warn
from rbfra.jobs.accuracy import Miss, run, warn_of
from rbfra.jobs.amplification import MAX_AMPLIFICATION, amplification, nearly_coincident
from rbfra.jobs.memory import check_fits
from rbfra.jobs.remedies import Remedies
from rbfra.kernels import get_kernel
from rbfra.methods.method import Cause, Method, get_method
from rbfra.operators import OperatorLike, order_of, parse_operator
from rbfra.parallel import for_each, slices, worker_limit
from rbfra.problems.stencil import stencil_problem
from rbfra.problems.unisolvence import check_unisolvent

_NUMBERS_PER_PIECE = 2**19
_USUAL_CAUSE = (
    "That happens to flat stencils on or near a curve, surface or lattice, and to large one-sided "
    "ones. On a curve or surface, give the nodes in its own coordinates. "
)

# From a slice of the stencils to their centres, nodes and implicit nodes.
Geometry = Callable[[slice], tuple[Array, Array, Array]]


class _Fault(NamedTuple):
    """The worst of a piece's faulty stencils. Of two, the greater is the worse or the earlier."""

    severity: float
    minus_stencil: int
    at: int  # the index of its ε
    stencils: int  # how many are faulty
    cause: int
    equations: int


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
        self.degree = checks.polynomial_degree(
            degree, dimension, self.explicit + self.implicit, "each stencil"
        )
        self.workers = None if workers is None else checks.whole_number("workers", workers, 1)
        self.progress = progress

    def run(
        self, count: int, geometry: Geometry, describe: Callable[[int], str], remedies: Remedies
    ) -> tuple[Array, Array]:
        """Explicit and implicit weights, with shapes (E, count, N) and (E, count, L)."""
        epsilons, size = self.epsilon.ravel(), self.explicit + self.implicit
        check_fits(size, remedies)
        explicit = np.empty((len(epsilons), count, self.explicit))
        implicit = np.empty((len(epsilons), count, self.implicit))
        inaccurate: list[_Fault] = []
        swamped: list[_Fault] = []

        def work(piece: slice) -> None:
            def name(member: int) -> str:
                return f"the nodes of {describe(piece.start + member)}"

            problem = stencil_problem(*geometry(piece), self.operator, self.kernel, self.degree)
            problem = replace(problem, total_problems=count)
            check_unisolvent(problem, name)
            result = run(self.method, problem, epsilons, name, remedies)
            weights = result.values[..., 0]
            explicit[:, piece] = weights[..., : self.explicit].transpose(1, 0, 2)
            implicit[:, piece] = weights[..., self.explicit :].transpose(1, 0, 2)

            def note(faults: list[_Fault], severity: Array, limit: float) -> None:
                if faulty := int((severity > limit).any(axis=1).sum()):
                    member, at = map(int, np.unravel_index(severity.argmax(), severity.shape))
                    worst = severity[member, at], -(piece.start + member), at
                    faults.append(_Fault(*worst, faulty, result.cause[member, at], problem.size))

            finite = np.isfinite(weights).all(axis=2)
            note(inaccurate, np.where(finite, np.fmax(result.error, 0), np.inf), self.tol)
            # Large weights say something of the stencil only if they are known to be right.
            if (trusted := finite & (result.error < 0.1)).any():
                ratios = amplification(problem, self.operator, epsilons, weights)
                note(swamped, np.where(trusted, ratios, 0), MAX_AMPLIFICATION)

        def worst_of(faults: list[_Fault]) -> tuple[_Fault, str, Remedies]:
            fault = max(faults)
            stencil = -fault.minus_stencil
            subject = f"the weights of {describe(stencil)}"
            if count > 1:
                subject += f" (the worst of {sum(f.stencils for f in faults)} such among {count})"
            _, nodes, implicit_nodes = geometry(slice(stencil, stencil + 1))
            close = nearly_coincident(nodes[0]) or nearly_coincident(implicit_nodes[0])
            return fault, subject, replace(remedies, coincidence=close)

        numbers = size * (size + self.method.solves_per_problem(len(epsilons)))
        with worker_limit(self.workers):
            for_each(work, slices(count, _NUMBERS_PER_PIECE // numbers), self.progress)
        if inaccurate:
            fault, subject, advice = worst_of(inaccurate)
            miss = Miss(fault.severity, epsilons[fault.at], Cause(fault.cause), fault.equations)
            warn_of(miss, subject, self.tol, advice)
        if swamped:
            fault, subject, advice = worst_of(swamped)
            cause = "" if advice.coincidence else _USUAL_CAUSE
            warn(
                f"At epsilon = {epsilons[fault.at]:g} {subject} are right, but "
                f"{fault.severity:.0e} times those of a plain difference formula, so the rounding "
                f"of the data will swamp the result. {cause}{advice.for_conditioning()}",
                OvershootWarning,
            )
        return explicit, implicit
