"""BiCGSTAB (van der Vorst, 1992) that counts half steps.

The paper's 27.5 iterations are MATLAB's count: convergence is tested after each of an iteration's
two updates, and stopping after the first counts a half. SciPy's solver does not report that.
"""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

Floats = NDArray[np.float64]
Outcome = Literal["converged", "iteration limit", "breakdown"]


class Solve(NamedTuple):
    """`residual` is the true ||b - A x|| / ||b||. After a failure, x is the best iterate seen."""

    x: Floats
    iterations: float
    residual: float
    outcome: Outcome


@np.errstate(all="ignore")
def bicgstab(
    matrix: csr_array,
    right_side: Floats,
    precondition: Callable[[Floats], Floats],
    tolerance: float,
    max_iterations: int,
) -> Solve:
    """Solve from a zero start, preconditioned on the right so that residuals are A's own."""
    scale = np.linalg.norm(right_side)
    x = np.zeros_like(right_side)
    if scale == 0:
        return Solve(x, 0.0, 0.0, "converged")

    def true_residual(iterate: Floats) -> float:
        return float(np.linalg.norm(right_side - matrix @ iterate) / scale)

    residual = shadow = right_side
    direction = image = np.zeros_like(right_side)
    rho: Any = 1.0
    alpha = omega = rho
    best, best_norm = x, 1.0
    for half_step in range(1, 2 * max_iterations + 1):
        if half_step % 2:
            rho, previous_rho = shadow @ residual, rho
            beta = rho / previous_rho * alpha / omega
            direction = residual + beta * (direction - omega * image)
            update = precondition(direction)
            image = matrix @ update
            alpha = rho / (shadow @ image)
            x, residual = x + alpha * update, residual - alpha * image
        else:
            update = precondition(residual)
            smoothed = matrix @ update
            omega = (smoothed @ residual) / (smoothed @ smoothed)
            x, residual = x + omega * update, residual - omega * smoothed

        norm = float(np.linalg.norm(residual) / scale)
        if not np.isfinite(norm):
            return Solve(best, half_step / 2, true_residual(best), "breakdown")
        # The recurrence drifts from the true residual, so only the true one may end the solve.
        if norm <= tolerance and (norm := true_residual(x)) <= tolerance:
            return Solve(x, half_step / 2, norm, "converged")
        if norm < best_norm:
            best, best_norm = x, norm
    return Solve(best, float(max_iterations), true_residual(best), "iteration limit")
