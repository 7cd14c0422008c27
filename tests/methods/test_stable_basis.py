"""method="qr" and method="ga" through the public interface."""

import json
from pathlib import Path

import numpy as np
import pytest

import rbfra
from tests import oracle

pytestmark = pytest.mark.parametrize("method", ["qr", "ga"])
CASES = [json.loads(path.read_text()) for path in sorted(Path(__file__).parents[1].glob("cases/*"))]
NODES = np.random.default_rng(0).uniform(-30, 30, (18, 2))
DATA = np.sin(NODES / 20)
POINTS = NODES[:4] * 0.8


def assert_close(values, exact, bound=1e-11):
    assert np.abs(values - exact).max() < bound * np.abs(exact).max()


@pytest.mark.parametrize("case", [case for case in CASES if case["kernel"] == "gaussian"])
def test_hard_cases(method, case):
    options = {"epsilon": case["epsilon"], "degree": case["degree"], "method": method}
    values = rbfra.RBFInterpolator(case["y"], case["d"], **options)(case["x"])
    assert_close(values, case["expected"], 1e-10)


def test_default_arguments_add_a_constant(method):
    result = rbfra.RBFInterpolator(NODES, DATA, epsilon=0.003, method=method).evaluate(POINTS)
    exact = oracle.interpolate(NODES, DATA, POINTS, kernel="ga", epsilon=0.003, degree=0)
    assert_close(result.values, exact)
    assert np.all(result.method == method)


def test_sweep_reaches_the_flat_limit(method):
    interpolant = rbfra.RBFInterpolator(NODES, DATA, epsilon=0.01, degree=1, method=method)
    for epsilon, values in zip((0, 0.02), interpolant.sweep(POINTS, [0, 0.02]), strict=True):
        exact = oracle.interpolate(NODES, DATA, POINTS, kernel="ga", epsilon=epsilon, degree=1)
        assert_close(values, exact)


def test_a_batch_of_stencils_with_an_operator_of_mixed_order(method):
    operator = {(0, 0): 0.01, (1, 0): -0.5, (0, 2): 6.0}
    stencils, options = np.stack([NODES, NODES / 8]), {"kernel": "ga", "epsilon": 0.01, "degree": 0}
    computed = rbfra.fd_weights(stencils[:, 3], stencils, operator, method=method, **options)
    for weights, nodes in zip(computed, stencils, strict=True):
        assert_close(weights, oracle.fd_weights(nodes[3], nodes, operator, **options))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kernel": "iq"}, "only the Gaussian"),
        ({"smoothing": 1.0}, "smoothing"),
        ({"epsilon": 5.0}, "too large"),
    ],
)
def test_unsupported_interpolants(method, options, message):
    with pytest.raises(ValueError, match=message):
        rbfra.RBFInterpolator(NODES, DATA, method=method, **{"epsilon": 0.01, **options})(POINTS)


def test_unsupported_tasks(method):
    options = {"kernel": "ga", "epsilon": 0.01, "method": method}
    with pytest.raises(ValueError, match="implicit nodes"):
        rbfra.hfd_weights(NODES[0], NODES, NODES[1:4], "laplacian", **options)
    with pytest.raises(ValueError, match="vector fields"):
        rbfra.VectorFieldInterpolator(NODES, DATA, "curl-free", **options)(POINTS)
