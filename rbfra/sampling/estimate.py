"""Direct with an estimate of its error, in any precision.

Rounding acts like a random change of σᵢσⱼ roundoffs in entry (i, j), which leaves a residual of
size σᵢ‖σc‖ in row i. Solving for a few such residuals shows what reaches the result: the
small-sample estimate of Kenney and Laub (1994). To that come the errors in the target's row: a
stencil's right-hand side, or the sum that evaluates an interpolant.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from rbfra._types import Array
from rbfra.arithmetic.multiprecision import exp, sqrt, to_double, to_multiprecision
from rbfra.problems.entry_sizes import log_entry_sizes
from rbfra.problems.problem import Problem
from rbfra.sampling.engine import BLOCK, Engine, Samples, recall

# Six probes underestimate by the whole margin in well under one case in a thousand.
PROBES = 6
MARGIN = 10
# The estimate is a linearisation, which holds only while roundoff · cond A is small.
MAX_SENSITIVITY = 1e-3
# A result this far below its inputs counts as zero; else an exact zero could never be confirmed.
NEGLIGIBLE = 2.0**-53
# The roundoffs in one value of a kernel, and what the Gaussian adds for each unit of t.
_ENTRY_ROUNDOFFS = 4


class Estimated(NamedTuple):
    values: Array  # (T, rows, columns)
    error: Array  # (T,): relative, and 1 where no digit can be trusted
    absolute: Array  # (T, columns): inf where the estimate itself cannot be trusted
    log_determinant: Array
    unrounded: Array  # the values in the engine's precision, and so in its range


# `estimated_direct`, or something else that follows from the same solves.
Estimator = Callable[..., Estimated]


def max_norms(problem: Problem, array: Array) -> Array:
    """From (..., rows, columns), the norm of each part that is held to `tol` on its own.

    Those are the columns, and the explicit and implicit weights of a stencil, whose units differ.
    """
    spans = [rows for _, rows in problem.sources.spans()] if problem.data is None else [slice(None)]
    return np.concatenate([np.abs(array[..., rows, :]).max(axis=-2) for rows in spans], axis=-1)


def relative_error(
    problem: Problem, values: Array, absolute: Array, floor: float = 2.0**-53
) -> Array:
    """The worst ratio of `max_norms`. `floor` stands for the final rounding to double."""
    sizes = max_norms(problem, values)
    ratios = max_norms(problem, absolute) / np.maximum(sizes, NEGLIGIBLE)
    worst = to_double(ratios).max(axis=-1) + floor
    return np.where((worst < 1) & (sizes < np.inf).all(axis=-1), worst, 1.0)


def largest_error(values: Array, absolute: Array) -> Array:
    """Each column's absolute error once it is rounded to double; inf where that is unknown."""
    largest = (absolute + 2.0**-53 * np.abs(values)).max(axis=-2)
    return np.where(np.isnan(largest), np.inf, largest)


def margin(size: int) -> float:
    """The factor on the probes. An elimination's residual grows like √size / 8 roundoffs."""
    return MARGIN * max(1.0, size**0.5 / 8)


def rounding_errors(
    problem: Problem, engine: Engine, members: Array, epsilons: Array, probed: Samples
) -> tuple[Array, Array]:
    """For samples with probes: their absolute errors (T, rows, columns), and roundoff · cond A."""
    samples, solution = probed.values, probed.solution
    scales, columns = solution.row_scales, problem.sample_shape[1]
    # Multiprecision norms can be far beyond double's range until roundoff has scaled them.
    norms = engine.roundoff * recall(
        solution.derived, "norms", lambda: _norm(solution.coefficients * scales[:, :, None], -2)
    )
    response = _norm(samples[:, :, columns:], axis=-1) / (samples.shape[2] - columns) ** 0.5
    residuals, summing = norms[:, :columns], np.zeros(1)
    if problem.targets is not None:
        logs = log_entry_sizes(problem, members, epsilons)
        if solution.derived is not None:  # Rounded up, so that later targets have the same.
            logs = np.ceil(4 * logs) / 4
        sizes = exp(to_multiprecision(logs) if scales.dtype == object else logs)
        if problem.interpolates:
            summing = _evaluation_error(problem, engine.roundoff, sizes, probed)[:, None]
        else:
            # The right-hand side's terms can cancel, and leave their errors behind.
            spans = problem.sources.spans()
            scaled = [sizes[:, kind] / scales[:, rows].min(axis=1) for kind, rows in spans]
            residuals = np.maximum(residuals, np.max(scaled, axis=0)[:, None] * engine.roundoff)
    absolute = margin(problem.size) * response[:, :, None] * residuals[:, None] + summing
    return absolute, to_double(_norm(norms[:, columns:], axis=-1))


