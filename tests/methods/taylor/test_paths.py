"""Both paths against the oracle: each result must be within its own estimate."""

import subprocess
import sys

import numpy as np
import pytest

from rbfra import RBFInterpolator
from rbfra.auto.results import Results
from rbfra.auto.routes import TaylorRoute
from rbfra.kernels import get_kernel
from rbfra.methods.taylor.differences import scattered_grading
from rbfra.methods.taylor.lanes import in_lanes
from rbfra.methods.taylor.route import estimated_taylor
from rbfra.methods.taylor.system import System, uncompiled
from rbfra.operators import parse_operator
from rbfra.problems.interpolation import at_points, values_problem
from rbfra.problems.stencil import stencil_problem
from rbfra.solvers.estimate import relative_error
from tests import oracle

PATHS = in_lanes, uncompiled
ONE = np.zeros(1, int)


def stencils(nodes, centers, kernel, degree=-1, operator="laplacian", implicit=0):
    operator = parse_operator(operator, nodes.shape[2], 4)
    implicit_nodes = nodes[:, 1 : 1 + implicit]
    return stencil_problem(centers, nodes, implicit_nodes, operator, get_kernel(kernel), degree)


def judged(path, problem, epsilon, expected, depth=None):
    """The true and the estimated relative error of a single problem."""
    grading = scattered_grading(problem)
    with np.errstate(all="ignore"):
        scaled = problem.scaled(np.array([float(epsilon)]))[0]
        found = path(problem, ONE, scaled, grading.cut_at(depth or grading.top))
        estimate = relative_error(problem, found.values, found.absolute)[0]
        expected = np.ldexp(expected.reshape(found.values.shape), -problem.shift)
        return relative_error(problem, expected, found.values - expected, floor=0)[0], estimate


@pytest.mark.parametrize(
    ("kernel", "count", "dimension", "epsilon", "degree", "operator", "implicit", "depth"),
    [
        ("ga", 21, 2, 0, -1, "laplacian", 0, None),
        ("iq", 20, 3, 0, 1, (1, 0, 1), 0, None),
        ("mq", 17, 2, 0.01, -1, {(2, 2): 1, (1, 0): -3, (0, 0): 2}, 0, None),
        ("imq", 8, 1, 1.0, 2, (3,), 0, None),
        ("ga", 18, 2, 1.2, 0, "laplacian", 0, 2),
        ("mq", 10, 2, 0.3, 3, (0, 1), 0, None),
        ("mq", 1, 2, 0.3, -1, "laplacian", 0, None),
        ("iq", 10, 2, 0, 0, "laplacian", 3, None),
        ("ga", 9, 3, 0.2, -1, {(1, 0, 0): 1, (0, 0, 0): 0.5}, 4, None),
    ],
)
def test_stencils(kernel, count, dimension, epsilon, degree, operator, implicit, depth):
    nodes = np.random.default_rng(count).uniform(-1, 1, (count, dimension)) + 5
    center, options = nodes[0] + 0.1, {"kernel": kernel, "epsilon": epsilon, "degree": degree}
    parts = oracle.hfd_weights(center, nodes, nodes[1 : 1 + implicit], operator, **options)
    problem = stencils(nodes[None], center[None], kernel, degree, operator, implicit)
    for path in PATHS:
        error, estimate = judged(path, problem, epsilon, np.concatenate(parts), depth)
        assert error <= estimate + 2.0**-53 < 1e-14


@pytest.mark.parametrize(("kernel", "epsilon", "targets"), [("iq", 0, 3), ("mq", 0.4, 70)])
def test_interpolants(kernel, epsilon, targets):
    rng = np.random.default_rng(1)
    y, d, x = rng.uniform(size=(14, 2)), rng.normal(size=(14, 2)), rng.uniform(size=(targets, 2))
    problem = at_points(values_problem(y[None], d[None], get_kernel(kernel), 0), x[None])
    expected = oracle.interpolate(y, d, x, kernel=kernel, epsilon=epsilon, degree=0)
    for path in PATHS:
        error, estimate = judged(path, problem, epsilon, expected)
        assert error <= estimate + 2.0**-53 < 1e-14


