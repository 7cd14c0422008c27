"""RA with an estimate of its error, from one more solve: a witness inside the contour.

For the fit p/q, the defect p - qf is analytic in the disk if q has all of f's poles there. The
error at z is then at most the defect on the contour over |q(z)|. The fit's residual and its
miss at the witness both measure that defect.

A pole can be too weak to show on the contour and still rule near ε = 0, as when nodes nearly
lie on a curve. Every pole is a zero of det A, though. By the Poisson-Jensen formula, log |det A|
at the witness falls short of its harmonic extension from the contour by a known amount for each
zero inside. Zeros that q does not account for are charged as if they lay at the origin.
"""

from dataclasses import replace
from math import log

import numpy as np

from rbfra._types import Array
from rbfra.methods.estimate import relative_error
from rbfra.problems.flatness import generic_order, top_degree
from rbfra.problems.problem import Problem
from rbfra.rational.laurent import fit_laurent, laurent_coefficients
from rbfra.rational.shared import contour_points
from rbfra.sampling.engine import Engine, random_columns

# The approximant is used for (ε / radius)² up to this.
USABLE_FRACTION = 0.8
_MARGIN = 10
_LEAST_TARGETS = 8
_COUNTING_NOISE = 0.2


def checked_contour(
    problem: Problem, engine: Engine, solves: int, radii: Array, scaled: Array
) -> tuple[Array, Array]:
    """Values (batch, E, rows, columns) and relative errors (batch, E) at ε of shape (batch, E)."""
    rows, columns = problem.sample_shape
    # Noise grows inwards like |z|^-k, so the witness keeps closer to the contour for large k.
    witness = max(USABLE_FRACTION, 1 - 2 / max(top_degree(problem), 1)) * np.exp(1.1j)
    points = np.append(contour_points(2 * (solves - 1)), np.sqrt(witness))
    samples, solution = engine.sample_grid(_exposing_poles(problem), np.outer(radii, points))
    shape = samples.shape[2:]
    samples = samples.reshape(problem.batch, solves, -1)
    on_circle, at_witness = samples[:, :-1], np.full((problem.batch, 1), witness)

    fit = fit_laurent(on_circle)
    denominator_on_circle = np.abs(fit.denominator_on_contour)
    denominator_at_witness = np.abs(fit.denominator_at(at_witness))
    miss = np.abs(fit(at_witness)[:, 0] - samples[:, -1]) * denominator_at_witness
    residual = np.sqrt((fit.residual() ** 2).sum(axis=1))
    rounding = 2.0**-54 * (np.abs(on_circle) * denominator_on_circle[..., None]).mean(axis=1)
    defect = np.maximum(np.maximum(miss, residual), rounding)

    logs = solution.log_determinant.reshape(problem.batch, solves).copy()
    logs[:, :-1] -= np.log(denominator_on_circle)
    logs[:, -1] -= np.log(denominator_at_witness[:, 0])
    unexplained = np.abs(_zeros_inside(logs, witness) - generic_order(problem))
    hidden = np.ceil(np.maximum(unexplained - _COUNTING_NOISE, 0))[:, None]

    z = (scaled / radii[:, None]) ** 2
    usable = z <= USABLE_FRACTION
    z = np.where(usable, z, 0)
    # A zero away from the origin may lie close to z, hence the least penalty of 100.
    penalty = np.where(hidden == 0, 1, np.maximum(z**-hidden, 100))
    gain = np.where(usable, _MARGIN * penalty / np.abs(fit.denominator_at(z)), np.inf)
    values = fit(z).reshape(*z.shape, *shape)[:, :, :rows, :columns]
    absolute = gain[:, :, None, None] * defect.reshape(-1, 1, *shape)[:, :, :rows, :columns]
    values[~usable] = np.nan
    return values, relative_error(problem, values, absolute)


def _exposing_poles(problem: Problem) -> Problem:
    """Smooth data hardly excites the poles, so interpolate noise beside it."""
    if problem.data is None:
        return problem
    noise = np.broadcast_to(
        random_columns(problem.sources.count, 1) / 4, (*problem.data.shape[:2], 1)
    )
    widened = replace(problem, data=np.concatenate([problem.data, noise], axis=2))
    return widened.with_targets_for_fit(_LEAST_TARGETS)


def _zeros_inside(logs: Array, witness: complex) -> Array:
    """Zeros less poles inside, from log |g| on the contour and at the witness.

    One near the origin counts as 1, and one near the contour as less.
    """
    points = logs.shape[1] - 1
    mean = logs[:, :-1].mean(axis=1, keepdims=True)
    cosines = laurent_coefficients((logs[:, :-1] - mean)[..., None])[:, 1:points, 0]
    harmonic = mean[:, 0] + 2 * (cosines * (witness ** np.arange(1, points)).real).sum(axis=1)
    return (logs[:, -1] - harmonic) / log(abs(witness))
