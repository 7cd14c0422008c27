"""The values for the templates of the ledger and the gallery."""

from collections.abc import Collection
from typing import Any

import pandas as pd

from workflow.core.plan import Exhibit
from workflow.core.tables import departures, in_words
from workflow.publish import summary
from workflow.publish.ledger import all_claims, findings


def page_ledger(
    ledger: pd.DataFrame, scale: str, varied: Collection[str] = (), **tables: pd.DataFrame
) -> dict[str, object]:
    """`varied` are the tables that each set-up of the ensemble makes again."""
    claims = all_claims()

    def judged_over(name: str) -> str:
        read = claims[name].tables if name in claims else []
        again = ", in every set-up" * any(table in varied for table in read)
        return f"`{name}`: {', '.join(f'`{table}`' for table in read)}{again}"

    changed = {key: value for key, value in departures([ledger]).items() if key != "scale"}
    return {
        "ledger": ledger,
        "scale": scale,
        "changed": in_words(changed),
        "tally": summary.tally(ledger),
        "paragraph": summary.paragraph(ledger),
        "definitions": summary.DEFINITIONS,
        "groups": summary.grouped(ledger.assign(range=ledger["claim"].map(judged_over))),
        "columns_of": _columns_of,
        "findings": findings(tables),
    }


def _columns_of(rows: list[dict[str, Any]], labels: dict[str, str]) -> pd.DataFrame:
    """Under these labels, less any that is empty."""
    table = pd.DataFrame(rows)[list(labels)].replace("", None).dropna(axis=1, how="all")
    return table.rename(columns=labels)


def page_gallery(exhibits: list[dict[str, Any]]) -> dict[str, object]:
    return {"figures": [Exhibit(**fields) for fields in exhibits]}
