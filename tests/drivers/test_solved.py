"""An interpolant is solved once, and a call at one point keeps the promise."""

import subprocess
import sys
from functools import cache

import numpy as np
import pytest
from scipy.optimize import brentq

from rbfra import RBFInterpolator
from rbfra.auto.ladder import Auto
from tests import oracle
from tests.examples import KERNELS, scattered, smooth

pytestmark = pytest.mark.filterwarnings(
    "error::rbfra.AccuracyWarning", "ignore::rbfra.OvershootWarning"
)
Y = scattered(24, 2)
# The last lies outside the nodes' box.
X = np.vstack([0.8 * scattered(3, 2, seed=1), [[1.6, -1.3]]])


@cache
def exact(kernel, epsilon, operator=None):
    options = {"kernel": kernel, "epsilon": epsilon, "degree": 0, "operator": operator}
    return oracle.interpolate(Y, smooth(Y), X, **options)


@pytest.mark.parametrize("large_job", [False, True])
@pytest.mark.parametrize("epsilon", [0, 1e-3, 0.3, 4])
@pytest.mark.parametrize("kernel", KERNELS)
def test_single_points_are_within_their_estimate(kernel, epsilon, large_job, monkeypatch):
    if large_job:
        monkeypatch.setenv("RBFRA_ALWAYS_COMPILE", "1")
    interpolant = RBFInterpolator(Y, smooth(Y), kernel=kernel, epsilon=epsilon)
    for operator in None, (0, 1):
        for x, expected in zip(X, exact(kernel, epsilon, operator), strict=True):
            found = interpolant.evaluate([x], operator)
            assert abs(found.values[0] / expected - 1) <= found.error + 2.0**-52 < 1e-10


@pytest.mark.parametrize("epsilon", [0.01, 0.3, 4])
def test_later_calls_solve_nothing_and_do_not_depend_on_earlier_ones(epsilon, monkeypatch):
    used, fresh = (RBFInterpolator(Y, smooth(Y), epsilon=epsilon) for _ in range(2))
    expected = fresh(X[1:2])
    used(X[:1])
    monkeypatch.setattr(Auto, "approximate", lambda *_: pytest.fail("It climbed the ladder."))
    assert used(X[1:2]) == expected


@pytest.mark.parametrize("epsilon", [0, 0.3, 4])
def test_a_call_near_a_root_gets_a_finer_solution(epsilon):
    d = smooth(Y) - 1
    interpolant = RBFInterpolator(Y, d, epsilon=epsilon)
    x = [[brentq(lambda t: interpolant([[t, 0]])[0], -1, -0.2) + 1e-11, 0]]
    expected = oracle.interpolate(Y, d, x, kernel="ga", epsilon=epsilon, degree=0)
    assert interpolant(x) == pytest.approx(expected, rel=1e-10, abs=0)


CHEBYSHEV, EVEN = np.cos(np.linspace(0, np.pi, 22)), np.linspace(-1, 1, 20)
STRIP = np.stack(np.meshgrid(np.linspace(-1, 1, 12), [-1, 0, 1]), -1).reshape(-1, 2)


@pytest.mark.parametrize("epsilon", [0, 0.01])
@pytest.mark.parametrize(
    ("y", "power", "x", "operator"),
    [
        (np.c_[CHEBYSHEV, 0 * CHEBYSHEV], 1, [3, 0], None),
        (np.c_[EVEN, 0 * EVEN], 5, [10, 0], (1, 0)),
        (STRIP, 7, [100, 0.03], (1, 0)),
    ],
    ids=["line", "slope on a line", "lattice"],
)
def test_one_point_outside_nodes_whose_limit_has_a_high_degree(y, power, x, operator, epsilon):
    d = 0.3 * y[:, 0] ** power + 0.1
    expected = oracle.interpolate(y, d, [x], kernel="ga", epsilon=epsilon, operator=operator)
    found = RBFInterpolator(y, d, epsilon=epsilon, degree=-1)([x], operator)
    assert found == pytest.approx(expected, rel=1e-10)


def imports_numba(nodes, points, epsilons):
    """Whether a new process loads Numba for one interpolant at each ε, as printed text."""
    program = f"""
import sys, numpy as np, rbfra
y, x = np.split(np.random.default_rng(0).random(({nodes + points}, 2)), [{nodes}])
for epsilon in {epsilons}:
    rbfra.RBFInterpolator(y, np.sin(y.sum(axis=1)), epsilon=epsilon)(x)
print("numba" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_a_few_small_calls_do_not_import_numba():
    assert imports_numba(60, 100, [0, 0.1, 1, 30]) == "False"


@pytest.mark.parametrize(("setting", "compiled"), [("0", "False"), ("1", "True")])
def test_a_small_job_is_compiled_on_request(monkeypatch, setting, compiled):
    monkeypatch.setenv("RBFRA_ALWAYS_COMPILE", setting)
    assert imports_numba(30, 100, [0.5]) == compiled
