from pathlib import Path

import pytest

from workflow.core.paths import ROOT
from workflow.core.sources import source_files


def reached_from(package):
    modules = (
        ".".join(path.relative_to(ROOT).with_suffix("").parts)
        for path in (ROOT / "workflow" / package).rglob("*.py")
    )
    return {Path(file).relative_to(ROOT) for module in modules for file in source_files(module)}


def test_an_experiment_depends_on_the_library_and_on_its_helpers():
    files = {Path(file) for file in source_files("workflow.experiments.accuracy")}
    assert {ROOT / "rbfra/kernels.py", ROOT / "workflow/experiments/common.py"} <= files
    assert ROOT / "workflow/experiments/appendix.py" not in files


@pytest.mark.parametrize(
    ("package", "forbidden"),
    [
        ("experiments", ["workflow/plots", "workflow/claims"]),
        ("plots", ["rbfra", "workflow/experiments"]),
        ("claims", ["rbfra", "workflow/experiments"]),
        ("pages", ["rbfra", "workflow/experiments"]),
    ],
)
def test_computing_and_presenting_stay_apart(package, forbidden):
    reached = reached_from(package)
    assert reached
    assert [path for path in reached if any(map(path.is_relative_to, forbidden))] == []
