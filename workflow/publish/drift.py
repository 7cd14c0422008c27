"""The half of the check that needs no computing: what is published, against the references."""

import difflib
import json
import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from workflow.core.paths import INSTALLED, REFERENCE, ROOT, write_text
from workflow.core.plotted import describe
from workflow.core.tables import read_table
from workflow.plots.style import house_style
from workflow.publish import contents, readme
from workflow.publish.pictures import side_by_side
from workflow.publish.published import (
    CONTENTS,
    PICTURES,
    Call,
    Publication,
    Tables,
    bound,
    verdicts,
)

_EXCERPT = 60  # characters


def compare_published(
    figures: Sequence[Call], pages: Sequence[Call], exhibits: list[dict[str, Any]], folder: str
) -> str:
    """As JSON, the faults of each figure, claim and page. Old and new versions go in `folder`."""
    shutil.rmtree(folder, ignore_errors=True)
    tests: dict[str, Callable[[], Iterable[str]]] = {}
    for scale in sorted(path.parent.name for path in REFERENCE.glob("*/ledger.parquet")):
        tests[f"ledger ({scale})"] = partial(_ledger, scale, figures, Path(folder))
    # An installed package has the tables, but neither the gallery nor the manual.
    if not INSTALLED:
        made = Publication.of(figures, pages, exhibits)
        for call in made.figures:
            tests[f"figure {call['rule']}"] = partial(_figure, call, made.tables, Path(folder))
        for path, text in made.texts().items():
            tests[f"page {path.relative_to(ROOT)}"] = partial(_text, path, text, Path(folder))
        if (ROOT / "README.md").exists() and made.tables:
            tests["page README.md"] = partial(readme.misquoted, made.tables)
        tests["leftovers"] = partial(_leftovers, made)
    return json.dumps({name: _outcome(test) for name, test in tests.items()})


def _outcome(test: Callable[[], Iterable[str]]) -> list[str]:
    faults: list[str] = []
    try:
        faults.extend(test())
    except Exception as error:  # one that is broken must not hide the others
        faults.append(f"it cannot be made: {type(error).__name__}: {error}")
    return faults


def _ledger(scale: str, figures: Sequence[Call], folder: Path) -> list[str]:
    tables = Tables(REFERENCE / scale)
    judged = verdicts(tables)
    faults = list(_rows(judged.set_index("claim"), tables["ledger"].set_index("claim")))
    for call in figures:
        if faults and call["tables"] == ["ledger"]:
            path = folder / f"{call['name']}-{scale}.png"
            side_by_side(path, bound(call, tables), bound(call, {"ledger": judged}))
            faults.insert(0, f"the old and the new verdicts are in {path}")
    return faults


def _rows(new: pd.DataFrame, old: pd.DataFrame) -> Iterator[str]:
    for name in new.index.symmetric_difference(old.index):
        yield f"the claim {name} is {'new' if name in new.index else 'gone'}"
    for name in new.index.intersection(old.index):
        for column in new:
            now, before = new.at[name, column], old.get(column, pd.Series()).get(name)
            numbers = isinstance(now, float) and isinstance(before, float)
            if not (np.isclose(now, before, 1e-6, 0, True) if numbers else now == before):
                yield f"the claim {name} has {column}: {before} -> {now}"


def _figure(call: Call, tables: Tables, folder: Path) -> list[str]:
    name, plot = call["name"], bound(call, tables)

    def faults() -> Iterable[str]:
        with house_style():
            described = describe(plot())
        if not all(map(Path.exists, (CONTENTS / f"{name}.parquet", PICTURES / f"{name}.png"))):
            return ["it has no reference; the target bless stores one"]
        return contents.changes(described, read_table(CONTENTS / f"{name}.parquet"))

    if found := _outcome(faults):
        side_by_side(folder / f"{name}.png", PICTURES / f"{name}.png", plot)
        found.insert(0, f"the old and the new picture are in {folder / name}.png")
    return found


def _text(path: Path, make: Callable[[], str], folder: Path) -> Iterator[str]:
    new, old = make(), path.read_text(encoding="utf-8") if path.exists() else ""
    if new == old:
        return
    write_text(folder / path.name, new)
    yield f"the tables give {folder / path.name} instead"
    before, now = old.splitlines(), new.splitlines()
    for change, a, b, c, d in difflib.SequenceMatcher(None, before, now, False).get_opcodes():
        if change != "equal":
            was, becomes = " ".join(before[a:b]), " ".join(now[c:d])
            same = takewhile(lambda pair: pair[0] == pair[1], zip(was, becomes, strict=False))
            start = max(len(list(same)) - _EXCERPT // 3, 0)
            yield f"line {a + 1}: {was[start:][:_EXCERPT]!r} -> {becomes[start:][:_EXCERPT]!r}"


def _leftovers(made: Publication) -> Iterator[str]:
    for path in made.leftovers():
        yield f"{path.relative_to(ROOT)} is committed, but no rule makes it from the references"
