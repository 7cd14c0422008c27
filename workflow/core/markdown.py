"""Pieces of the generated Markdown pages."""

import re
from collections.abc import Iterable, Mapping

import pandas as pd

from workflow.core.tables import metadata


def escape(text: str) -> str:
    """Keep `text` literal, and on one line, in a paragraph or a table cell."""
    return re.sub(r"([\\|*<\[\]]|(?<!\w)_|_(?!\w))", r"\\\1", " ".join(text.split()))


def literal(text: str) -> str:
    """As `escape`, for a user's text, in which not even code spans, math or entities are markup."""
    return re.sub(r"[`$&~>#@:]", r"\\\g<0>", escape(text))


def markdown_table(frame: pd.DataFrame, formats: Mapping[str, str] | None = None) -> str:
    """A pipe table without the index. Floats take `formats[column]`, by default `.3g`."""

    def cell(column: str, value: object) -> str:
        if pd.isna(value):
            return "–"
        default = ".3g" if isinstance(value, float) else ""
        return escape(format(value, (formats or {}).get(column, default)))

    def line(cells: Iterable[str]) -> str:
        return "| " + " | ".join(cells) + " |"

    header = [line(escape(str(name)) for name in frame), line("---" for _ in frame)]
    rows = frame.itertuples(index=False)
    return "\n".join(header + [line(map(cell, frame.columns, row)) for row in rows])


def image(name: str, description: str) -> str:
    """A committed figure, as seen from docs/."""
    return f"![{escape(description)}](../figures/reference/{name}.png)"


def measured_on(frame: pd.DataFrame) -> str:
    """One sentence on the machine that computed a table."""
    record = metadata(frame)
    return (
        f"Measured on {record['cpu']} ({record['cores']} cores) with {record['blas']}, "
        f"Python {record['packages']['python']} and NumPy {record['packages']['numpy']}."
    )
