import re
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from threadpoolctl import threadpool_limits

import rbfra
from tests import oracle
from tests.examples import lattice, scattered, smooth, sphere
from workflow.core.markdown import literal
from workflow.core.paths import ROOT
from workflow.study import advice, comparison, contour, geometry
from workflow.study.case import load
from workflow.study.page import recommendation
from workflow.study.request import as_typed

NODES = np.random.default_rng(5).uniform(-1, 1, (14, 2)).round(4)
VALUES = np.cos(NODES[:, 0] + 0.4 * NODES[:, 1]).round(6)
TABLE = pd.DataFrame({"x": NODES[:, 0], "y": NODES[:, 1], "value": VALUES})
AWKWARD = "nœuds {x} #1 $(touch stray) *'"


def snakemake(folder, *arguments):
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "-c2", "study"]
    done = subprocess.run([*command, *arguments], cwd=folder, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


def request_for(path, kernel="inverse_quadratic"):
    return {"path": str(path), "values": None, "columns": None, "kernel": kernel}


def test_an_untidy_file_is_studied_as_a_clean_one_and_again_when_it_changes(tmp_path, monkeypatch):
    path = tmp_path / f"{AWKWARD}.csv"
    TABLE.to_csv(path, sep=";", decimal=",", index=False, encoding="utf-16")
    config = "--config", f"nodes={path.name}", "kernel=IQ", "study={epsilons: 3, grid: 5}"
    status, printed = snakemake(tmp_path, *config)
    assert status == 0, printed
    assert "Recommended method" in printed
    assert not (tmp_path / "stray").exists()
    for name in ("accuracy.png", "condition.pdf", "recommendation.md"):
        assert (tmp_path / "figures/study" / AWKWARD / name).stat().st_size > 0

    TABLE.to_csv(tmp_path / "clean.csv", index=False)
    request = request_for(tmp_path / "clean.csv")
    # As in a job: threaded BLAS and the uncompiled routes round differently.
    monkeypatch.setenv("RBFRA_ALWAYS_COMPILE", "1")
    with threadpool_limits(1):
        clean = comparison.accuracy(request, advice.choice(request), 3)
    found = pd.read_parquet(tmp_path / "data/tables/study" / AWKWARD / "accuracy.parquet")
    found, clean = (table.drop(columns="seconds") for table in (found, clean))
    pd.testing.assert_frame_equal(found, clean, check_dtype=False, check_exact=True)
    flattest = found[found.epsilon == found.epsilon.min()].set_index("method")
    assert flattest.error["auto"] < 1e-10 < 1e-5 < flattest.error["direct"]
    assert np.isnan(flattest.error["qr"]) and "Gaussian" in flattest.note["qr"]

    assert "study_accuracy" not in snakemake(tmp_path, "-n", *config)[1]
    TABLE[1:].to_csv(path, index=False)
    shutil.rmtree(tmp_path / ".snakemake")
    assert "study_accuracy" in snakemake(tmp_path, "-n", *config)[1]


def test_a_bad_file_is_refused_before_any_job(tmp_path):
    (tmp_path / "twice.csv").write_text("x,y\n0.5,1\n0.25,2\n0.5,1\n")
    status, printed = snakemake(tmp_path, "--config", "nodes=twice.csv")
    assert status != 0
    assert "twice.csv: the study needs at least 3 distinct sites, not 2" in printed
    assert "Traceback" not in printed
    assert not (tmp_path / "data").exists()


def test_the_recommended_epsilon_beats_its_neighbours_in_exact_cross_validation(tmp_path):
    TABLE[:9].to_csv(tmp_path / "nine.csv", index=False)
    chosen = advice.choice(request_for(tmp_path / "nine.csv", "gaussian")).iloc[0]

    def miss(epsilon):
        guesses = [
            oracle.interpolate(
                np.delete(NODES[:9], i, 0),
                np.delete(VALUES[:9], i),
                NODES[[i]],
                kernel="ga",
                epsilon=epsilon,
                degree=0,
                smoothing=chosen.smoothing,
            )[0]
            for i in range(9)
        ]
        return np.linalg.norm(guesses - VALUES[:9])

    assert chosen.error == pytest.approx(miss(chosen.epsilon) / 3, rel=1e-5)
    assert 3 * chosen.error < min(miss(chosen.epsilon / 2), miss(2 * chosen.epsilon))


def test_the_poles_of_three_nodes_are_those_of_the_closed_form(tmp_path):
    # On -1, 0, 1 the Gaussian's det A = (1 - q²)²(1 - q⁴) with q = exp(-ε²): zero at ε² = iπ/2.
    (tmp_path / "three.txt").write_text("x f\n-1 0.3\n0 1\n1 2\n")
    request = request_for(tmp_path / "three.txt", "gaussian")
    poles = contour.poles(request, pd.DataFrame({"radius": [1.4], "kernel": "gaussian"})).query(
        "confirmed"
    )
    nearest = poles["real"].iloc[0] + 1j * poles["imag"].iloc[0]
    assert nearest == pytest.approx(np.sqrt(0.5j * np.pi), rel=1e-6)


def studied(folder, nodes, values=None, name="nodes.txt", **options):
    np.savetxt(folder / name, nodes if values is None else np.column_stack([nodes, values]))
    request = request_for(folder / name, "gaussian") | {
        "values": None if values is None else nodes.shape[1] + 1
    }
    return request | options, advice.choice(request | options)


def page_for(choice):
    return recommendation(
        pd.DataFrame({"method": ["auto"], "epsilon": choice.epsilon, "error": 0.0}), choice
    )


def test_the_printed_call_has_the_printed_error_on_heights_far_from_zero(tmp_path):
    y = 3 * scattered(40, 2)
    d = 830 + 70 * np.sin(y[:, 0] / 2) + 10 * np.random.default_rng(0).normal(size=40)
    choice = studied(tmp_path, y, d, kernel=None)[1]
    call = re.search(r"rbfra\.RBF.*", page_for(choice))[0]
    misses = [
        eval(call, {"rbfra": rbfra, "y": np.delete(y, i, 0), "d": np.delete(d, i)})(y[[i]])[0]
        - d[i]
        for i in range(40)
    ]
    assert np.sqrt(np.mean(np.square(misses))) == pytest.approx(choice.error[0], rel=1e-6)
    assert choice.error[0] < 14 < 40 < choice.mean_error[0]
    assert "smoothing=" in call and "no better" not in page_for(choice)


def test_advice_on_noise_says_that_it_is_no_better(tmp_path):
    noise = np.random.default_rng(1).normal(size=60)
    assert "no better than the mean" in page_for(studied(tmp_path, scattered(60, 2), noise)[1])


def test_the_mean_is_scored_on_the_same_nodes_as_the_call(tmp_path):
    # Pure noise, which is larger where the stations crowd. Few of those are held out.
    rng = np.random.default_rng(0)
    towns = np.repeat(rng.random((4, 2)), 25, axis=0) + rng.normal(0, 0.005, (100, 2))
    noise = rng.normal(size=160) * np.repeat([1, 3], [60, 100])
    choice = studied(tmp_path, np.r_[rng.random((60, 2)), towns], noise)[1]
    assert choice.clustered[0] and choice.mean_error[0] < 0.7 * noise.std()
    assert "no better than the mean" in page_for(choice)


def test_the_errors_are_against_the_exact_interpolant(tmp_path):
    request, choice = studied(tmp_path, NODES, VALUES)
    row = comparison.accuracy(request, choice, 3).query("method == 'direct'").iloc[0]
    points, options = (
        load(request, None).points,
        {"kernel": "ga", "epsilon": row.epsilon},
    )
    exact = oracle.interpolate(NODES, VALUES, points, degree=0, **options)
    direct = rbfra.RBFInterpolator(NODES, VALUES, method="direct", **options)(points)
    assert row.error == pytest.approx(np.abs(direct - exact).max() / np.abs(exact).max(), rel=1e-3)


@pytest.mark.parametrize(
    ("nodes", "expected"),
    [(sphere(60), True), (sphere(900), True), (scattered(99, 3), False), (lattice(9, 9), False)],
)
def test_a_surface_is_noticed(tmp_path, nodes, expected):
    np.savetxt(tmp_path / "nodes.txt", nodes)
    case = load(request_for(tmp_path / "nodes.txt"), None)
    assert geometry.lies_on_a_surface(case) == expected


def test_a_large_file_is_sampled_and_its_crowded_node_is_found(tmp_path):
    nodes = scattered(6000, 2)
    nodes[4321] = nodes[17] + 1e-9
    pd.DataFrame(nodes, columns=["x", "y"]).assign(f=smooth(nodes)).to_csv(tmp_path / "big.csv")
    options = "kernel=iq", "size=12", "sample=4", "study={epsilons: 2, grid: 5}"
    status, printed = snakemake(tmp_path, "--config", "nodes=big.csv", *options)
    assert status == 0, printed
    assert "neighbors=12" in printed and "500 nodes held out" in printed
    assert (tmp_path / "figures/study/big/stencils.png").exists()
    worst = pd.read_parquet(tmp_path / "data/tables/study/big/stencils.parquet").node[:2]
    assert set(worst) == {18, 4322}
    accuracy = pd.read_parquet(tmp_path / "data/tables/study/big/accuracy.parquet")
    assert (accuracy.query("method == 'auto'").error < 1e-10).all()


@pytest.mark.parametrize("size", [None, 8])
def test_repeated_sites_get_a_call_that_takes_them(tmp_path, size):
    rows = [0, 0, *range(14)]
    y, d = NODES[rows], VALUES[rows] + 0.01 * np.r_[1, -1, np.zeros(14)]
    request, choice = studied(tmp_path, y, d, size=size)
    accuracy = comparison.accuracy(request, choice, 2)
    call = re.search(r"rbfra\.RBF.*", recommendation(accuracy, choice))[0]
    fit = eval(call, {"rbfra": rbfra, "y": y, "d": d})
    np.testing.assert_allclose(fit(NODES), VALUES, atol=0.05)
    sites = load(request, None).distinct
    np.testing.assert_array_equal(sites.nodes, NODES)
    np.testing.assert_allclose(sites.data, VALUES)
    assert (accuracy.query("method == 'auto'").error < 1e-10).all()
    assert len(contour.poles(request, choice))
    if size:
        assert set(geometry.stencils(request, choice).node) == {1, *range(4, 17)}


def test_names_stay_text_in_the_page(tmp_path):
    name = "`a` $b$ &amp; ~~c~~ <i> [d](e) *f*.txt"
    assert literal(name) == r"\`a\` \$b\$ \&amp; \~\~c\~\~ \<i\> \[d\](e) \*f\*.txt"
    assert literal(name) in page_for(studied(tmp_path, NODES, VALUES, name)[1])


@pytest.mark.parametrize(
    ("typed", "parsed", "expected"),
    [
        ("a #1.csv", "a", "a #1.csv"),
        ("007", 7, "007"),
        ("a: b", {"a": "b"}, "a: b"),
        ("'a'", "a", "a"),
    ],
)
def test_names_that_look_like_yaml_stay_text(typed, parsed, expected):
    assert as_typed("nodes", parsed, ["--config", f"nodes={typed}"]) == expected


@pytest.mark.parametrize("seed", range(3))
def test_the_error_on_repeated_stations_is_the_one_that_new_sites_see(tmp_path, seed):
    rng = np.random.default_rng(seed)
    sites = rng.random((400, 2))
    readings = np.sin(3 * sites[:, 0]) * np.cos(2 * sites[:, 1]) + rng.normal(0, 0.1, 400)
    nodes = np.repeat(sites[:60], 3, axis=0) + rng.normal(0, 1e-5, (180, 2))
    values = np.repeat(readings[:60], 3)
    np.savetxt(tmp_path / "a.txt", np.column_stack([nodes, values]), header="x y f", comments="")
    chosen = advice.choice(request_for(tmp_path / "a.txt")).iloc[0]
    fit = rbfra.RBFInterpolator(
        nodes, values, None, chosen.smoothing, chosen.kernel, chosen.epsilon
    )
    seen = np.sqrt(np.mean((fit(sites[60:]) - readings[60:]) ** 2))
    assert chosen.clustered and seen / 1.6 < chosen.error < 1.6 * seen < 0.25