@pytest.mark.parametrize("fault", ["pair", "lattice", "circle", "far"])
def test_the_estimate_follows_the_error_as_digits_are_lost(fault):
    rng, errors = np.random.default_rng(2), []
    for at, closeness in enumerate(np.geomspace(1e-3, 1e-17, 8)):
        nodes, center, noise = rng.uniform(-1, 1, (12, 2)), np.array([0.1, 0.2]), rng.normal(size=2)
        if fault == "pair":
            nodes[:2] = [0, 0], closeness * noise
        elif fault == "lattice":
            nodes = np.indices((3, 4)).reshape(2, -1).T / 2 + closeness * nodes
        elif fault == "circle":
            nodes /= np.hypot(*nodes.T)[:, None] * (1 + closeness * rng.normal(size=(12, 1)))
        else:
            center = noise / closeness**0.4
        kernel = oracle.KERNELS[at % 4]
        epsilon = [1e-40, 1e-9][at % 2] if fault != "far" else 1e-40
        expected = oracle.fd_weights(center, nodes, (1, 0), kernel=kernel, epsilon=epsilon)
        problem = stencils(nodes[None], center[None], kernel, operator=(1, 0))
        for path in PATHS:
            error, estimate = judged(path, problem, epsilon, expected)
            assert error <= estimate + 2.0**-53
            errors.append(error)
    assert min(errors) < 1e-15 and max(errors) > 1e-10


@pytest.mark.parametrize("compiled", [False, True])
def test_a_hopeless_task_leaves_its_neighbours_alone(compiled):
    nodes = np.random.default_rng(3).uniform(-1, 1, (3, 12, 2))
    nodes[1] = np.indices((3, 4)).reshape(2, -1).T / 2
    centers = nodes[:, 0] + 0.1
    problem = stencils(nodes, centers, "imq")
    members = np.array([0, 0, 0, 1, 1, 2, 2, 2, 2, 2, 2])
    epsilons = np.array([0, 0.5, 50, 0, 0.01, 0, np.inf, 1e-300, 0.1, 1e-3, 1])
    scaled = np.ldexp(epsilons, problem.exponent[members])
    values, error = estimated_taylor(problem, members, scaled, 1e-10, lanes=compiled)
    hopeless = np.isin(np.arange(11), [2, 3, 6])
    assert (error[hopeless] == 1).all() and (error[~hopeless] < 1e-10).all()
    for at in np.flatnonzero(~hopeless):
        member, epsilon = members[at], epsilons[at] * (epsilons[at] > 1e-20)
        options = {"kernel": "imq", "epsilon": epsilon}
        expected = oracle.fd_weights(centers[member], nodes[member], "laplacian", **options)
        found = np.ldexp(values[at], problem.shift[member])[:, 0]
        assert np.abs(found - expected).max() <= (error[at] + 2.0**-53) * np.abs(expected).max()


def test_the_cost_is_infinite_where_the_route_cannot_serve():
    rng = np.random.default_rng(4)

    def costs(count, epsilon, smoothing=None):
        y, kernel = rng.uniform(-1, 1, (1, count, 2)), get_kernel("ga")
        problem = at_points(values_problem(y, y, kernel, -1, smoothing), y[:, :5])
        results = Results(problem, np.full(40, float(epsilon)), 1e-10)
        return [TaylorRoute().cost(results, compiled)[0, 0] for compiled in (True, False)]

    assert 0 < costs(30, 0)[0] < costs(30, 0)[1] < costs(200, 0)[1] < np.inf
    assert np.isinf([costs(30, 10), costs(600, 0), costs(30, 0, np.ones((1, 30)))]).all()


def test_an_interpolant_keeps_its_solve(monkeypatch):
    solves, original = [], System.__init__
    monkeypatch.setattr(System, "__init__", lambda *a: solves.append(original(*a)))
    y = np.random.default_rng(5).uniform(-1, 1, (15, 2))
    interpolant = RBFInterpolator(y, y[:, 0], kernel="iq", epsilon=0, method="taylor")
    for point in y[:3]:
        assert interpolant([point])[0] == pytest.approx(point[0], rel=1e-15)
    assert len(solves) == 1


def test_small_jobs_do_not_import_numba():
    script = """
import sys, numpy as np, rbfra
y = np.random.default_rng(0).uniform(-1, 1, (60, 2))
s = rbfra.RBFInterpolator(y, np.sin(y.sum(axis=1)), epsilon=0.01, method="taylor")([[0.1, 0.2]])
matrix = rbfra.fd_matrix(y, y, 20, "laplacian", kernel="iq", epsilon=0, method="taylor")
assert abs(s[0] - np.sin(0.3)) < 1e-6 and abs(matrix @ y[:, 0] ** 2 - 2).max() < 1e-9
assert "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-W", "error", "-c", script], check=True)
