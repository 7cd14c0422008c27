"""The shared-denominator fit without row scaling, for a batch of functions at once.

On equally spaced points of the unit circle the QR factorisation of Step 1 is a discrete Fourier
transform, and the least-squares problem of Step 4 is Toeplitz in the Laurent coefficients.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rbfra._types import Array


class LaurentFit(NamedTuple):
    """Polynomials in z = ε², lowest power first."""

    numerators: Array  # (batch, K - n, M)
    denominator: Array  # (batch, n + 1)
    residual: Array  # (batch, n, M): the coefficients of q·f that the numerators cannot match

    def denominator_at(self, z: Array) -> Array:
        """q at points of shape (batch, E)."""
        return (_powers(z, self.denominator.shape[1]) @ self.denominator[:, :, None])[..., 0]

    def __call__(self, z: Array) -> Array:
        """The approximants at points of shape (batch, E): (batch, E, M)."""
        top = _powers(z, self.numerators.shape[1]) @ self.numerators
        return top / self.denominator_at(z)[..., None]


def _powers(z: Array, count: int) -> Array:
    factors = np.repeat(z[..., None], count, axis=-1)
    factors[..., 0] = 1
    return np.cumprod(factors, axis=-1)


@lru_cache(maxsize=32)
def _fourier(points: int) -> tuple[Array, Array]:
    """The real matrix from [Re f; Im f] to Laurent coefficients, and the powers z_k^j."""
    # Reducing the integer multiples first keeps the large angles accurate.
    multiples = np.outer(np.arange(2 * points), np.arange(1, 2 * points, 2)) % (4 * points)
    powers = np.exp(0.5j * np.pi * multiples / points)
    return np.hstack([powers.real, powers.imag]) / points, powers


def laurent_coefficients(values: Array, first: int = 0) -> Array:
    """Coefficients `first` to K - 1, from (batch, K/2, M) values at `shared.contour_points`.

    Negative powers alias onto the last ones, with their sign changed.
    """
    return _fourier(values.shape[1])[0][first:] @ np.concatenate([values.real, values.imag], axis=1)


def on_contour(coefficients: Array, points: int) -> Array:
    """Polynomials of shape (batch, terms) at the K/2 contour points."""
    return (coefficients[:, None] @ _fourier(points)[1][: coefficients.shape[1]])[:, 0]


def fit_laurent(values: Array, denominator_degree: int | None = None) -> LaurentFit:
    """Fit (batch, K/2, M) values of size about 1. The denominator's degree is at most K/2."""
    from rbfra.rational.toeplitz import annihilators

    batch, points, _ = values.shape
    degree = points // 2 if denominator_degree is None else denominator_degree
    denominator = np.ones((batch, degree + 1))
    if degree:
        noise = 2.0**-53 * np.abs(values[:, 0].real).max(axis=1) / np.sqrt(2 * points)
        annihilators(laurent_coefficients(values, 2 * (points - degree)), noise, denominator)
    product = laurent_coefficients(values * on_contour(denominator, points)[..., None])
    terms = 2 * points - degree
    return LaurentFit(product[:, :terms], denominator, product[:, terms:])
