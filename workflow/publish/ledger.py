"""Judge every claim of the paper against the tables."""

import importlib
import pkgutil
from collections import Counter
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import pandas as pd

import workflow.claims
from workflow.core.claim import DIFFERS, NOT_COMPARABLE, REPRODUCED, Claim, not_comparable
from workflow.core.schema import Exact, Ignored, produces
from workflow.core.tables import metadata, read_table

TEXT = ("section", "statement", "paper", "measured", "rule", "reason", "figure", "source")


def all_claims() -> dict[str, Claim]:
    """Every claim in workflow/claims/, in the order of the paper's sections."""
    claims: dict[str, Claim] = {}
    for found in pkgutil.iter_modules(workflow.claims.__path__, "workflow.claims."):
        for name, item in vars(importlib.import_module(found.name)).items():
            if isinstance(item, Claim) and claims.setdefault(name, item) is not item:
                raise ValueError(f"two claims are called {name!r}")
    return dict(sorted(claims.items(), key=lambda entry: entry[1].section))


@produces(
    "Each claim of the paper, its rule, the measured value and the verdict.",
    keys={"claim": str},
    values={
        "verdict": Exact(str, skip={"timed": [True], "borrowed": [True]}),
        "timed": Exact(bool),
        "borrowed": Ignored(bool),
        **{name: Ignored(str) for name in TEXT},
    },
)
def build(borrowed: Mapping[str, Mapping[str, str]], **tables: pd.DataFrame) -> pd.DataFrame:
    """`borrowed` gives the `path` and `origin` of each stand-in for a table not built now."""
    return judge_claims(all_claims(), tables, borrowed)


def judge_claims(
    claims: Mapping[str, Claim],
    tables: Mapping[str, pd.DataFrame],
    borrowed: Mapping[str, Mapping[str, str]],
) -> pd.DataFrame:
    @cache
    def table(name: str) -> pd.DataFrame:
        return tables[name] if name in tables else read_table(Path(borrowed[name]["path"]))

    def origin(name: str) -> str:
        record = metadata(table(name))
        return f"{borrowed[name]['origin']} ({record['created'][:10]}, {record['cpu']})"

    rows = []
    for name, claim in claims.items():
        foreign = [needed for needed in claim.tables if needed not in tables]
        if unknown := [needed for needed in foreign if needed not in borrowed]:
            raise LookupError(f"claim {name!r} reads {unknown}, which no experiment makes")
        if all(borrowed[needed] for needed in foreign):
            finding = claim.test(*(table(needed).copy() for needed in claim.tables))
            source = "; ".join(sorted(set(map(origin, foreign))))
        else:
            finding = not_comparable("not measured", "It needs the target extras.")
            source = "no table"
        rows.append(
            {"claim": name, "borrowed": bool(foreign), "source": source or "this run"}
            | {key: value for key, value in vars(claim).items() if key != "test"}
            | vars(finding)
        )
    return pd.DataFrame(rows)


def tally(ledger: pd.DataFrame) -> str:
    counts = Counter(ledger["verdict"])
    text = (
        f"{counts[REPRODUCED]} of {len(ledger)} claims reproduced, {counts[DIFFERS]} differing, "
        f"{counts[NOT_COMPARABLE]} not comparable."
    )
    if borrowed := int(ledger["borrowed"].sum()):
        text += f" Not measured in this run: {borrowed}, which the target extras measures."
    return text
