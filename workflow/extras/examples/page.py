"""The worked examples: each script as it ran, and its picture."""

from workflow.core.paths import ROOT


def page_examples() -> dict[str, object]:
    scripts = ROOT.glob("workflow/examples/*.py")
    return {"scripts": {path.stem: path.read_text(encoding="utf-8") for path in scripts}}
