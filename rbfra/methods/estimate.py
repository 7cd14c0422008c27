"""Direct with an estimate of its error, in any precision.

Rounding acts like a random change of σᵢσⱼ roundoffs in entry (i, j), which leaves a residual of
size σᵢ‖σc‖ in row i. Solving for a few such residuals shows what reaches the result: the
small-sample estimate of Kenney and Laub (1994).
"""

from typing import NamedTuple

import numpy as np

from rbfra._types import Array
from rbfra.arithmetic.multiprecision import sqrt, to_double
from rbfra.problems.problem import Problem
from rbfra.sampling.engine import Engine, Samples

# Six probes underestimate by the whole margin in well under one case in a thousand.
PROBES = 6
MARGIN = 10
# The estimate is a linearisation, which holds only while roundoff · cond A is small.
MAX_SENSITIVITY = 1e-3
# A result this far below its inputs counts as zero; else an exact zero could never be confirmed.
_NEGLIGIBLE = 2.0**-53


class Estimated(NamedTuple):
    values: Array  # (T, rows, columns)
    error: Array  # (T,): relative, and 1 where no digit can be trusted
    log_determinant: Array
    sensitivity: Array  # roundoff · cond A


def relative_error(
    problem: Problem, values: Array, absolute: Array, floor: float = 2.0**-53
) -> Array:
    """The worst ratio of max norms, over the columns of (..., rows, columns) arrays.

    The explicit and implicit weights of a stencil differ in units, so each is judged alone.
    `floor` stands for the final rounding to double.
    """
    spans = [rows for _, rows in problem.sources.spans()] if problem.data is None else [slice(None)]
    ratios = [
        absolute[..., rows, :].max(axis=-2)
        / np.maximum(np.abs(values[..., rows, :]).max(axis=-2), _NEGLIGIBLE)
        for rows in spans
    ]
    worst = np.concatenate(ratios, axis=-1).max(axis=-1) + floor
    return np.where((worst < 1) & np.isfinite(values).all(axis=(-2, -1)), worst, 1.0)


def rounding_errors(
    problem: Problem, engine: Engine, members: Array, probed: Samples
) -> tuple[Array, Array]:
    """For samples with probes: their absolute errors (T, rows, columns), and roundoff · cond A."""
    samples, solution = probed
    scales, columns = solution.row_scales, problem.sample_shape[1]
    # Multiprecision norms can be far beyond double's range until roundoff has scaled them.
    norms = _norm(solution.coefficients * scales[:, :, None], axis=1) * engine.roundoff
    response = _norm(samples[:, :, columns:], axis=2) / (samples.shape[2] - columns) ** 0.5
    if problem.targets is not None and problem.interpolates:
        # Summing the expansion rounds too. The multiquadric's terms grow with distance.
        summing = scales[:, : problem.sources.count].min(axis=1)
        if problem.kernel.sign < 0:
            offsets = np.abs(problem.targets.points - problem.center[:, None]).max(axis=(1, 2))
            summing = summing * np.maximum(offsets, 1)[members]
        response = response + summing[:, None]
    absolute = MARGIN * response[:, :, None] * norms[:, None, :columns]
    return to_double(absolute), to_double(_norm(norms[:, columns:], axis=1))


def estimated_direct(
    problem: Problem, engine: Engine, members: Array, epsilons: Array, probes: int = PROBES
) -> Estimated:
    probed = engine.sample(problem, members, epsilons, probes)
    absolute, sensitivity = rounding_errors(problem, engine, members, probed)
    values = to_double(probed.values[:, :, : problem.sample_shape[1]])
    error = np.where(sensitivity < MAX_SENSITIVITY, relative_error(problem, values, absolute), 1.0)
    return Estimated(values, error, probed.solution.log_determinant, sensitivity)


def _norm(array: Array, axis: int) -> Array:
    squares = (array * array.conj()).real if array.dtype.kind == "c" else array * array
    return sqrt(squares.sum(axis=axis))
