"""One warning for each kind of fault in a job's stencils, which names the worst of them."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rbfra._types import Array
from rbfra.exceptions import OvershootWarning, warn
from rbfra.jobs.accuracy import Miss, warn_of
from rbfra.jobs.amplification import MAX_AMPLIFICATION, nearly_coincident
from rbfra.jobs.remedies import Remedies
from rbfra.methods.method import Cause, Result

_USUAL_CAUSE = (
    "That happens to flat stencils on or near a curve, surface or lattice, and to large one-sided "
    "ones. On a curve or surface, give the nodes in its own coordinates{}. "
)
# The squared sine of 45°. On a sphere, the projection folds over at that elevation.
_STEEPEST = 0.5


class _Fault(NamedTuple):
    """The worst of a piece's faulty stencils. Of two, the greater is the worse or the earlier."""

    severity: float
    minus_stencil: int
    at: int  # the index of its ε
    cause: int
    stencils: tuple[int, ...]  # all that are faulty


class Faults:
    """Threads may share it."""

    def __init__(self, count: int, epsilons: Array, tol: float) -> None:
        self._count, self._epsilons, self._tol = count, epsilons, tol
        self._inaccurate: list[_Fault] = []
        self._swamped: list[_Fault] = []
        self._folded: list[_Fault] = []

    def note(self, rows: Array, result: Result, amplification: Array) -> None:
        self._inaccurate += _worst(rows, result.error, self._tol, result.cause)
        self._swamped += _worst(rows, amplification, MAX_AMPLIFICATION, result.cause)

    def note_folds(self, first: int, steepness: Array) -> None:
        rows, severity = first + np.arange(len(steepness)), np.fmax(steepness, 0)[:, None]
        self._folded += _worst(rows, severity, _STEEPEST, np.zeros(severity.shape, int))

    def warn(
        self,
        nodes_of: Callable[[int], tuple[Array, ...]],
        describe: Callable[[int], str],
        remedies: Remedies,
    ) -> None:
        """`nodes_of` gives a stencil's nodes and implicit nodes, each as a batch of one."""

        def worst_of(faults: list[_Fault]) -> tuple[_Fault, str, Remedies]:
            fault = max(faults)
            subject = f"the weights of {describe(-fault.minus_stencil)}"
            if self._count > 1:
                faulty = {stencil for other in faults for stencil in other.stencils}
                subject += f" (the worst of {len(faulty)} such among {self._count})"
            close = (nearly_coincident(points[0]) for points in nodes_of(-fault.minus_stencil))
            return fault, subject, replace(remedies, coincidence=next(filter(None, close), ""))

        if self._folded:
            fault, subject, _ = worst_of(self._folded)
            warn(
                f"A node behind {subject} lies {np.degrees(np.arcsin(fault.severity**0.5)):.0f}° "
                "off the tangent plane, so the surface may fold over or have another sheet there. "
                f"Check `normals`, or use finer nodes or {remedies.smaller}.",
                OvershootWarning,
            )
        if self._inaccurate:
            fault, subject, advice = worst_of(self._inaccurate)
            miss = Miss(fault.severity, self._epsilons[fault.at], Cause(fault.cause))
            warn_of(miss, subject, self._tol, advice)
        if self._swamped:
            fault, subject, advice = worst_of(self._swamped)
            normals = ", or give `normals`" if remedies.offers_normals else ""
            cause = "" if advice.coincidence else _USUAL_CAUSE.format(normals)
            warn(
                f"At epsilon = {self._epsilons[fault.at]:g} {subject} are right, but "
                f"{fault.severity:.0e} times those of a plain difference formula, so the rounding "
                f"of the data will swamp the result. {cause}{advice.for_conditioning()}",
                OvershootWarning,
            )


def _worst(rows: Array, severity: Array, limit: float, causes: Array) -> list[_Fault]:
    """For arrays of shape (stencils, E): the worst beyond `limit`, if there is one."""
    if not (faulty := (severity > limit).any(axis=1)).any():
        return []
    member, at = map(int, np.unravel_index(severity.argmax(), severity.shape))
    worst = severity[member, at], -int(rows[member]), at, causes[member, at]
    return [_Fault(*worst, tuple(rows[faulty].tolist()))]
