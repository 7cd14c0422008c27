from pathlib import Path

import pytest

from workflow.core.paths import ROOT
from workflow.core.sources import source_files, without_prose

PAPER = ["config", "experiments", "plots", "claims", "pages"]
OTHER_PRODUCTS = [
    f"workflow/{name}" for name in ("benchmark", "solvers", "study", "extras", "examples")
]


def reached_from(pattern):
    paths = (path.relative_to(ROOT).with_suffix("") for path in (ROOT / "workflow").glob(pattern))
    files = {file for path in paths for file in source_files(".".join(path.parts))}
    assert files
    return {Path(file).relative_to(ROOT) for file in files}


def among(paths, folders):
    return [path for path in paths if any(map(path.is_relative_to, folders))]


def test_an_experiment_depends_on_the_library_and_on_its_helpers():
    files = {Path(file) for file in source_files("workflow.experiments.accuracy")}
    assert {ROOT / "rbfra/kernels.py", ROOT / "workflow/experiments/common.py"} <= files
    assert ROOT / "workflow/experiments/appendix.py" not in files


@pytest.mark.parametrize("folder", [*PAPER, "toolkit", "core", "publish"])
def test_the_papers_code_imports_no_other_product(folder):
    assert among(reached_from(f"{folder}/**/*.py"), OTHER_PRODUCTS) == []


def test_the_papers_rules_name_no_other_product():
    for path in (ROOT / "workflow/rules").rglob("*.smk"):
        text = path.read_text("utf-8").replace(".", "/")
        assert [name for name in OTHER_PRODUCTS if name in text] == []


@pytest.mark.parametrize(
    ("pattern", "forbidden"),
    [
        ("experiments/**/*.py", ["workflow/plots", "workflow/claims"]),
        ("claims/*.py", ["rbfra", "workflow/experiments", "workflow/plots"]),
        ("plots/*.py", ["rbfra", "workflow/experiments"]),
        ("pages/*.py", ["rbfra", "workflow/experiments"]),
        ("**/plots.py", ["rbfra", "workflow/experiments"]),
        ("**/page.py", ["rbfra", "workflow/experiments"]),
    ],
)
def test_computing_and_presenting_stay_apart(pattern, forbidden):
    assert among(reached_from(pattern), forbidden) == []


def test_only_what_a_file_does_counts_as_its_code():
    plain = without_prose(b"class A:\n  def f(x):\n    return x + 1\n")
    prose = b'"M."\n\nclass A:  # a\n    "C."\n    def f(x):\n        "F."\n        return (x\n+1)'
    assert without_prose(prose) == plain
    assert without_prose(prose.replace(b"+1", b"+1.0")) != plain
    assert without_prose(b'x = "a"') != without_prose(b'x = "b"')
