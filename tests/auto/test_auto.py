import json
from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import BarycentricInterpolator

import rbfra
from rbfra import OvershootWarning, RBFInterpolator
from rbfra.auto.high_precision import FixedPointRoute, MultiprecisionRoute
from rbfra.auto.polynomial_limit import PolynomialLimitRoute
from tests import oracle
from tests.examples import DISK_NODES, DISK_POINTS, KERNELS, error, lattice, scattered, smooth

pytestmark = [
    pytest.mark.filterwarnings("error::rbfra.AccuracyWarning", "ignore::rbfra.OvershootWarning"),
    pytest.mark.usefixtures("either_size"),
]
CASES = sorted((Path(__file__).parents[1] / "cases").glob("*.json"))
TURN = np.array([[np.cos(0.4), np.sin(0.4)], [-np.sin(0.4), np.cos(0.4)]])
ANGLES = np.linspace(0.1, 5, 9)


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_hard_cases(path):
    case = json.loads(path.read_text())
    x, expected = case.pop("x"), case.pop("expected")
    found = RBFInterpolator(**case).evaluate(x)
    assert error(found.values, expected) <= 1e-10
    assert found.error <= 1e-10


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("tol", [1e-5, 1e-10, 1e-14])
def test_every_epsilon_meets_tol(kernel, tol):
    y, x = scattered(19, 2), scattered(5, 2, seed=1)
    d = np.random.default_rng(2).normal(size=19)
    epsilons = [0, 1e-300, 1e-6, 0.02, 0.1, 0.5, 3]
    found = RBFInterpolator(y, d, kernel=kernel, epsilon=1, tol=tol).sweep(x, epsilons)
    for values, epsilon in zip(found, [0, 0, *epsilons[2:]], strict=True):
        exact = oracle.interpolate(y, d, x, kernel=kernel, epsilon=epsilon, degree=0)
        assert error(values, exact) <= tol


def test_the_cheapest_route_is_taken():
    def route(y, epsilon, **options):
        found = RBFInterpolator(y, smooth(y), epsilon=epsilon, **options).evaluate(DISK_POINTS)
        return found.method, found.digits

    assert route(DISK_NODES, 4) == ("direct", 16)
    assert route(DISK_NODES, 0.5)[1] == 32
    assert route(DISK_NODES, 0.01) == route(DISK_NODES, 0) == ("taylor", 32)
    assert route(lattice(5, 5), 1e-4, kernel="iq")[1] > 32


def test_only_the_stencils_that_need_it_climb(monkeypatch):
    climbed = []
    for route in PolynomialLimitRoute, FixedPointRoute, MultiprecisionRoute:

        def spy(self, climb, members, at, attempt=route.attempt, **options):
            climbed.extend(members)
            attempt(self, climb, members, at, **options)

        monkeypatch.setattr(route, "attempt", spy)
    nodes = scattered(16 * 10, 2).reshape(10, 16, 2)
    nodes[4], nodes[7] = lattice(4, 4), lattice(4, 4) + 32
    weights = rbfra.fd_weights(nodes[:, 5], nodes, "laplacian", epsilon=0)
    assert climbed == [4]  # The second lattice is a translate of the first.
    assert np.array_equal(weights[4], weights[7])


@pytest.mark.parametrize("kernel", ["ga", "mq"])
def test_the_flat_limit_in_one_dimension_is_the_polynomial(kernel):
    y, x = np.cos(np.linspace(0, np.pi, 45)), np.linspace(-0.9, 0.9, 7)
    d = np.abs(y)
    found = RBFInterpolator(y[:, None], d, kernel=kernel, epsilon=0)(x[:, None])
    assert error(found, BarycentricInterpolator(y, d)(x)) < 1e-10


@pytest.mark.parametrize("kernel", ["ga", "iq"])
@pytest.mark.parametrize(
    "y",
    [
        lattice(4, 3) @ TURN,
        np.column_stack([np.cos(ANGLES), np.sin(ANGLES)]),
        np.outer(ANGLES[:6], [0.3, 0.7]),
        np.vstack([scattered(9, 2), scattered(1, 2) + 1e-9]),
    ],
    ids=["turned lattice", "circle", "line", "close pair"],
)
def test_nodes_that_are_degenerate_up_to_rounding(kernel, y):
    # Their interpolants settle, then change again once ε is as small as the rounding.
    x, d = y[:3] + 0.1, smooth(y)
    for epsilon, reference in ((1e-4, 1e-4), (1e-12, 1e-12), (0, 1e-120)):
        exact = oracle.interpolate(y, d, x, kernel=kernel, epsilon=reference)
        found = RBFInterpolator(y, d, kernel=kernel, epsilon=epsilon, degree=-1)(x)
        assert error(found, exact) <= 1e-10


@pytest.mark.parametrize(("kernel", "degree"), [("iq", -1), ("mq", 0), ("ga", 0)])
def test_a_diverging_limit(kernel, degree):
    y, x = lattice(5, 5), np.array([[0.3, 1.6], [2.5, 2.2]])
    interpolant = RBFInterpolator(y, smooth(y), kernel=kernel, epsilon=0, degree=degree)
    with pytest.raises(ValueError, match=r"diverges.*gaussian"):
        interpolant(x)
    with pytest.warns(OvershootWarning, match="`smoothing`, `neighbors`"):
        found = interpolant.sweep(x, [1e-20])[0]
    exact = oracle.interpolate(y, smooth(y), x, kernel=kernel, epsilon=1e-20, degree=degree)
    assert error(found, exact) <= 1e-10


@pytest.mark.parametrize("smoothing", [1e-18, 1.0, [0.0] * 6 + [1e-3] * 6])
@pytest.mark.parametrize("epsilon", [0, 1e-3])
@pytest.mark.parametrize("kernel", ["ga", "mq"])
def test_smoothing_in_the_flat_range(smoothing, epsilon, kernel):
    y, x = scattered(12, 2), scattered(4, 2, seed=1)
    options = {"smoothing": smoothing, "kernel": kernel, "degree": 0}
    exact = oracle.interpolate(y, smooth(y), x, epsilon=epsilon or 1e-30, **options)
    assert error(RBFInterpolator(y, smooth(y), epsilon=epsilon, **options)(x), exact) <= 1e-10


def test_results_that_are_exactly_zero():
    y = np.array([[-2.0], [-1], [1], [2]])
    found = RBFInterpolator(y, np.column_stack([y**3, 0 * y]), epsilon=0.7)([[0.0]])
    assert np.abs(found).max() < 1e-25
