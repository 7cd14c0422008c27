"""The shared-denominator fit without row scaling, for a batch of functions at once.

On equally spaced points of the unit circle the QR factorisation of Step 1 is a discrete Fourier
transform, and the least-squares problem of Step 4 is Toeplitz in the Laurent coefficients.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rbfra._types import Array

# The denominator is fitted to this many mixtures of the entries, which have all of their poles.
_MIXTURES = 16


class LaurentFit(NamedTuple):
    """p/q in z = ε². The numerators p are the leading K - n Laurent coefficients of q·f."""

    values: Array  # (batch, K/2, M)
    denominator: Array  # (batch, n + 1), lowest power first
    denominator_on_contour: Array  # (batch, K/2)

    @property
    def _terms(self) -> int:
        return int(2 * self.values.shape[1] - self.denominator.shape[1] + 1)

    def _combine(self, weights: Array) -> Array:
        return ((weights * self.denominator_on_contour[:, None]) @ self.values).real

    def residual(self) -> Array:
        """The coefficients of q·f that p cannot match: (batch, n, M)."""
        return self._combine(_transform(self.values.shape[1])[self._terms :])

    def denominator_at(self, z: Array) -> Array:
        """q at points of shape (batch, E)."""
        return (_powers(z, self.denominator.shape[1]) @ self.denominator[:, :, None])[..., 0]

    def __call__(self, z: Array) -> Array:
        """The approximants at points of shape (batch, E): (batch, E, M)."""
        powers = _powers(z, self._terms) / self.denominator_at(z)[..., None]
        transform = _transform(self.values.shape[1])[: self._terms].view(float)
        result = self._combine((powers.real @ transform).view(complex))
        if z.dtype.kind == "c":
            return result + 1j * self._combine((powers.imag @ transform).view(complex))
        return result


def _powers(z: Array, count: int) -> Array:
    factors = np.repeat(z[..., None], count, axis=-1)
    factors[..., 0] = 1
    return np.cumprod(factors, axis=-1)


@lru_cache(maxsize=32)
def _transform(points: int) -> Array:
    """zₖ⁻ʲ / (K/2), whose product with the values has the Laurent coefficients as real part."""
    # Reducing the integer multiples first keeps the large angles accurate.
    multiples = np.outer(np.arange(2 * points), np.arange(1, 2 * points, 2)) % (4 * points)
    return np.exp(-0.5j * np.pi * multiples / points) / points


@lru_cache(maxsize=32)
def _mixing(entries: int) -> Array:
    return np.random.default_rng(0).standard_normal((entries, _MIXTURES)).astype(complex)


def laurent_coefficients(values: Array, first: int = 0) -> Array:
    """Coefficients `first` to K - 1, from (batch, K/2, M) values at `shared.contour_points`.

    Negative powers alias onto the last ones, with their sign changed.
    """
    return np.ascontiguousarray((_transform(values.shape[1])[first:] @ values).real)


def fit_laurent(values: Array, denominator_degree: int | None = None) -> LaurentFit:
    """Fit (batch, K/2, M) values of moderate size. The denominator's degree is at most K/2."""
    # Importing Numba takes time that `import rbfra` should not pay.
    from rbfra.rational.toeplitz import annihilators

    batch, points, entries = values.shape
    degree = points // 2 if denominator_degree is None else denominator_degree
    denominator = np.ones((batch, degree + 1))
    if degree:
        few = values @ _mixing(entries) if entries > _MIXTURES else values
        noise = 2.0**-53 * np.abs(few[:, 0]).max(axis=1) / np.sqrt(2 * points)
        annihilators(laurent_coefficients(few, 2 * (points - degree)), noise, denominator)
    on_contour = (denominator[:, None] @ _transform(points)[: degree + 1])[:, 0].conj() * points
    return LaurentFit(values, denominator, on_contour)
