"""Least squares for a stack of Toeplitz blocks: Step 4 of the unscaled fit."""

import numpy as np

from rbfra._types import Array

_LEAST_RIDGE = 1e-150


def annihilators(tails: Array, noise: Array) -> Array:
    """For each (2n, M) tail, the filter (1, b₁, …, bₙ) that most nearly annihilates its columns.

    A ridge of size `noise` settles the problem when a shorter filter would do.
    """
    # Importing Numba takes time that `import rbfra` should not pay.
    from rbfra.compiled.cache import jit_disabled
    from rbfra.compiled.toeplitz import lane_filters

    solve = plain_filters if jit_disabled() else lane_filters
    return np.c_[np.ones(len(tails)), solve(tails, np.maximum(noise, _LEAST_RIDGE))]


def plain_filters(tails: Array, ridges: Array) -> Array:
    """b₁ to bₙ, by LAPACK."""
    batch, length, _ = tails.shape
    degree = length // 2
    # The last column is the right-hand side, at lag 0.
    lags = np.roll(np.arange(degree + 1), -1)
    equations = tails[:, np.arange(degree, length)[:, None] - lags].transpose(0, 1, 3, 2)
    ridge = ridges[:, None, None] * np.eye(degree, degree + 1)
    stacked = np.concatenate([ridge, equations.reshape(batch, -1, degree + 1)], axis=1)
    triangle = np.asarray(np.linalg.qr(stacked, mode="r"))[:, :degree]
    return -np.linalg.solve(triangle[..., :-1], triangle[..., -1:])[..., 0]
