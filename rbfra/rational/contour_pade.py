"""The Contour-Padé algorithm of Fornberg and Wright (2004), on the unit circle.

An FFT in z = ε² gives the Laurent coefficients. Those of the negative powers reveal the poles
inside the circle, and their Padé denominator serves every entry. The three thresholds are those
of the authors' later code.
"""

import numpy as np
import scipy.linalg
from numpy.typing import ArrayLike, NDArray

from rbfra.rational.approximant import Approximant

_SMALLEST_RESIDUE = 1e-13
_ALIASING_TOLERANCE = 5e-3
_RANK_TOLERANCE = 1e-5


def pade_points(samples: int) -> NDArray[np.complex128]:
    """Return K/2 + 1 equally spaced points from 1 to i, for K = `samples`."""
    if samples < 4 or samples % 2:
        raise ValueError(f"`samples` must be even and at least 4; got {samples}.")
    points = np.exp(1j * np.pi * np.arange(samples // 2 + 1) / samples)
    points[-1] = 1j
    return points


def fit_pade(values: ArrayLike, *, aliasing_test: bool = False) -> Approximant:
    """Fit the samples of an even, real f at `pade_points`; `values` is (K/2 + 1, M).

    With `aliasing_test`, poles are sought only if every second sample gives nearly the same
    coefficient of 1/z, as in the authors' code. It is off by default because it overlooks a weak
    pole whenever the Taylor series converges slowly, which costs four digits on the 62 nodes.
    """
    values = np.asarray(values, dtype=complex)
    if values.ndim != 2 or len(values) < 3:
        raise ValueError(f"`values` must have shape (K/2 + 1, M) with K >= 4; got {values.shape}.")
    if not np.isfinite(values).all():
        raise ValueError("`values` is not finite.")
    samples = 2 * (len(values) - 1)
    scale = 2.0 ** int(np.clip(np.frexp(np.abs(values).max(initial=0))[1], -1000, 1000))
    values = values * (1 / scale)

    denominator = _denominator(np.fft.hfft(values, axis=0) / samples, aliasing_test)
    on_contour = np.polynomial.polynomial.polyval(pade_points(samples) ** 2, denominator)
    # With its poles cancelled f has no negative powers, so all K coefficients are Taylor's.
    numerators = np.fft.hfft(values * on_contour[:, None], axis=0) / samples
    return Approximant(numerators, denominator, scale)


def _denominator(laurent: NDArray[np.float64], aliasing_test: bool) -> NDArray[np.float64]:
    """Return the monic polynomial in z whose zeros are the poles inside the circle."""
    half = len(laurent) // 2
    negative = laurent[:half:-1]
    has_poles = np.abs(negative).max(axis=0) > _SMALLEST_RESIDUE
    if aliasing_test:
        # Taking every second sample adds the coefficient of z^(K/2 - 1) to that of 1/z.
        has_poles &= np.abs(laurent[half - 1]) < _ALIASING_TOLERANCE * np.abs(negative[0])
    denominator = np.ones(1)
    if not has_poles.any():
        return denominator
    series = negative[:, np.argmax(np.linalg.norm(negative, axis=0) * has_poles)]
    for degree in range(1, (len(series) + 1) // 2):
        hankel = scipy.linalg.hankel(series[: degree + 1], series[degree : 2 * degree + 1])
        _, singular_values, right_vectors = np.linalg.svd(hankel)
        denominator = right_vectors[-1]
        if singular_values[-1] < _RANK_TOLERANCE * np.linalg.norm(series):
            break
    return denominator / np.trim_zeros(denominator, "b")[-1]
