"""The manual's library examples run as written. Workflow examples are run beside their tests."""

import re
from pathlib import Path

import pytest

import rbfra

ROOT = Path(__file__).parents[1]


@pytest.mark.filterwarnings("error::rbfra.AccuracyWarning")
@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/library.md",
        "docs/applications.md",
        "docs/named-methods.md",
        "docs/examples.md",
    ],
)
def test_examples_run(page):
    examples = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S)
    assert examples
    exec(compile("\n".join(examples), page, "exec"), {})


def test_the_reference_names_the_whole_api():
    page = (ROOT / "docs/library.md").read_text("utf-8")
    assert [name for name in rbfra.__all__ if not re.search(f"`{name}[`(]", page)] == []


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *ROOT.glob("docs/*.md")], ids=lambda p: p.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
