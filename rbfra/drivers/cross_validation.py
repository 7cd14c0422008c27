"""Scores of an ε and an amount of smoothing: how well held-out data are predicted.

A score is the root mean square of the misses, over the size of the data.
"""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from rbfra._types import Array
from rbfra.auto import costs
from rbfra.auto.ladder import Auto
from rbfra.auto.leave_one_out import LeaveOneOut
from rbfra.auto.results import MAX_CONDITIONS
from rbfra.drivers.diagnostics import Advice
from rbfra.drivers.evaluation import ErrorAccumulator
from rbfra.drivers.gaps import Gaps
from rbfra.drivers.leave_one_out import by_prediction, check_dispensable
from rbfra.drivers.patches import Patches
from rbfra.methods.method import FlatLimitError
from rbfra.problems.matrices import polynomial_blocks
from rbfra.problems.problem import Problem, Sites

# A miss needs few digits. A prediction needs many, since it is subtracted from its datum.
_MISS_TOL, _PREDICTION_TOL = 1e-4, 1e-12
_TYPICAL_CANDIDATES = 12
# The allowance for all candidates together, in seconds as the cost models count them.
_BUDGET = 120
_DISTANCES_AT_A_TIME = 2**21


def _root(squares: Array) -> Array:
    return np.nan_to_num(np.sqrt(squares), nan=np.inf, posinf=np.inf)


class CrossValidation(ABC):
    """For a batch of systems. `spacing` and `diameter` are in the caller's units.

    `of_mean` is the score of the data's mean, on the same `held` values as any other score.
    `beyond_double` says whether the systems are small enough for more precision than double's.
    """

    of_mean: float
    held: int

    def __init__(self, problem: Problem, gaps: Gaps | None, advice: Advice) -> None:
        self._problem, self.advice = problem, advice
        self.beyond_double = problem.sources.count <= MAX_CONDITIONS + 1
        # Dividing first keeps the sums within double's range.
        diameters = np.ldexp(problem.diameter / problem.batch, problem.exponent)
        spacings = np.ldexp(problem.spacing / problem.batch, problem.exponent)
        self.diameter = float(diameters.sum())
        least = gaps.width / 2 if gaps else self.diameter / problem.sources.count**2
        self.spacing = max(float(spacings.sum()), least)
        offsets = problem.sources.points - problem.sources.points.mean(axis=1, keepdims=True)
        widths = np.linalg.svd(offsets, compute_uv=False)
        widths /= widths[:, :1]
        # The nodes' width over their length. Directions that are flat up to rounding do not count.
        self.aspect = float(np.median(widths.min(axis=1, where=widths > 1e-8, initial=1)))

    @abstractmethod
    def score(self, epsilon: float, smoothing: float | None = None) -> float | None:
        """In whatever precision it takes; None past the work limit. No `smoothing` is the given."""


