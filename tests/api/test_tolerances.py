"""The promise at the ends of the range of `tol`."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rbfra
from tests import oracle
from tests.examples import scattered

pytestmark = pytest.mark.filterwarnings(
    "error::rbfra.AccuracyWarning", "ignore::rbfra.OvershootWarning"
)


@pytest.mark.parametrize("tol", [0.02, 0.5])
def test_a_loose_tol_does_not_hide_a_diverging_limit(tol, either_size):
    y, x = np.indices((5, 5)).reshape(2, -1).T / 4, [[0.3, 0.4]]
    d = np.exp(y[:, 0] * y[:, 1])
    with pytest.raises(ValueError, match="diverges"):
        rbfra.RBFInterpolator(y, d, kernel="iq", epsilon=0, tol=tol)(x)
    exact = oracle.interpolate(y, d, x, kernel="iq", epsilon=1e-20, degree=0)
    assert_allclose(rbfra.RBFInterpolator(y, d, kernel="iq", epsilon=1e-20, tol=tol)(x), exact, tol)


@pytest.mark.parametrize("tol", [1e-11, 1e-15])
def test_leave_one_out_ends_at_the_flat_limit(tol, either_size):
    y = np.random.default_rng(0).random((10, 2))
    d, options = np.sin(y[:, 0]), {"kernel": "gaussian", "epsilon": 0, "degree": 0}
    exact = [
        d[i] - oracle.interpolate(np.delete(y, i, 0), np.delete(d, i), y[[i]], **options)[0]
        for i in range(10)
    ]
    found = rbfra.RBFInterpolator(y, d, tol=tol, **options).leave_one_out()
    assert_allclose(found, exact, rtol=0, atol=max(tol, 1e-12))


def test_a_partly_smoothed_partition_blends_with_enough_digits():
    y, x = np.random.default_rng(0).uniform(-1, 1, (40, 2)), [[1.2, 0.3]]
    d, smoothing = 1e9 + np.cos(y @ [1, 2]), 1e-3 * (np.arange(40) % 3 > 0)
    options = {"patch_size": 12, "kernel": "imq", "epsilon": 0, "degree": 1, "tol": 1e-6}
    # Taking the constant off is exact and leaves a derivative alone, but needs no precise blend.
    lifted, plain = (
        rbfra.PartitionOfUnityInterpolator(y, values, smoothing=smoothing, **options)(x, (2, 0))
        for values in (d, d - 1e9)
    )
    assert_allclose(lifted, plain, rtol=2e-6)


def test_both_blends_take_the_same_radii_where_neighbours_tie():
    turn = np.array([[np.cos(0.3), np.sin(0.3)], [-np.sin(0.3), np.cos(0.3)]])
    grid = np.indices((12, 12)).reshape(2, -1).T * 0.1 @ turn
    y, d = grid + 1e5, np.sin(grid @ [3, 2])
    in_double, precise = (
        rbfra.PartitionOfUnityInterpolator(y, d, patch_size=16, epsilon=3, tol=tol)(
            y[26:118:7] + 0.03, "laplacian"
        )
        for tol in (1e-13, 1e-14)
    )
    assert_allclose(in_double, precise, rtol=0, atol=1.1e-13 * np.abs(precise).max())


def test_array_coefficients_converge_where_numbers_do():
    # The nodes lie on a line. Each term diverges at ε = 0, but their sum is along the line.
    t = np.array([-1, -0.75, -0.25, 0, 0.5, 0.625, 1])
    y, x, along = np.c_[t, t], [[0.3, 0.3], [0.1, 0.1]], {(2, 0): 1, (1, 1): 2, (0, 2): 1}
    exact = oracle.interpolate(y, np.sin(t), x, kernel="ga", epsilon=0, degree=0, operator=along)
    arrays = {index: np.full(2, coefficient) for index, coefficient in along.items()}
    assert rbfra.RBFInterpolator(y, np.sin(t), epsilon=0)(x, arrays) == pytest.approx(
        exact, rel=1e-10
    )


def test_a_tiny_patch_does_not_decide_what_counts_as_zero():
    # The data are constant on a cluster of size 1e-8, so all derivatives vanish there.
    y = np.vstack([0.6 + 0.4 * scattered(100, 2), 1e-8 * scattered(30, 2, seed=1)])
    d = np.where(np.arange(130) < 100, np.sin(3 * y[:, 0]), 1.3)
    x = np.vstack([0.6 + 0.2 * scattered(20, 2, seed=2), 5e-9 * scattered(20, 2, seed=3)])
    found = np.abs(rbfra.RBFInterpolator(y, d, neighbors=20, epsilon=1)(x, (4, 0)))
    assert found[20:].max() <= 1e-10 * found[:20].max()
