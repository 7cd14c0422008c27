"""The ledger and the gallery, as Markdown."""

from typing import Any

import pandas as pd

from workflow.core.markdown import escape, image, markdown_table, measured_on
from workflow.core.plan import Exhibit
from workflow.publish.ledger import tally


def ledger_page(ledger: pd.DataFrame, scale: str) -> str:
    columns = {
        "section": "Section",
        "statement": "Claim",
        "paper": "The paper",
        "measured": "Measured",
        "rule": "Rule",
        "verdict": "Verdict",
    }
    parts = [
        "# Ledger of claims",
        f"{tally(ledger)} Scale: {scale}. {measured_on(ledger)}",
        "`envs/run snakemake extras --cores all` measures every row. The rules are in "
        "`workflow/claims/`, and [Departures](departures.md) lists where the set-up differs from "
        "the paper's.",
        markdown_table(ledger[list(columns)].rename(columns=columns)),
        "## Reasons and notes",
    ]
    for row in ledger[(ledger["reason"] != "") | ledger["borrowed"]].itertuples():
        reason = row.reason and row.reason.rstrip(".") + "."
        source = f" Source: {row.source}." if row.borrowed else ""
        parts.append(f"**{escape(row.statement)}** ({row.verdict}). {escape(reason + source)}")
    return "\n\n".join(parts) + "\n"


def gallery_page(exhibits: list[dict[str, Any]]) -> str:
    parts = [
        "# Gallery",
        "Every figure at the paper's scale. `envs/run snakemake TARGET --cores all` computes and "
        "draws one. With `--config tables=reference` it is drawn from the committed tables.",
    ]
    for item in (Exhibit(**fields) for fields in exhibits):
        tables = ", ".join(f"`{name}`" for name in item.tables)
        parts += [
            f"## {escape(item.heading)}",
            image(item.name, item.title),
            escape(item.caption),
            f"Target: `{item.target}`. Tables: {tables}.",
        ]
    return "\n\n".join(parts) + "\n"
