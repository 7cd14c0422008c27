"""Rows of totals or means, which have a node's shape."""

import re
from collections.abc import Sequence

import numpy as np

from workflow.toolkit.node_files.table import NodeFileError, Table, is_row_name

_SUMMARY = re.compile(
    r"(grand |sub-? ?|column )?"
    r"(totals?|sums?|means?|averages?|avg|median|std|st ?dev|summe|gesamt|mittelwert|moyenne|somme)"
    r"( values?| of .*| \(.*\))?[:.]?|minimum|maximum",
    re.I,
).fullmatch
# Among fewer nodes, one is often the sum of the others, as in a parallelogram.
_FEWEST_SUMMED = 5


def refuse_totals(table: Table, used: Sequence[int]) -> None:
    """`used` are the columns of coordinates and values. The others may label a row."""
    for j in sorted(table.texts.keys() - set(used)):
        if (row := _labelled_summary(table, j)) is not None:
            raise NodeFileError(
                f"{table.place(row)}: the row labelled {table.texts[j][row][:40]!r} may be a node "
                "or a summary of the others; delete it, or label it as they are"
            )
    others, last = table.numbers[:-1, used], table.numbers[-1, used]
    if len(used) < 2 or len(others) < _FEWEST_SUMMED:
        return
    with np.errstate(all="ignore"):
        # A total is often shown with fewer digits. The centre of a symmetric set is a sum too.
        sums = np.isclose(last, others.sum(axis=0), rtol=5e-3, atol=5e-3 * np.ptp(others, axis=0))
    if sums.all() and (np.abs(last) > np.abs(others).max(axis=0)).any():
        raise NodeFileError(
            f"{table.place(len(others))}: the last row is the sum of the others, and may be a node "
            "or their totals; delete it, or move it up"
        )


def _labelled_summary(table: Table, column: int) -> int | None:
    texts, name = table.texts[column], table.names[column] if table.names else ""
    if not (is_row_name(name) and (name or column == 0)):
        # Here "average" may be a grade that many rows have.
        return len(texts) - 1 if _SUMMARY(texts[-1]) and texts.count(texts[-1]) == 1 else None
    # In any language, row numbers give way to words or blanks at the foot of a table.
    first = table.faults[column][0]
    if 2 * first > len(texts) and not any(re.match(r"\D*\d+[a-z]?$", t) for t in texts[first:]):
        return first
    return next((row for row, text in enumerate(texts) if _SUMMARY(text)), None)
