import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import rbfra
from tests import oracle

pytestmark = pytest.mark.filterwarnings("error::rbfra.AccuracyWarning")
RNG = np.random.default_rng(0)
Y, X = RNG.random((600, 2)), RNG.uniform(0.05, 0.95, (200, 2))


def wave(points):
    return np.sin(3 * points[:, 0] + 2 * points[:, -1])


@pytest.mark.parametrize("kernel", oracle.KERNELS)
@pytest.mark.parametrize("epsilon", [0, 0.05])
def test_patches_that_hold_every_node_give_the_global_interpolant(kernel, epsilon):
    y, options = Y[:14], {"kernel": kernel, "epsilon": epsilon, "degree": 0}
    values = rbfra.PartitionOfUnityInterpolator(y, wave(y), patch_size=14, **options)(X[:5])
    assert_allclose(values, oracle.interpolate(y, wave(y), X[:5], **options), rtol=0, atol=1e-10)


def test_distant_groups_give_their_own_multiprecision_interpolants():
    groups, points = [Y[:12], Y[12:24] + 50], [X[:3], X[3:6] + 50]
    y, options = np.vstack(groups), {"kernel": "gaussian", "epsilon": 0.01, "degree": -1}
    interpolant = rbfra.PartitionOfUnityInterpolator(y, wave(y), patch_size=12, **options)
    for group, x in zip(groups, points, strict=True):
        expected = oracle.interpolate(group, wave(group), x, **options)
        assert_allclose(interpolant(x), expected, rtol=0, atol=1e-10 * np.abs(expected).max())


@pytest.mark.parametrize(("dimension", "patch_size"), [(1, 5), (2, 12), (3, 14)])
def test_flat_patches_reproduce_quadratics(dimension, patch_size):
    def quadratic(points):
        return 1 + points.sum(axis=1) ** 2 - points[:, 0]

    rng = np.random.default_rng(dimension)
    y, x = rng.random((80, dimension)), rng.uniform(-0.1, 1.1, (30, dimension))
    interpolant = rbfra.PartitionOfUnityInterpolator(
        y, quadratic(y), patch_size=patch_size, epsilon=0
    )
    assert_allclose(interpolant(x), quadratic(x), rtol=0, atol=1e-8)


def test_interpolates_noise_and_is_continuous():
    d = np.random.default_rng(1).normal(size=100)
    interpolant = rbfra.PartitionOfUnityInterpolator(Y[:100], d, patch_size=15, epsilon=8.0)
    assert_allclose(interpolant(Y[:100]), d, rtol=0, atol=1e-9)
    # A jump between patches would not shrink with the step.
    coarse, fine = (
        np.abs(np.diff(interpolant(np.linspace([0.1, 0.2], [0.9, 0.8], count)))).max()
        for count in (1000, 4000)
    )
    assert fine < 0.3 * coarse


def test_converges_at_high_order():
    coarse, fine = (
        np.abs(rbfra.PartitionOfUnityInterpolator(y, wave(y), epsilon=0.5)(X) - wave(X)).max()
        for y in (Y[:150], Y)
    )
    assert fine < min(coarse / 16, 1e-6)


def test_shapes_sweep_and_pickle():
    y, factors = Y[:60], np.array([[1, 2j, -1]])
    interpolant = rbfra.PartitionOfUnityInterpolator(
        y, np.multiply.outer(wave(y), factors), patch_size=15, epsilon=0.1
    )
    assert interpolant(X[:0]).shape == (0, 1, 3)
    assert interpolant.evaluate(X).error <= 1e-10
    assert_array_equal(pickle.loads(pickle.dumps(interpolant))(X), interpolant(X))
    for epsilon, values in zip([0, 3], interpolant.sweep(X, [0, 3]), strict=True):
        single = rbfra.PartitionOfUnityInterpolator(y, wave(y), patch_size=15, epsilon=epsilon)
        assert_allclose(values, np.multiply.outer(single(X), factors), rtol=0, atol=1e-9)


@pytest.mark.parametrize("unit", [2.0**-200, 2.0**200])
def test_units_do_not_matter(unit):
    def values(unit):
        options = {"patch_size": 15, "epsilon": 0.1 / unit}
        return rbfra.PartitionOfUnityInterpolator(unit * Y[:60], wave(Y[:60]), **options)(unit * X)

    assert_allclose(values(unit), values(1.0), rtol=0, atol=1e-10)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"patch_size": 1}, "patch_size"),
        ({"patch_size": 2.5}, "patch_size"),
        ({"patch_size": 4, "degree": 2}, "degree"),
        ({"epsilon": -1}, "epsilon"),
        ({"y": Y[[*range(19), 3]]}, "19"),
        ({"d": np.ones(19)}, r"\bd\b"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(ValueError, match=message):
        rbfra.PartitionOfUnityInterpolator(
            **{"y": Y[:20], "d": np.ones(20), "epsilon": 1, **changes}
        )
