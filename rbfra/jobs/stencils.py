"""The weights of any number of stencils, computed a bounded piece at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rbfra._types import Array
from rbfra.jobs.accuracy import run
from rbfra.jobs.amplification import amplification
from rbfra.jobs.memory import check_fits
from rbfra.jobs.remedies import Remedies
from rbfra.jobs.stencil_faults import Faults
from rbfra.jobs.surface import TangentPlanes
from rbfra.kernels import Kernel
from rbfra.methods.auto import Auto
from rbfra.methods.method import Cause, Method, Result
from rbfra.operators import Operator, VaryingOperator
from rbfra.parallel import for_each, slices, worker_limit
from rbfra.problems.stencil import stencil_problem
from rbfra.problems.unisolvence import check_unisolvent

_NUMBERS_PER_PIECE = 2**19


class Stencils(NamedTuple):
    centers: Array  # (batch, dimension)
    nodes: Array  # (batch, N, dimension)
    implicit_nodes: Array  # (batch, L, dimension)

    def take(self, members: Array) -> "Stencils":
        whole = len(members) == len(self.centers)
        return self if whole else Stencils(*(points[members] for points in self))


@dataclass(frozen=True, eq=False)
class StencilJob:
    count: int
    explicit: int
    implicit: int
    operator: Operator | VaryingOperator
    normals: Array | None  # (count, dimension)
    kernel: Kernel
    method: Method
    tol: float
    epsilon: Array  # one, or a list
    degree: int
    workers: int | None
    progress: bool

    def run(
        self,
        geometry: Callable[[slice], Stencils],
        describe: Callable[[int], str],
        remedies: Remedies,
    ) -> tuple[Array, Array]:
        """Explicit and implicit weights, with shapes (E, count, N) and (E, count, L)."""
        epsilons, size = self.epsilon.ravel(), self.explicit + self.implicit
        check_fits(size, remedies)
        dtype = (
            self.operator.coefficients.dtype
            if isinstance(self.operator, VaryingOperator)
            else float
        )
        explicit = np.zeros((len(epsilons), self.count, self.explicit), dtype)
        implicit = np.zeros((len(epsilons), self.count, self.implicit))
        faults = Faults(self.count, epsilons, self.tol)

        def work(piece: slice) -> None:
            stencils, operator, planes = geometry(piece), self.operator, None
            if isinstance(operator, VaryingOperator):
                operator = operator.at(piece)
            if self.normals is not None:
                planes = TangentPlanes(stencils.centers, stencils.nodes, self.normals[piece])
                planes.check_distinct(lambda member: describe(piece.start + member))
                faults.note_folds(piece.start, planes.steepness)
                operator, stencils = planes.planar(operator), _about_origin(planes.nodes)
            for imaginary, members, part in _real_parts(operator, len(stencils.centers)):
                rows = piece.start + members
                solver = _Solver(self, part, rows, describe, remedies)
                result, sizes = solver.measured(stencils.take(members))
                if planes is not None and isinstance(self.method, Auto):
                    solver.add_rounding(result, planes, members)
                faults.note(rows, result, sizes)
                weights = result.values[..., 0].transpose(1, 0, 2)
                (explicit.imag if imaginary else explicit.real)[:, rows] = weights[
                    ..., : self.explicit
                ]
                implicit[:, rows] = weights[..., self.explicit :]

        numbers = size * (size + self.method.solves_per_problem(len(epsilons)))
        with worker_limit(self.workers):
            for_each(work, slices(self.count, _NUMBERS_PER_PIECE // numbers), self.progress)
        faults.warn(lambda row: geometry(slice(row, row + 1))[1:], describe, remedies)
        return explicit, implicit


def _about_origin(nodes: Array) -> Stencils:
    return Stencils(np.zeros_like(nodes[:, 0]), nodes, nodes[:, :0])


def _real_parts(
    operator: Operator | VaryingOperator, count: int
) -> Iterator[tuple[bool, Array, Operator | VaryingOperator]]:
    """Whether the part is the imaginary one, the stencils where it is not zero, and it there."""
    if not isinstance(operator, VaryingOperator):
        yield False, np.arange(count), operator
        return
    for imaginary, part in (False, operator.coefficients.real), (True, operator.coefficients.imag):
        if len(members := np.flatnonzero(part.any(axis=1))):
            yield imaginary, members, VaryingOperator(operator.indices, part[members])


@dataclass(frozen=True, eq=False)
class _Solver:
    """One real operator on some `rows` of a job."""

    job: StencilJob
    operator: Operator | VaryingOperator
    rows: Array
    describe: Callable[[int], str]
    remedies: Remedies

    def measured(self, stencils: Stencils) -> tuple[Result, Array]:
        """The weights, and their `amplification` where they are known to be right."""
        job, epsilons = self.job, self.job.epsilon.ravel()

        def name(member: int) -> str:
            return f"the nodes of {self.describe(int(self.rows[member]))}"

        problem = stencil_problem(*stencils, self.operator, job.kernel, job.degree)
        problem = replace(problem, total_problems=job.count)
        check_unisolvent(problem, name)
        result = run(job.method, problem, epsilons, name, self.remedies)
        weights = result.values[..., 0]
        finite = np.isfinite(weights).all(axis=2)
        trusted, ratios = finite & (result.error < 0.1), np.zeros(finite.shape)
        if trusted.any():
            ratios = np.where(trusted, amplification(problem, self.operator, epsilons, weights), 0)
        result.error = np.where(finite, np.fmax(result.error, 0), np.inf)
        return result, ratios

    def add_rounding(self, result: Result, planes: TangentPlanes, members: Array) -> None:
        """Where rounding the tangent coordinates may matter, solve again and measure it."""
        # A solve in double has already allowed for errors of that size.
        if not (beyond_double := (result.digits > 16).any(axis=1)).any():
            return
        if not len(again := np.flatnonzero(planes.fragile(self.job.tol)[members] & beyond_double)):
            return
        operator = self.operator
        if isinstance(operator, VaryingOperator):
            operator = operator.at(again)
        solver = replace(self, operator=operator, rows=self.rows[again])
        moved = solver.measured(_about_origin(planes.nudged()[members[again]]))[0].values
        weights = result.values[again]
        change = np.abs(moved - weights).max(axis=(2, 3)) / np.abs(weights).max(axis=(2, 3))
        result.error[again] = np.fmax(result.error[again], np.minimum(change, 1))
        spoiled = (change > self.job.tol) & (result.cause[again] == Cause.NONE)
        result.cause[again] = np.where(spoiled, Cause.PROJECTION, result.cause[again])
