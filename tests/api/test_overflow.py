"""A result beyond double's range comes with a warning, whichever path computes it."""

from functools import partial

import numpy as np
import pytest

import rbfra
from tests.examples import scattered

pytestmark = pytest.mark.filterwarnings("error")
Y = scattered(12, 2)
SIGNS = np.sign(np.sin(40 * Y[:, 0]))
MAKERS = {
    "one system": rbfra.RBFInterpolator,
    "neighbors": partial(rbfra.RBFInterpolator, neighbors=6),
    "partition": partial(rbfra.PartitionOfUnityInterpolator, patch_size=6),
    "Hermite": lambda y, d, **more: rbfra.HermiteInterpolator(y, d, [((1, 0), y[:1], [0])], **more),
    "field": lambda y, d, **more: rbfra.VectorFieldInterpolator(
        y, np.c_[d, d], "curl-free", **more
    ),
}


@pytest.mark.parametrize("epsilon", [0.1, 3])
@pytest.mark.parametrize("operator", [(1, 0), {(1, 0): np.ones(1)}])
def test_a_slope_at_one_point(epsilon, operator):
    # The interpolant is 1e280 x², whose slope at x = 1e40 is 2e320.
    square = rbfra.RBFInterpolator(Y, 1e280 * Y[:, 0] ** 2, epsilon=epsilon, degree=2)
    with pytest.warns(rbfra.AccuracyWarning, match="overflows"):
        found = square.evaluate([[1e40, 0]], operator)
    assert found.values == [np.inf] and not found.error < 1


@pytest.mark.parametrize("kind", MAKERS)
def test_a_gradient(kind):
    steep = MAKERS[kind](1e-100 * Y, 1e250 * SIGNS, epsilon=3e100)
    with pytest.warns(rbfra.AccuracyWarning, match="overflows"):
        steep.gradient([[1e-101, 0]])


@pytest.mark.parametrize("kind", MAKERS)
def test_leave_one_out_errors(kind):
    with pytest.warns(rbfra.AccuracyWarning, match="overflows"):
        MAKERS[kind](Y, 1.7e308 * SIGNS, epsilon=1).leave_one_out()
