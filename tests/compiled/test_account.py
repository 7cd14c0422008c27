"""When code is compiled. The times here are the cost models' predictions, and no clock's."""

import os
import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pytest

import rbfra
from rbfra.compiled import account
from rbfra.compiled.account import compiling_from, worth_compiling
from rbfra.compiled.cache import Compiled
from tests import oracle
from tests.examples import error, lattice, scattered, smooth


@dataclass(eq=False)
class Function:
    seconds: float
    is_stored: bool = False
    is_ready: bool = False


@pytest.fixture(autouse=True)
def books(monkeypatch):
    """The account of a new process, whose cache is empty."""
    monkeypatch.delenv("RBFRA_ALWAYS_COMPILE", raising=False)
    monkeypatch.setattr(account, "_account", fresh := account._Account())
    monkeypatch.setattr(account, "_MODEL_EXCESS", 1)
    for name in "is_ready", "is_stored":
        monkeypatch.setattr(Compiled, name, property(lambda _: False))
    return fresh


def code_of(*functions):
    return lambda: functions


@pytest.mark.parametrize("seed", range(5))
def test_any_sequence_of_jobs_takes_at_most_twice_the_better_path(seed):
    rng = np.random.default_rng(seed)
    functions = [Function(price) for price in rng.uniform(1, 10, 3)]
    spent, all_plain, needed, bought = 0, 0, set(), set()
    for seconds in 10 ** rng.uniform(-3, 0.5, 400):
        function = rng.choice(functions)
        if not worth_compiling(code_of(function), seconds):
            spent += seconds
        elif function not in bought:
            spent += function.seconds
            bought.add(function)
        all_plain += seconds
        needed.add(function)
        assert spent <= 2 * min(all_plain, sum(each.seconds for each in needed))
    assert bought == needed


def test_stored_code_is_cheap_and_loaded_code_is_free():
    assert not worth_compiling(code_of(Function(9)), ahead=1)
    assert worth_compiling(code_of(Function(9, is_stored=True)), ahead=1)
    assert worth_compiling(code_of(Function(9, is_ready=True)))


def test_a_job_is_judged_by_a_large_piece_and_not_by_a_scrap():
    assert not worth_compiling(code_of(Function(9)), ahead=0.01, pieces=1000)
    assert worth_compiling(code_of(Function(9)), ahead=1, pieces=10)


def test_a_fixed_choice_ignores_earlier_calls_and_the_cache(books, monkeypatch):
    books.balance = 1000
    with compiling_from(2):
        assert not worth_compiling(code_of(Function(1, True, True)), 1)
        assert worth_compiling(code_of(Function(100)), 3)
        monkeypatch.setenv("RBFRA_ALWAYS_COMPILE", "1")
        assert worth_compiling(code_of(Function(100)), 1)


Y, X = scattered(20, 2), scattered(12, 2, seed=1)
FLAT = {"kernel": "iq", "epsilon": 0.01, "degree": -1}


@pytest.mark.parametrize(
    ("y", "options"),
    [
        (Y, FLAT),
        (Y, FLAT | {"method": "taylor"}),
        (Y, FLAT | {"epsilon": 4}),
        (lattice(4, 4), {"kernel": "ga", "epsilon": 0, "degree": -1}),
    ],
    ids=["flat", "named", "peaked", "lattice"],
)
def test_a_loop_comes_to_compile_and_is_right_all_along(books, monkeypatch, y, options):
    monkeypatch.setattr(Compiled, "is_stored", True)
    monkeypatch.setattr(account, "_LOAD_SECONDS", 0.03)
    task = {key: value for key, value in options.items() if key != "method"}
    exact, plain = oracle.fd_weights(X[0], y, "laplacian", **task), []
    while not plain or plain[-1]:
        before = books.balance, len(books.bought)
        assert error(rbfra.fd_weights(X[:2], y, "laplacian", **options)[0], exact) < 1e-10
        plain.append((books.balance, len(books.bought)) != before)
        assert len(plain) < 500
    assert len(plain) > 2 and books.bought


def test_a_job_that_proves_harder_than_predicted_changes_over(books, monkeypatch):
    # On a line in the plane, N nodes need polynomials of degree N - 1, and not about √(2N).
    monkeypatch.setattr(account._Account, "price", lambda self, _: 0 if self.bought else 0.05)
    y = np.outer(np.linspace(-1, 1, 30), [1.0, 2.0])
    options = {"kernel": "iq", "epsilon": 1e-6, "degree": -1}
    found = rbfra.RBFInterpolator(y, smooth(y), **options)(0.9 * y)
    assert books.bought
    assert error(found, oracle.interpolate(y, smooth(y), 0.9 * y, **options)) < 1e-10


def test_an_interpolant_pays_for_its_solve_once(books):
    y = scattered(60, 2)
    interpolant = rbfra.RBFInterpolator(y, smooth(y), **FLAT)
    interpolant(X)
    first = books.balance
    interpolant(X)
    assert 0 < books.balance - first < first / 3


def test_stencils_that_are_looked_up_are_not_paid_for(books):
    y = lattice(80, 80)
    rbfra.fd_matrix(y, y, 21, "laplacian", epsilon=0, workers=1)
    assert not books.bought


def test_a_moderate_job_leaves_an_empty_cache_empty(tmp_path):
    program = """
import numpy as np, rbfra
y = np.random.default_rng(0).random((600, 2))
rbfra.fd_matrix(y, y, 20, "laplacian", epsilon=0)
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", program], env=environment, check=True)
    assert not list(tmp_path.iterdir())
