"""RA with an estimate of its error, from one more solve: a witness inside the contour.

Every pole of f is a zero of g = det A / zᵐ, where m is the order at z = ε² = 0 for scattered
nodes. So for a fit p/q, the product (p - qf)·g is analytic in the disk, and by the maximum
principle the error at z is at most

    max |p - qf| · max |g| / (|q(z)| · |g(z)|),

with the maxima taken on the contour. This holds even for a pole too weak to show in the samples
that still rules near ε = 0, as when nodes nearly lie on a curve. The defect p - qf is measured
three ways: by the fit's residual, by its miss at the witness, and by the samples' own error
estimate. The factorisations give g on the contour, and Cauchy's formula gives it inside.
"""

from typing import NamedTuple

import numpy as np

from rbfra._types import Array
from rbfra.problems.flatness import generic_order, top_degree
from rbfra.problems.problem import Problem
from rbfra.rational.laurent import fit_laurent, laurent_coefficients
from rbfra.rational.shared import contour_points
from rbfra.sampling.engine import Engine
from rbfra.sampling.estimate import (
    MARGIN,
    MAX_SENSITIVITY,
    largest_error,
    relative_error,
    rounding_errors,
)

# The approximant is used for (ε / radius)² up to this.
USABLE_FRACTION = 0.8
_LEAST_TARGETS = 8
_PROBES = 3


class Checked(NamedTuple):
    values: Array  # (batch, E, rows, columns)
    error: Array  # (batch, E), relative
    absolute: Array  # (batch, E, columns)
    # What to learn for the next contour:
    noise: Array  # (batch,): the samples' relative error
    sensitivity: Array  # (batch,): roundoff · cond A
    gain: Array  # (batch, E): how much the poles inside magnify that noise; inf if unknown


def checked_contour(
    problem: Problem, engine: Engine, solves: int, radii: Array, scaled: Array
) -> Checked:
    """Approximate at ε of shape (batch, E), from `solves` solves for each problem."""
    batch, (rows, columns) = problem.batch, problem.sample_shape
    # Noise grows inwards like |z|^-k, so the witness keeps closer to the contour for large k.
    witness = max(USABLE_FRACTION, 1 - 2 / max(top_degree(problem), 1)) * np.exp(1.1j)
    points = np.append(contour_points(2 * (solves - 1)), np.sqrt(witness))
    padded = problem.with_targets_for_fit(_LEAST_TARGETS)
    members = np.repeat(np.arange(batch), solves)
    epsilons = np.outer(radii, points).ravel()
    probed = engine.sample(padded, members, epsilons, _PROBES)
    noise, sensitivity = rounding_errors(padded, engine, members, epsilons, probed)
    noise = noise.reshape(batch, solves, -1)[:, :-1]
    sensitivity = sensitivity.reshape(batch, solves)[:, :-1].max(axis=1)
    samples = probed.values[..., :columns].reshape(batch, solves, -1)

    fit = fit_laurent(samples[:, :-1])
    weights, at_witness = (
        np.abs(fit.denominator_on_contour)[..., None],
        np.full((batch, 1), witness),
    )
    miss = np.abs((fit(at_witness)[:, 0] - samples[:, -1]) * fit.denominator_at(at_witness))
    residual = np.sqrt((fit.residual() ** 2).sum(axis=1))
    rounding = ((noise + 2.0**-52 * np.abs(samples[:, :-1])) * weights).mean(axis=1)
    defect = np.maximum(MARGIN * np.maximum(miss, residual), rounding)

    z = (scaled / radii[:, None]) ** 2
    usable = (z <= USABLE_FRACTION) & (sensitivity < MAX_SENSITIVITY)[:, None]
    z = np.where(usable, z, 0)
    logs = probed.solution.log_determinant.reshape(batch, solves)
    smallness = _relative_size(logs - 2 * generic_order(problem) * np.log(points), points**2, z)
    gain = np.where(usable, 1 / (smallness * np.abs(fit.denominator_at(z))), np.inf)

    def asked_for(entries: Array) -> Array:
        return entries.reshape(batch, entries.shape[1], -1, columns)[:, :, :rows]

    values = asked_for(fit(z))
    absolute = asked_for(gain[..., None] * defect[:, None])
    error, absolute = relative_error(problem, values, absolute), largest_error(values, absolute)
    typical = asked_for(np.abs(samples[:, :-1]).mean(axis=1, keepdims=True))
    noise = relative_error(problem, typical, asked_for(noise.mean(axis=1, keepdims=True)), floor=0)
    values[~usable] = np.nan
    return Checked(values, error, absolute, noise[:, 0], sensitivity, gain * weights.mean(axis=1))


def _relative_size(logs: Array, points: Array, z: Array) -> Array:
    """A lower bound on |g(z)| over its size on the contour, from log g at `points`.

    The last point is the witness. Dividing g by the exponential of a polynomial keeps its zeros
    and evens out its size, which would otherwise span many orders of magnitude.
    """
    count = len(points) - 1
    powers = np.vander(points, 2 * count, increasing=True).T
    mean = logs[:, :-1].real.mean(axis=1, keepdims=True)
    trend = (
        2 * laurent_coefficients((logs[:, :-1].real - mean)[..., None])[:, : max(4, count // 3), 0]
    )
    levelled = np.exp(logs - mean - (trend[:, None] @ powers[: trend.shape[1]])[:, 0])
    taylor = laurent_coefficients(levelled[:, :-1, None])[..., 0]
    miss = np.abs((taylor * powers[:, -1]).sum(axis=1) - levelled[:, -1])
    doubt = 3 * np.maximum(miss, np.abs(taylor[:, -1])) + 1e-12
    inside = np.abs((z[..., None] ** np.arange(2 * count) * taylor[:, None]).sum(axis=2))
    size = np.sqrt((taylor**2).sum(axis=1))
    return np.clip((inside - doubt[:, None]) / size[:, None], 0, 1)
