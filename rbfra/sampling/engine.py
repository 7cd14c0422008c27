"""What every engine offers, and how one is chosen."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

import numpy as np

from rbfra._types import Array
from rbfra.problems.problem import Problem

DOUBLE = 16
DOUBLE_DOUBLE = 32
# Where `Samples` has `term_sums`, the terms were added in blocks of this many.
BLOCK = 64
_REMEMBERED_SOLVES = 32
_Value = TypeVar("_Value")


class Solution(NamedTuple):
    """T solved systems. Columns for the data come first, then those for the probes."""

    coefficients: Array  # (T, size, columns)
    row_scales: Array  # (T, size): entry (i, j) has a backward error of σᵢσⱼ roundoffs
    log_determinant: Array  # (T,): log |det A|, and for complex ε log det A
    unrounded: Any = None  # the engine's own form of the coefficients, if it has one
    derived: dict[Any, Any] | None = None  # a memo for what follows from a solution that is kept


class Samples(NamedTuple):
    values: Array  # (T, rows, columns)
    solution: Solution
    # (T, columns): the most that |entry| · |coefficient| sums to at a target, if that was measured
    term_sums: Array | None = None


@dataclass(frozen=True)
class Engine(ABC):
    """Samples problem `members[i]` at scaled `epsilons[i]`, for each of T tasks i.

    A singular matrix gives NaN. A probe is a further right-hand side: a fixed random vector
    times `row_scales`, which shows what rounding errors do to the solution.
    """

    digits: int = DOUBLE

    @property
    @abstractmethod
    def roundoff(self) -> Any: ...

    @abstractmethod
    def solve(self, problem: Problem, members: Array, epsilons: Array, probes: int) -> Solution: ...

    @abstractmethod
    def evaluate(
        self, problem: Problem, members: Array, epsilons: Array, solution: Solution
    ) -> Samples: ...

    def sample(self, problem: Problem, members: Array, epsilons: Array, probes: int = 0) -> Samples:
        solution = self._solve_or_recall(problem, members, epsilons, probes)
        if problem.interpolates:
            return self.evaluate(problem, members, epsilons, solution)
        return Samples(solution.coefficients[:, : problem.sources.count], solution)

    def sample_grid(self, problem: Problem, epsilons: Array) -> Samples:
        """Sample at ε of shape (batch, H). The values have shape (batch, H, rows, columns)."""
        members = np.repeat(np.arange(problem.batch), epsilons.shape[1])
        values, solution, _ = self.sample(problem, members, epsilons.ravel())
        return Samples(values.reshape(epsilons.shape + values.shape[1:]), solution)

    def _solve_or_recall(
        self, problem: Problem, members: Array, epsilons: Array, probes: int
    ) -> Solution:
        key = self, epsilons.dtype.kind, tuple(epsilons.tolist()), probes, problem.sample_shape[1]

        def solve() -> Solution:
            solution = self.solve(problem, members, epsilons, probes)
            return solution if problem.memo is None else solution._replace(derived={})

        return recall(problem.memo, key, solve)


def recall(
    memo: dict[Any, Any] | None,
    key: Any,
    compute: Callable[..., _Value],
    *arguments: Any,
    limit: int = _REMEMBERED_SOLVES,
) -> _Value:
    """`compute(*arguments)`, unless it is among the latest results in the memo."""
    if memo is None:
        return compute(*arguments)
    value = memo.pop(key, None)
    memo[key] = value = compute(*arguments) if value is None else value
    for stale in list(memo)[:-limit]:
        memo.pop(stale, None)
    return value


@lru_cache(maxsize=32)
def random_columns(rows: int, count: int) -> Array:
    """Standard normal columns, the same on every call so that results repeat."""
    return np.random.default_rng(2017).standard_normal((rows, count))
