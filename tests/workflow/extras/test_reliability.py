"""The examiner is examined: its exact answers, its verdicts, and then `auto` on fresh problems."""

import signal
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests import oracle
from workflow.extras.reliability import attempt as attempts
from workflow.extras.reliability import stress
from workflow.extras.reliability.attempt import Attempt, attempt, judge
from workflow.extras.reliability.composite_truth import answer_to
from workflow.extras.reliability.problems import draw_problem
from workflow.extras.reliability.stress_problems import KINDS, draw_stress
from workflow.publish.compare import differences
from workflow.toolkit.exact_answers import FIELDS, exact_answer, plain_interpolation
from workflow.toolkit.problems import KERNELS, TestProblem, smooth_data

NODES = 5 + 3 * np.random.default_rng(0).random((8, 2))
PROBLEM = TestProblem(
    "interpolation", "gaussian", 0.01, NODES, NODES[:2] + 0.1, 1, smooth_data(NODES - 6)
)


@pytest.mark.parametrize("kernel", KERNELS)
def test_flint_agrees_with_the_oracle(kernel):
    problem = replace(PROBLEM, kernel=kernel, smoothing=1e-9)
    options = {"kernel": kernel, "epsilon": 0.01, "degree": 1}
    expected = oracle.interpolate(NODES, problem.data, problem.points, smoothing=1e-9, **options)
    assert_allclose(exact_answer(problem), expected, rtol=1e-14)

    problem = replace(problem, task="fd", smoothing=0.0, operator={(3, 1): 2.0, (0, 1): -1.0})
    stencil = problem.points[0], NODES
    expected = oracle.fd_weights(*stencil, problem.operator, **options)
    assert_allclose(exact_answer(problem), expected, rtol=1e-14)

    operator = {(2, 0): 1.0, (0, 2): 1.0, (1, 0): 0.7}
    problem = replace(problem, task="hfd", operator=operator, implicit_nodes=NODES[2:5])
    expected = oracle.hfd_weights(*stencil, NODES[2:5], operator, **options)
    assert_allclose(exact_answer(problem), np.concatenate(expected), rtol=1e-14)


@pytest.mark.parametrize("kernel", ["gaussian", "multiquadric"])
def test_flint_agrees_with_the_oracle_on_derivative_data(kernel):
    options = {"kernel": kernel, "epsilon": 0.01}
    derivatives = (({(1, 1): 3.0, (0, 1): -1.0}, NODES[:3], np.array([1.0, -2, 0.5])),)
    problem = replace(PROBLEM, kernel=kernel, derivatives=derivatives)
    expected = oracle.hermite(NODES, problem.data, derivatives, problem.points, degree=1, **options)
    assert_allclose(answer_to(problem), expected, rtol=1e-14)

    nodes = np.random.default_rng(1).uniform(-3, 3, (3, 3))
    for kind in FIELDS:
        problem = TestProblem(kind, kernel, 0.01, nodes, nodes[:2] / 2, -1, np.sin(nodes))
        expected = oracle.vector_field(nodes, problem.data, kind, problem.points, **options)
        assert_allclose(answer_to(problem), expected, rtol=1e-14)


def test_a_grid_solved_axis_by_axis_agrees_with_one_solve():
    nodes, points = (np.indices(sides).reshape(2, -1).T / 3 for sides in ((4, 3), (2, 5)))
    problem = TestProblem(
        "interpolation", "gaussian", 3, nodes, points + 0.1, -1, smooth_data(nodes)
    )
    assert_allclose(answer_to(replace(problem, geometry="grid")), answer_to(problem), rtol=1e-13)


@pytest.mark.parametrize("task", ["neighbors", "partition"])
def test_local_answers_reproduce_a_plane(task):
    problem = replace(PROBLEM, task=task, data=NODES @ [2, -1], local_size=5)
    assert_allclose(answer_to(problem), problem.points @ [2, -1], rtol=1e-12)


def test_flint_agrees_with_the_oracle_on_surfaces_and_derivatives():
    options = {"kernel": "gaussian", "epsilon": 0.01}
    nodes, normal = np.column_stack([NODES, np.sin(NODES[:, 0])]), np.array([1.0, -2, 9])
    stencil = TestProblem("fd", "gaussian", 0.01, nodes, nodes[:1], operator={(1, 0, 0): 1.0})
    expected = oracle.surface_weights(nodes[0], nodes, normal, [1, 0, 0], **options)
    assert_allclose(answer_to(replace(stencil, normal=normal)), expected, rtol=1e-13)

    given = NODES, PROBLEM.data, PROBLEM.points
    expected = oracle.interpolate(*given, degree=1, operator=(2, 1), **options) * [2, -3]
    varying = replace(PROBLEM, operator={(2, 1): np.array([2.0, -3])})
    assert_allclose(answer_to(varying), expected, rtol=1e-13)


