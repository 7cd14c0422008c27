"""The error of one evaluation, gathered from the pieces in which it is done."""

from threading import Lock

import numpy as np

from rbfra._types import Array
from rbfra.methods.method import Result
from rbfra.problems.problem import Problem
from rbfra.sampling.engine import recall
from rbfra.sampling.estimate import NEGLIGIBLE


class Tally:
    """A piece is judged against the whole result, so one that is nearly zero does no harm.

    Sizes are kept as base-2 logarithms, since the errors of tiny data would underflow.
    """

    def __init__(self, epsilons: int, columns: int) -> None:
        self._log_absolute = np.full((epsilons, columns), -np.inf)
        self._log_data = np.full(columns, -np.inf)
        self._relative = np.zeros(epsilons)
        self._lock = Lock()
        self.causes = np.zeros(epsilons, int)
        self.columns = columns
        self.route = 0, "none"

    def add(self, problem: Problem, result: Result) -> None:
        assert problem.data is not None
        present = recall(problem.memo, "nonzero columns", np.any, problem.data, 1)
        log_data = np.where(present, problem.shift[:, 0], -np.inf)
        # Zero data give exact zeros.
        exact = np.isinf(log_data)[:, None] & ~np.isnan(result.absolute)
        log_absolute = np.where(exact, -np.inf, np.log2(result.absolute) + problem.shift)
        at = result.digits.argmax()
        with self._lock:
            self._log_data = np.maximum(self._log_data, log_data.max(axis=0))
            self._log_absolute = np.maximum(self._log_absolute, log_absolute.max(axis=0))
            self._relative = np.maximum(self._relative, result.error.max(axis=0))
            self.causes = np.maximum(self.causes, result.cause.max(axis=0))
            self.route = max(self.route, (int(result.digits.flat[at]), str(result.method.flat[at])))

    def add_blending(self, absolute: Array, gain: float = 1, magnitude: int = 0) -> None:
        """Pieces were summed, with errors (E, columns). They may cancel, and so bound nothing.

        Their factors' sizes add up to at most `gain`, and the sum is in units of 2**magnitude.
        """
        blended = np.logaddexp2(self._log_absolute + np.log2(gain), np.log2(absolute))
        self._log_absolute, self._log_data = blended + magnitude, self._log_data + magnitude
        self._relative = np.maximum(self._relative, 1)

    def overrule(self, at: int, relative: float, digits: int) -> None:
        """The values at one ε were computed again, in multiprecision."""
        self._relative[at] = relative
        self.route = max(self.route, (digits, "direct"))

    def yardsticks(self, sizes: Array) -> Array:
        """log₂ of what errors are relative to, given the whole result's max norms (E, columns)."""
        return np.maximum(np.log2(sizes), self._log_data + np.log2(NEGLIGIBLE))

    def errors(self, sizes: Array) -> Array:
        """For each ε: relative, at most 1, and NaN for a method without an estimate."""
        return np.minimum(self._over(self.yardsticks(sizes)) + 2.0**-53, self._relative)

    def errors_over_data(self) -> Array:
        return self._over(self._log_data)

    def _over(self, log_sizes: Array) -> Array:
        return np.exp2(self._log_absolute - np.nan_to_num(log_sizes, neginf=0)).max(axis=1)
