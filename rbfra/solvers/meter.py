"""Counts a plain route's work as it goes, and stops it once compiled code would be cheaper."""

from collections import deque
from collections.abc import Hashable

from rbfra.compiled.account import Code, worth_compiling
from rbfra.problems.problem import Problem

# As many solves of one kind as an interpolant keeps.
_KEPT = 16


class CompileInstead(Exception):
    """The `Meter`'s code has been bought."""


class Meter:
    """For work on `problem` that `code` could do. Without `code`, nothing is counted."""

    def __init__(self, problem: Problem, code: Code | None = None) -> None:
        self._problem, self._code = problem, code

    def charge(self, evaluating: float, solving: float = 0, key: Hashable = None) -> None:
        """Call it before each step, with its predicted microseconds.

        An interpolant keeps its solves, so it pays for `solving` only once for each `key`.
        """
        if self._code is None:
            return
        paid = self._problem.solved(deque, Meter, lambda: deque(maxlen=_KEPT))
        unpaid = 0 if key in paid else solving
        if worth_compiling(self._code, (evaluating + unpaid) / 1e6):
            raise CompileInstead
        if unpaid:
            paid.append(key)
