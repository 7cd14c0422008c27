"""Scores of an ε and an amount of smoothing: how well held-out data are predicted.

A score is the root mean square of the misses, over the size of the data.
"""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import NamedTuple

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
from rbfra.lazy import cached_property
from rbfra.methods.method import FlatLimitError
from rbfra.problems.matrices import Rows, polynomial_blocks
from rbfra.problems.problem import Problem, Sites

# A miss needs few digits. A prediction needs many, since it is subtracted from its datum.
_MISS_TOL, _PREDICTION_TOL = 1e-4, 1e-12
_TYPICAL_CANDIDATES = 12
# The allowance for all candidates together, in seconds as the cost models count them.
_BUDGET = 120
# Below this part of ‖A‖, an eigenvalue in double has fewer than three digits.
_RESOLVED = 1e-13
_AMOUNTS = np.geomspace(_RESOLVED, 1e3, 16 * 8 + 1)
# Few gaps give a noisy score, and a fit that is too tight is wild in a gap that was not tried. So
# ten times less smoothing must score 5% better. On seeded clusters this removed the wild fits.
_CAUTION = _AMOUNTS**-0.02


class _Spectrum(NamedTuple):
    """(A + amount·I)⁻¹ = V diag(damping) Vᵀ on the complement of the polynomials, for a batch."""

    vectors: Array  # (batch, conditions, modes)
    damping: Array  # (batch, modes, amounts)

    @classmethod
    def of(cls, matrix: Array, polynomials: Array, amounts: Array) -> "_Spectrum":
        free = matrix.shape[1] - polynomials.shape[2]
        if polynomials.size:
            # Projected out and then lifted above the spectrum, the polynomials come last.
            basis, lift = np.linalg.qr(polynomials)[0], 2 * _norm(matrix)
            matrix = matrix - basis @ (basis.mT @ matrix)
            matrix -= (matrix @ basis - lift * basis) @ basis.mT
        eigenvalues, vectors = (part[..., :free] for part in np.linalg.eigh(matrix))
        return cls(vectors, 1 / (eigenvalues[:, :, None] + amounts))

    def applied(self, rows: Array, column: Array) -> Array:
        """`rows` (batch, M, modes) times the modes of the solution: (batch, M, amounts)."""
        return rows @ (self.damping * (self.vectors.mT @ column[:, :, None]))

    def left_out(self, data: Array, scored: int) -> Array:
        """The mean square of the first nodes' misses by Rippa's formula, for each amount."""
        rows = self.vectors[:, :scored]
        diagonal = rows**2 @ self.damping
        squares = [
            ((self.applied(rows, column) / diagonal) ** 2).mean(axis=(0, 1))
            for column in np.moveaxis(data, 2, 0)
        ]
        return np.mean(squares, axis=0)


def _norm(matrix: Array) -> float:
    return float(np.abs(matrix).sum(axis=-1).max()) or 1.0


def _root(squares: Array) -> Array:
    return np.nan_to_num(np.sqrt(squares), nan=np.inf, posinf=np.inf)


class CrossValidation(ABC):
    """For a batch of systems. `spacing` and `diameter` are in the caller's units."""

    def __init__(self, problem: Problem, gaps: Gaps | None, advice: Advice) -> None:
        self._problem, self.advice = problem, advice
        self.caution = _CAUTION if gaps else np.ones(len(_AMOUNTS))
        self._scans: dict[float, tuple[Array, Array]] = {}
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

    def scan(self, epsilon: float) -> tuple[Array, Array]:
        """Amounts of smoothing, as far down as double resolves them, and their scores.

        One eigendecomposition serves them all.
        """
        if epsilon not in self._scans:
            amounts, squares = self._scan(self._problem.scaled(np.array([epsilon])))
            self._scans[epsilon] = amounts, _root(squares)
        return self._scans[epsilon]

    @abstractmethod
    def _scan(self, epsilons: Array) -> tuple[Array, Array]:
        """The amounts and the squares of their scores, at each system's scaled ε (batch, 1)."""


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

    @cached_property
    def _rows(self) -> Rows:
        return Rows(self._problem, 0)

    def _scan(self, epsilons: Array) -> tuple[Array, Array]:
        assert self._problem.data is not None
        count, polynomials = len(self.weights), self._polynomials
        matrix = self._rows.at(epsilons.item())[:count, :count]
        matrix /= np.outer(self.weights, self.weights)
        amounts, data = _norm(matrix) * _AMOUNTS, self._problem.data[0] / self._sizes
        if not self._folds:
            spectrum = _Spectrum.of(matrix[None], polynomials[None], amounts)
            return amounts, spectrum.left_out(data[None], count)
        total = np.zeros(len(amounts))
        for kept, held in self._folds:
            inner = matrix[np.ix_(kept, kept)]
            spectrum = _Spectrum.of(inner[None], polynomials[None, kept], amounts)
            # The polynomial part is the least-squares fit to what the kernels leave.
            trend = polynomials[held] @ np.linalg.pinv(polynomials[kept])
            rows = (matrix[np.ix_(held, kept)] - trend @ inner) @ spectrum.vectors
            for column in data.T:
                rest = column[held] - trend @ column[kept]
                total += ((rest[:, None] - spectrum.applied(rows, column[None, kept])[0]) ** 2).sum(
                    0
                )
        return amounts, total / data.shape[1] / sum(len(held) for _, held in self._folds)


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
        problem = patches.problem(np.column_stack([chosen, node_index]))
        super().__init__(problem, gaps, patches.advice)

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

    def _scan(self, epsilons: Array) -> tuple[Array, Array]:
        problem = self._problem
        assert problem.data is not None
        points = problem.sources.points.transpose(2, 0, 1)
        squares = sum((axis[:, :, None] - axis[:, None]) ** 2 for axis in points)
        matrix = problem.kernel.profile(squares * epsilons[:, None] ** 2)
        amounts, data = _norm(matrix) * _AMOUNTS, np.ldexp(problem.data, problem.shift)
        spectrum = _Spectrum.of(matrix, polynomial_blocks(problem), amounts)
        return amounts, spectrum.left_out(data / self._sizes, 1)