class Terms(NamedTuple):
    """An expansion's coefficients times bounds on their entries, summed up for each column."""

    length: int
    norm: Array
    partial_sums: Array  # their typical size
    total: Array  # of the terms' sizes

    @classmethod
    def of(cls, terms: Array) -> "Terms":
        """From (..., size, columns)."""
        length = terms.shape[-2]
        partial_sums = _norm(terms.cumsum(axis=-2), axis=-2) / length**0.5
        return cls(length, _norm(terms, axis=-2), partial_sums, np.abs(terms).sum(axis=-2))


def _evaluation_error(problem: Problem, roundoff: Any, sizes: Array, probed: Samples) -> Array:
    count, columns = problem.sources.count, problem.sample_shape[1]

    def summed_up() -> Terms:
        terms = probed.solution.coefficients[:, :, :columns] * roundoff
        terms[:, :count] *= sizes[:, problem.sources.kinds, None]
        if problem.kernel.sign < 0:
            # Back substitution sums the first coefficient from the others, with such multipliers.
            scales = probed.solution.row_scales[:, : problem.sources.runs[0][1], None]
            terms[:, : scales.shape[1]] *= np.maximum(scales / scales[:, :1], 1)
        return Terms.of(terms)

    terms = recall(probed.solution.derived, tuple(sizes.flat), summed_up)
    largest = np.maximum(np.abs(probed.values[:, :, :columns]).max(axis=1), 1) * roundoff
    measured = None if probed.term_sums is None else probed.term_sums * roundoff
    return summing_error(terms, largest, measured)


def summing_error(terms: Terms, largest: Array, measured: Array | None) -> Array:
    """The error of evaluating an expansion. All arguments are multiplied by the roundoff.

    `largest` is the size of the data or of the sum, if that is more. `measured` is the true sum of
    the terms' sizes, where it is known and entries do not cancel; it is far less for a kernel that
    decays.
    """
    additions, entries, partial_sums = terms.length, MARGIN * terms.norm, terms.partial_sums
    if measured is not None:
        additions = min(additions, BLOCK + additions // BLOCK)
        # By Jensen's inequality, this logarithm bounds the mean t of the terms that matter.
        decay = np.fmax(np.log(terms.total / measured), 0)
        entries = np.fmin(entries, _ENTRY_ROUNDOFFS * measured * (1 + np.minimum(decay, 1e3)))
        partial_sums = np.minimum(partial_sums, measured)
    # Each addition rounds its partial sum, at random unless the terms are equal, as they are on
    # symmetric nodes. Terms far larger than the data are too noisy to be equal.
    alike = additions / 2 * np.minimum(partial_sums, largest)
    return entries + additions**0.5 * partial_sums + alike


def estimated_direct(
    problem: Problem, engine: Engine, members: Array, epsilons: Array, probes: int = PROBES
) -> Estimated:
    probed = engine.sample(problem, members, epsilons, probes)
    absolute, sensitivity = rounding_errors(problem, engine, members, epsilons, probed)
    unrounded = probed.values[:, :, : problem.sample_shape[1]]
    return judged(problem, unrounded, absolute, sensitivity, probed.solution.log_determinant)


def judged(
    problem: Problem, unrounded: Array, absolute: Array, sensitivity: Array, log_determinant: Array
) -> Estimated:
    absolute[~(sensitivity < MAX_SENSITIVITY)] = np.inf
    values = to_double(unrounded)
    error = relative_error(problem, unrounded, absolute)
    largest = largest_error(values, to_double(absolute))
    return Estimated(values, error, largest, log_determinant, unrounded)


def _norm(array: Array, axis: int) -> Array:
    """Along the last axis or the one before. NumPy's own reductions are slow on short axes."""
    if array.dtype == object:
        return sqrt((np.abs(array) ** 2).sum(axis=axis))
    subscripts = "...i,...i->..." if axis == -1 else "...ij,...ij->...j"
    squares = np.einsum(subscripts, array.real, array.real)
    if array.dtype.kind == "c":
        squares += np.einsum(subscripts, array.imag, array.imag)
    return np.sqrt(squares)
