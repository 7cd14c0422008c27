"""Leave-one-out scores of an ε and a smoothing: root mean squares, relative to the data's size."""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from rbfra._types import Array
from rbfra.jobs.left_out import by_prediction, check_dispensable
from rbfra.jobs.patches import Patches
from rbfra.jobs.remedies import Remedies
from rbfra.jobs.tally import Tally
from rbfra.methods.auto.climb import MAX_CONDITIONS
from rbfra.methods.auto.leave_one_out import LeaveOneOut
from rbfra.methods.method import FlatLimitError
from rbfra.problems.matrices import polynomial_blocks
from rbfra.problems.problem import Problem
from rbfra.sampling.engine import recall

_GLOBAL_TOL, _LOCAL_TOL = 1e-4, 1e-12
_TYPICAL_CANDIDATES = 12
# The allowance for all candidates together, in seconds as the cost models count them.
_BUDGET = 120
# Below this part of ‖A‖, an eigenvalue in double has fewer than three digits.
_RESOLVED = 1e-13
_AMOUNTS = np.geomspace(_RESOLVED, 1e3, 16 * 8 + 1)


class Trials(ABC):
    """`problem` is a batch of systems, and the misses at their first `scored` nodes count."""

    def __init__(self, problem: Problem, scored: int, sizes: Array, remedies: Remedies) -> None:
        self._problem, self._scored, self.remedies = problem, scored, remedies
        self._scans: dict[float, tuple[Array, Array]] = {}
        self._sizes = np.where(sizes > 0, sizes, 1)
        # In the caller's units. Dividing first keeps the sums within double's range.
        diameters = np.ldexp(problem.diameter / problem.batch, problem.exponent)
        spacings = np.ldexp(problem.spacing / problem.batch, problem.exponent)
        self.diameter = float(diameters.sum())
        self.spacing = max(float(spacings.sum()), self.diameter / problem.sources.count**2)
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
        return recall(self._scans, epsilon, self._scan, epsilon, limit=100)

    def _scan(self, epsilon: float) -> tuple[Array, Array]:
        problem, count = self._problem, self._problem.sources.count
        assert problem.data is not None
        points = problem.sources.points.transpose(2, 0, 1)
        squares = sum((axis[:, :, None] - axis[:, None]) ** 2 for axis in points)
        matrix = problem.kernel.profile(squares * problem.scaled(np.array([epsilon]))[:, None] ** 2)
        norm, free = np.abs(matrix).sum(axis=2).max(), 2 * count - problem.size
        if free < count:
            # Projected out and then lifted above the spectrum, the polynomials come last.
            basis = np.linalg.qr(polynomial_blocks(problem))[0]
            transposed = basis.swapaxes(1, 2)
            matrix -= basis @ (transposed @ matrix)
            matrix -= (matrix @ basis - 2 * norm * basis) @ transposed
        eigenvalues, vectors = (part[..., :free] for part in np.linalg.eigh(matrix))
        amounts = norm * _AMOUNTS
        data = np.ldexp(problem.data, problem.shift) / self._sizes
        modes, rows = vectors.swapaxes(1, 2) @ data, vectors[:, : self._scored]
        damping = 1 / (eigenvalues[:, :, None] + amounts)
        diagonal, total = rows**2 @ damping, np.zeros(len(amounts))
        for column in np.moveaxis(modes, 2, 0):
            total += (((rows @ (damping * column[:, :, None])) / diagonal) ** 2).mean(axis=(0, 1))
        return amounts, np.nan_to_num(np.sqrt(total / len(self._sizes)), nan=np.inf, posinf=np.inf)

    def _rms(self, misses: Array) -> float:
        return float(np.nan_to_num(np.sqrt(((misses / self._sizes) ** 2).mean()), nan=np.inf))


class GlobalTrials(Trials):
    """Every node of one system."""

    def __init__(self, problem: Problem, subject: str, remedies: Remedies) -> None:
        assert problem.data is not None
        if (count := problem.sources.count) > MAX_CONDITIONS:
            raise ValueError(
                f"{subject} takes at most {MAX_CONDITIONS} nodes in one system; got {count}. "
                f"Give a number, or use {remedies.smaller}."
            )
        check_dispensable(problem, subject, "Give a number, or lower")
        sizes = np.ldexp(np.abs(problem.data[0]).max(axis=0), problem.shift[0, 0])
        super().__init__(problem, count, sizes, remedies)
        self._methods: dict[float | None, LeaveOneOut] = {}

    def score(self, epsilon: float, smoothing: float | None = None) -> float | None:
        if sum(method.seconds for method in self._methods.values()) > _BUDGET:
            return None
        problem, smoothing = self._problem, smoothing or None
        if smoothing:
            problem = replace(problem, smoothing=np.full((1, self._scored), smoothing))
        if smoothing not in self._methods:
            self._methods[smoothing] = LeaveOneOut(problem, _GLOBAL_TOL, _TYPICAL_CANDIDATES)
        try:
            result = self._methods[smoothing].approximate(problem, np.array([epsilon]))
        except FlatLimitError:
            return np.inf
        if not result.error.item() < 0.01:
            return None
        return self._rms(problem.in_caller_units(result.values))


class LocalTrials(Trials):
    """The `chosen` nodes, each predicted from its row of `members`."""

    def __init__(self, patches: Patches, chosen: Array, members: Array) -> None:
        self._patches, self._chosen, self._members = patches, chosen, members
        problem = patches.problem(np.column_stack([chosen, members]))
        super().__init__(problem, 1, np.abs(patches.data).max(axis=0), patches.remedies)

    def score(self, epsilon: float, smoothing: float | None = None) -> float | None:
        patches, tally = self._patches, Tally(1, len(self._sizes))
        if smoothing:
            patches = replace(patches, smoothing=np.broadcast_to(smoothing, len(patches.nodes)))
        try:
            misses = by_prediction(patches, self._chosen, self._members, epsilon, _LOCAL_TOL, tally)
        except np.linalg.LinAlgError:
            raise
        except ValueError:  # The flat limit diverges.
            return np.inf
        return self._rms(misses)


def sample_of(count: int, size: int, with_smoothing: bool) -> Array:
    """A fixed random choice of nodes. Noise takes more of them, and large patches fewer."""
    wanted = 384 if with_smoothing else 128
    wanted = max(min(wanted, int(wanted * (150 / size) ** 3)), 16)
    return np.random.default_rng(0).choice(count, min(count, wanted), replace=False)
