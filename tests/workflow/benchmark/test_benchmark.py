"""The benchmark's harness, its solver files, and the documented way to add one."""

import importlib.util
import re

import numpy as np
import pytest
import yaml

from tests import oracle
from workflow.benchmark import cases, plots, tables
from workflow.benchmark.contestant import Contestant
from workflow.benchmark.settings import Solver
from workflow.core.paths import ROOT
from workflow.core.settings import ConfigError, load
from workflow.publish.compare import differences

SMALL = {
    "work": {"kernels": ["gaussian"], "epsilon": 1.0},
    "maps": {"sizes": [6, 8], "epsilons": [0.5, 1.0]},
}


def alone(solver):
    """Small settings with just this entry of `solvers`."""
    settings = load({"scale": "quick", "benchmark": {"solvers": solver, **SMALL}})
    settings = settings.sections["benchmark"]
    return settings.model_copy(
        update={"solvers": {name: settings.solvers[name] for name in solver}}
    )


def written(tmp_path, source):
    (tmp_path / "mine.py").write_text(source)
    return str(tmp_path / "mine.py")


def test_the_documented_example_reaches_tables_and_figures(tmp_path, monkeypatch):
    page = (ROOT / "docs" / "benchmark.md").read_text(encoding="utf-8")
    source, entry = (
        re.search(f"```{kind}\n(.*?)```", page, re.S)[1] for kind in ("python", "yaml")
    )
    (tmp_path / "truncated_svd.py").write_text(source)
    monkeypatch.chdir(tmp_path)
    settings = alone(yaml.safe_load(entry))
    work, maps = tables.benchmark_work(settings), tables.benchmark_maps(settings)
    assert set(work.setting) == {"default", "cutoff=1e-08", "cutoff=1e-15"}
    assert (work.error < 1e-8).all() and (work.seconds > 0).all() and (maps.error < 1e-8).all()
    legend = plots.plot_work_precision(work).legends[0]
    assert [text.get_text() for text in legend.get_texts()] == ["truncated-svd"]
    assert plots.plot_stencil_maps(maps).axes[0].get_title() == "truncated-svd, 2-D"


@pytest.mark.parametrize(
    ("file", "package", "options", "epsilon", "kernel"),
    [
        *(("peer_scipy.py", "scipy", {}, 1.0, kernel) for kernel in oracle.KERNELS),
        *(("peer_rbflab.py", "rbflab", {}, 0.001, kernel) for kernel in oracle.KERNELS),
        *(("peer_flint.py", "flint", {"digits": 60}, 0.001, kernel) for kernel in oracle.KERNELS),
        # It compiles each kernel anew, which takes seconds.
        ("peer_treverhines.py", "rbf", {}, 1.0, "multiquadric"),
    ],
)
def test_peers_are_asked_the_right_question(file, package, options, epsilon, kernel):
    if importlib.util.find_spec(package) is None:
        pytest.skip(f"{package} is not installed")
    contestant = Contestant(Solver(file=file, options=options))
    arguments = {"kernel": kernel, "epsilon": epsilon}
    case = cases.ball_case("interpolation", 2, 12, kernel, epsilon)
    exact = oracle.interpolate(case.nodes, case.data, case.points, **arguments)
    assert contestant.attempt(case, exact)["error"] < 1e-9
    if package != "scipy":
        case = cases.ball_case("stencil", 2, 12, kernel, epsilon)
        exact = oracle.fd_weights(case.points[0], case.nodes, "laplacian", **arguments)
        assert contestant.attempt(case, exact)["error"] < 1e-9


@pytest.mark.parametrize(
    ("source", "status", "note"),
    [
        ("import a_peer_that_is_not_installed", "skipped", "a_peer_that_is_not_installed"),
        ("def interpolate(*_): raise MemoryError('too big')", "failed", "MemoryError: too big"),
        ("def interpolate(*_): return [float('nan')] * 6", "failed", "not finite"),
        ("def interpolate(*_): return [[1.0]] * 6", "failed", "shape (6, 1)"),
        ("def interpolate(*_): raise NotImplementedError('2-D')", "unsupported", "2-D"),
        ("def laplacian_weights(*_): pass", "unsupported", "no interpolate"),
    ],
)
def test_what_goes_wrong_becomes_a_row(tmp_path, source, status, note):
    case = cases.ball_case("interpolation", 2, 6, "gaussian", 1.0)
    row = Contestant(Solver(file=written(tmp_path, source))).attempt(case, np.ones(6))
    assert row["status"] == status and note in row["note"] and np.isnan(row["error"])


def test_check_ignores_a_missing_peer_but_not_a_failing_one(tmp_path):
    def run(file):
        return tables.benchmark_maps(alone({"peer": {"file": file}}))

    present, missing = run("peer_scipy.py"), run(written(tmp_path, "import not_installed"))
    failing = run(written(tmp_path, "def interpolate(*_): raise ValueError"))
    assert not list(differences(missing, present, tables.benchmark_maps.schema))
    assert not list(differences(present, missing, tables.benchmark_maps.schema))
    assert list(differences(failing, present, tables.benchmark_maps.schema))
    assert plots.plot_interpolation_maps(missing).axes[0].texts[0].get_text() == "skipped"


def test_a_wrong_file_is_refused_by_name(tmp_path):
    with pytest.raises(ConfigError, match=r"'absent\.py' is no Python file"):
        alone({"mine": {"file": "absent.py"}})
    with pytest.raises(ValueError, match="defines neither"):
        Contestant(Solver(file=written(tmp_path, "def interpolation(): pass")))


def test_options_from_the_command_line_get_their_types():
    options = {"digits": "40", "tol": "1e-6", "verify": "false", "method": "RA"}
    parsed = Solver(file="library.py", options=options).options
    assert parsed == {"digits": 40, "tol": 1e-6, "verify": False, "method": "RA"}


def test_a_timed_batch_starts_with_the_case_and_repeats_no_stencil(tmp_path):
    echo = written(tmp_path, "def laplacian_weights(centers, nodes, *_): return [nodes]")
    case = cases.ball_case("stencil", 2, 6, "gaussian", 1.0)
    batch = Contestant(Solver(file=echo)).call(case, {}, 5)()
    assert np.array_equal(batch[0], case.nodes)
    assert len(np.unique(batch - batch[:, :1], axis=0)) == 5
