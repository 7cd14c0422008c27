"""Stencils whose exact weights are so large that the rounding of the data swamps the result.

Weights are measured against those of a plain difference formula with the same spacing, so that a
fine grid or a high derivative is no fault.
"""

import numpy as np
from scipy.spatial.distance import pdist

from rbfra._types import Array
from rbfra.jobs.neighbors import ROUNDING
from rbfra.operators import Operator, VaryingOperator
from rbfra.problems.problem import Problem

# Beyond this, rounding is 0.1% of the Laplacian of data that vary over ten spacings. One-sided
# fourth derivatives on 20 nodes reach 1e7, and flat stencils on a sphere 1e18.
MAX_AMPLIFICATION = 1e11
# A stretched grid has a spacing for each axis. A stencil thinner than this is flat, not stretched.
_THINNEST = 1e-4
_NEARLY_COINCIDE = 1e-9


def amplification(
    problem: Problem, operator: Operator | VaryingOperator, epsilons: Array, weights: Array
) -> Array:
    """For weights (batch, E, N + L) in the caller's units: (batch, E).

    It may be overestimated where it is below `MAX_AMPLIFICATION`.
    """
    assert problem.targets is not None
    explicit, sizes = problem.sources.runs[0][1], np.abs(weights)
    if not isinstance(operator, VaryingOperator):
        operator = VaryingOperator.repeating(operator, 1)
    indices, log_coefficients = np.array(operator.indices), np.log2(np.abs(operator.coefficients))
    # In logarithms, since the powers of a spacing can leave double's range.
    log_terms = log_coefficients - np.outer(problem.exponent, indices.sum(axis=1))
    log_total = np.log2(sizes[:, :, :explicit].sum(axis=2))
    # No spacing is above 2 in the problem's own units, which clears most stencils at once.
    log_plain = (log_terms - indices.sum(axis=1)).max(axis=1, keepdims=True)
    ratios = np.exp2(log_total - log_plain)
    if len(suspects := np.flatnonzero((ratios > MAX_AMPLIFICATION).any(axis=1))):
        points = np.hstack([problem.sources.points[suspects], problem.targets.points[suspects]])
        extents = np.ptp(points, axis=1)
        extents = np.maximum(extents, _THINNEST * extents.max(axis=1, keepdims=True))
        spacings = np.where(extents > 0, extents, 1) / explicit ** (1 / problem.dimension)
        # A peaked kernel varies faster than the spacing.
        rates = np.maximum(1 / spacings[:, None], problem.scaled(epsilons)[suspects, :, None])
        log_plain = (log_terms[suspects, None] + np.log2(rates) @ indices.T).max(axis=2)
        ratios[suspects] = np.exp2(log_total[suspects] - log_plain)
    return np.maximum(ratios, sizes[:, :, explicit:].sum(axis=2))


def nearly_coincident(nodes: Array) -> str:
    """A sentence on one stencil's closest nodes if they are all but one point, and else none."""
    distances = pdist(nodes / 2, "chebyshev")
    if not len(distances):
        return ""
    if distances.min() > max(_NEARLY_COINCIDE * distances.max(), ROUNDING * np.abs(nodes).max()):
        return ""
    first, second = (nodes[at[distances.argmin()]] for at in np.triu_indices(len(nodes), 1))
    return (
        f"Its nodes at {first.tolist()} and {second.tolist()} nearly coincide, "
        f"{2 * distances.min():.0e} apart. Keep one node of each such group."
    )
