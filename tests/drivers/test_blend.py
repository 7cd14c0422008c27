"""A partition's derivatives, against differences of its definition in mpmath."""

from functools import cache

import mpmath
import numpy as np
import pytest

from rbfra import PartitionOfUnityInterpolator
from rbfra.auto.high_precision import MultiprecisionRoute
from tests.examples import error, scattered, smooth

pytestmark = pytest.mark.filterwarnings("error")
Y, X = scattered(30, 2), np.vstack([scattered(3, 2, seed=1) / 2, scattered(1, 2)])
OPERATOR = {(0, 0): 2, (1, 0): -1, (1, 1): 0.5, (0, 2): 3}


def partition(data, epsilon, scale=1.0, **options):
    return PartitionOfUnityInterpolator(
        Y * scale, data, patch_size=7, epsilon=epsilon / scale, degree=-1, **options
    )


def exact_derivatives(data, epsilon, indices, smoothing=0):
    with mpmath.workdps(250):
        z, nodes = mpmath.mpf(epsilon or 1e-15) ** 2, [mpmath.matrix(y.tolist()) for y in Y]

        def kernel(a, b):
            return mpmath.exp(-z * mpmath.norm(a - b) ** 2)

        @cache
        def solved(patch):
            matrix = mpmath.matrix([[kernel(nodes[i], nodes[j]) for i in patch] for j in patch])
            return mpmath.lu_solve(matrix + smoothing * mpmath.eye(7), data[list(patch)].tolist())

        def blend(*x):
            x, total, weights = mpmath.matrix(x), 0, 0
            for patch in map(tuple, partition(data, 1)._cover.node_index.tolist()):
                radius = max(mpmath.norm(nodes[i] - nodes[patch[0]]) for i in patch)
                if (r := mpmath.norm(x - nodes[patch[0]]) / radius) < 1:
                    terms = zip(solved(patch), patch, strict=True)
                    weights += (weight := (1 - r) ** 4 * (4 * r + 1))
                    total += weight * sum(c * kernel(x, nodes[i]) for c, i in terms)
            return total / weights

        step = mpmath.mpf(10) ** -40
        found = [[mpmath.diff(blend, x.tolist(), i, h=step) for i in indices] for x in X]
        return np.array(found, float)


@pytest.mark.parametrize(("epsilon", "smoothing"), [(0, 0), (0.5, 1e-3), (4, 0)])
def test_operators_and_gradient(epsilon, smoothing):
    data = np.random.default_rng(0).normal(size=len(Y))
    exact = exact_derivatives(data, epsilon, [*OPERATOR, (0, 1)], smoothing)
    found = partition(data, epsilon, smoothing=smoothing).evaluate(X, OPERATOR)
    assert error(found.values, exact[:, :4] @ list(OPERATOR.values())) <= max(found.error, 1e-15)
    for scale in 1, 2.0**200:
        gradient = partition(data, epsilon, scale, smoothing=smoothing).gradient(X * scale)
        assert error(gradient * scale, exact[:, [1, 4]]) <= 1e-10


def test_an_offset_that_swamps_the_slopes_takes_multiprecision():
    data = 1e9 + smooth(Y)
    found = partition(data, 0).evaluate(X, (0, 2))
    assert error(found.values, exact_derivatives(data, 0, [(0, 2)])[:, 0]) <= 1e-10
    assert found.digits > 32


def test_third_derivatives_are_refused():
    with pytest.raises(ValueError, match="order at most 2"):
        partition(smooth(Y), 1)(X, (2, 1))


@pytest.mark.parametrize("index", [(1, 0), (0, 2)])
def test_fixed_point_gives_the_further_digits_of_a_flat_derivative(index, monkeypatch):
    monkeypatch.setenv("RBFRA_ALWAYS_COMPILE", "1")
    monkeypatch.setattr(MultiprecisionRoute, "attempt", lambda *_: pytest.fail("It took gmpy2."))
    data = 1e9 + smooth(Y)
    found = partition(data, 0, tol=1e-13).evaluate(X, index)
    assert error(found.values, exact_derivatives(data, 0, [index])[:, 0]) <= 1e-13
    assert found.digits > 32