def test_a_call_that_never_returns_has_hung(monkeypatch):
    monkeypatch.setattr(attempts, "HANG_SECONDS", 0.01)
    monkeypatch.setattr(attempts, "_call", lambda *_: signal.pause())
    row = stress.examine(0, "normals", 0, 40)
    assert (row["outcome"], row["promise_kept"]) == ("hung", False)


def test_the_timed_rival_is_right():
    problem = replace(PROBLEM, degree=-1)
    assert_allclose(plain_interpolation(problem, 100), exact_answer(problem), rtol=1e-14)


def test_a_lattice_diverges_unless_rounding_breaks_it():
    lattice = np.indices((5, 5)).reshape(2, -1).T / 4
    points = np.array([[0.3, 0.4]])
    problem = TestProblem(
        "interpolation", "multiquadric", 0, lattice, points, -1, smooth_data(lattice)
    )
    assert exact_answer(problem) is None
    assert exact_answer(replace(problem, kernel="gaussian")) is not None
    rotated = replace(problem, nodes=lattice @ [[0.6, 0.8], [-0.8, 0.6]] + [np.pi, np.e])
    assert exact_answer(rotated) is not None


@pytest.mark.parametrize(
    ("result", "exact", "outcome"),
    [
        (Attempt(np.array([1 + 1e-11])), np.ones(1), "right"),
        (Attempt(np.array([1 + 1e-9])), np.ones(1), "wrong"),
        (Attempt(np.array([np.nan])), np.ones(1), "wrong"),
        (Attempt(np.ones(1), complaint="inexact"), np.ones(1), "flagged"),
        (Attempt(complaint="the limit diverges"), np.ones(1), "flagged"),
        (Attempt(complaint="the limit diverges"), None, "right"),
        (Attempt(complaint="singular matrix"), None, "flagged"),
        (Attempt(np.ones(1)), None, "wrong"),
    ],
)
def test_verdicts(result, exact, outcome):
    assert judge(PROBLEM, result, exact, 1e-10)["outcome"] == outcome


@pytest.mark.parametrize("index", range(24))
def test_auto_is_right(index):
    problem = draw_problem(seed=99, index=index, most_nodes=20)
    result = attempt(problem, "auto")
    assert judge(problem, result, exact_answer(problem), 1e-10)["outcome"] == "right", result


@pytest.mark.parametrize("kind", KINDS)
def test_auto_is_right_under_stress(kind):
    assert stress.examine(seed=99, kind=kind, index=0, most_nodes=40)["outcome"] == "right"


@pytest.mark.parametrize(
    ("factor", "outcome"), [(1, "false alarm"), (None, "false alarm"), (1.001, "flagged")]
)
def test_a_needless_complaint_is_a_false_alarm(factor, outcome, monkeypatch):
    exact = answer_to(draw_stress(99, "neighbors", 0, 40)[0])
    complaining = Attempt(factor and factor * exact, complaint="inexact")
    monkeypatch.setattr("workflow.extras.reliability.attempt.attempt", lambda *_: complaining)
    assert stress.examine(99, "neighbors", 0, 40)["outcome"] == outcome


@pytest.mark.parametrize(
    ("tol", "factor", "complaint", "passes"),
    [(1e-15, 1, "inexact", True), (1e-14, 1, "inexact", False), (1e-15, 1.001, "", False)],
)
def test_the_check_excuses_only_a_warning_at_the_least_tol(
    tol, factor, complaint, passes, monkeypatch
):
    problem = draw_stress(99, "neighbors", 0, 40)[0]
    exact = answer_to(problem)
    monkeypatch.setattr(stress, "draw_stress", lambda *_: (problem, tol))

    def table(result):
        monkeypatch.setattr(attempts, "attempt", lambda *_: result)
        return pd.DataFrame([stress.examine(99, "neighbors", 0, 40)])

    fresh, reference = table(Attempt(factor * exact, complaint=complaint)), table(Attempt(exact))
    assert (not list(differences(fresh, reference, stress.stress.schema))) == passes


@pytest.mark.parametrize("wrong_call", ["alone", "among many"])
def test_a_point_is_judged_alone_and_among_many(wrong_call, monkeypatch):
    kind = "one point outside a line"
    exact = answer_to(draw_stress(99, kind, 0, 40)[0])

    def planted(problem, *_):
        wrong = (len(problem.points) == 1) == (wrong_call == "alone")
        return Attempt(exact.repeat(len(problem.points)) * (1.01 if wrong else 1))

    monkeypatch.setattr(attempts, "attempt", planted)
    assert stress.examine(99, kind, 0, 40)["outcome"] == "wrong"