class GlobalValidation(CrossValidation):
    """One system. Each condition is left out in turn, or on clustered nodes each fold of gaps.

    Condition i is smoothed by the amount times `weights[i]`², and its miss is divided by that
    weight. So derivatives and values are taken to be equally noisy for their size.
    """

    def __init__(self, problem: Problem, subject: str, advice: Advice) -> None:
        assert problem.data is not None
        if (count := problem.sources.count) > MAX_CONDITIONS:
            unit = "nodes" if problem.values_only else "conditions"
            raise ValueError(
                f"{subject} takes at most {MAX_CONDITIONS} {unit} in one system; got {count}. "
                f"Give a number, or use {advice.smaller}."
            )
        check_dispensable(problem, subject, "Give a number, or lower")
        points = np.ldexp(problem.sources.points[0], problem.exponent[0])
        gaps = Gaps.among(points[: problem.sources.runs[0][1]])
        super().__init__(problem, gaps, advice)
        self.weights = _sizes_by_order(problem)
        largest = np.abs(problem.data[0] / self.weights[:, None]).max(axis=0)
        self._sizes = self.weights[:, None] * np.where(largest > 0, largest, 1)
        self._polynomials = polynomial_blocks(problem)[0] / self.weights[:, None]
        self._folds = [fold for fold in gaps.folds(points) if self._enough(fold[0])] if gaps else []
        self._methods: dict[float | None, LeaveOneOut] = {}
        self._seconds = 0.0
        deviations = less_mean(problem.data[0], problem.sources.kinds) / self._sizes
        held = np.concatenate([held for _, held in self._folds] or [np.arange(count)])
        self.of_mean, self.held = float(_root((deviations[held] ** 2).mean())), len(set(held))

    def _enough(self, kept: Array) -> bool:
        """Whether these conditions are of every kind, and determine the polynomial."""
        polynomials, sources = self._polynomials[kept], self._problem.sources
        rank = np.linalg.matrix_rank(polynomials) if polynomials.size else 0
        kinds = np.unique(sources.kinds[kept])
        return len(kept) > polynomials.shape[1] == rank and len(kinds) == len(sources.runs)

    def score(self, epsilon: float, smoothing: float | None = None) -> float | None:
        if self._seconds + sum(method.seconds for method in self._methods.values()) > _BUDGET:
            return None
        problem, smoothing = self._problem, smoothing or None
        if smoothing:
            problem = replace(problem, smoothing=smoothing * self.weights[None] ** 2)
        try:
            if self._folds:
                return self._score_of_folds(problem, epsilon)
            if smoothing not in self._methods:
                self._methods[smoothing] = LeaveOneOut(problem, _MISS_TOL, _TYPICAL_CANDIDATES)
            result = self._methods[smoothing].approximate(problem, np.array([epsilon]))
        except FlatLimitError:
            return np.inf
        if not result.error.item() < 0.01:
            return None
        return float(_root(((result.values / self._sizes) ** 2).mean()))

    def _score_of_folds(self, problem: Problem, epsilon: float) -> float | None:
        assert problem.data is not None
        misses = []
        for kept, held in self._folds:
            fold = replace(
                problem,
                sources=_some(problem.sources, kept),
                targets=_some(problem.sources, held),
                data=problem.data[:, kept],
                smoothing=None if problem.smoothing is None else problem.smoothing[:, kept],
                total_problems=len(self._folds) * _TYPICAL_CANDIDATES,
            )
            result = Auto(_PREDICTION_TOL).approximate(fold, np.array([epsilon]))
            self._seconds += costs.fixed_point(fold, result.digits // 28).item() / 1e6
            if not result.error.item() < 0.01:
                return None
            misses.append((problem.data[0, held] - result.values[0, 0]) / self._sizes[held])
        return float(_root((np.concatenate(misses) ** 2).mean()))


def less_mean(data: Array, kinds: Array) -> Array:
    """The data (conditions, columns) less the mean of each kind of condition."""
    deviations = np.empty_like(data)
    for kind in np.unique(kinds):
        # Taking off a datum first makes the result exactly zero for constant data.
        own = data[kinds == kind] - data[kinds == kind][0]
        deviations[kinds == kind] = own - own.mean(axis=0)
    return deviations


def _sizes_by_order(problem: Problem) -> Array:
    """For each condition, how much the data of its order vary, relative to the first order's."""
    assert problem.data is not None
    orders, sizes = problem.source_orders, np.ones(problem.sources.count)
    for order in np.unique(orders):
        data = problem.data[0, orders == order]
        spread = np.sqrt(data.var(axis=0).mean() if order == 0 else (data**2).mean())
        # The data are scaled to size 1. Any that are constant or zero count as that large.
        sizes[orders == order] = spread if spread > 1e-8 else 1
    return sizes / sizes[0]


def _some(sites: Sites, indices: Array) -> Sites:
    kinds, counts = np.unique(sites.kinds[indices], return_counts=True)
    return Sites(sites.points[:, indices], tuple(zip(kinds.tolist(), counts.tolist(), strict=True)))


class LocalValidation(CrossValidation):
    """The `chosen` nodes, each predicted from its row of `node_index`."""

    def __init__(
        self, patches: Patches, chosen: Array, node_index: Array, gaps: Gaps | None
    ) -> None:
        self._patches, self._chosen, self._node_index = patches, chosen, node_index
        largest = np.abs(patches.data).max(axis=0)
        self._sizes = np.where(largest > 0, largest, 1)
        # The patches' geometry takes all their distances, so of large ones a few must do.
        few = max(_DISTANCES_AT_A_TIME // node_index.shape[1] ** 2, 1)
        problem = patches.problem(np.column_stack([chosen, node_index])[:few])
        super().__init__(problem, gaps, patches.advice)
        deviations = less_mean(patches.data / self._sizes, np.zeros(len(patches.data)))
        self.of_mean, self.held = float(_root((deviations[chosen] ** 2).mean())), len(set(chosen))

    def score(self, epsilon: float, smoothing: float | None = None) -> float | None:
        patches, accumulator = self._patches, ErrorAccumulator(1, len(self._sizes))
        if smoothing:
            patches = replace(patches, smoothing=np.broadcast_to(smoothing, len(patches.nodes)))
        try:
            misses = by_prediction(
                patches, self._chosen, self._node_index, epsilon, _PREDICTION_TOL, accumulator
            )
        except np.linalg.LinAlgError:
            raise
        except ValueError:  # The flat limit diverges.
            return np.inf
        return float(_root(((misses / self._sizes) ** 2).mean()))
