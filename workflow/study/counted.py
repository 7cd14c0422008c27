"""Text files that begin by counting their nodes: Triangle's and TetGen's, and plainer ones."""

from typing import NamedTuple

from workflow.study import numerals
from workflow.study.table import NodeFileError


class Row(NamedTuple):
    line: int
    cells: list[str]


def _integers(row: Row) -> list[int]:
    """The row's numbers, if it holds only a few whole ones."""
    cells = [word for cell in row.cells for word in cell.split()]
    whole = len(cells) <= 4 and all(c.isascii() and c.isdecimal() and len(c) < 12 for c in cells)
    return list(map(int, cells)) if whole else []


def mesh_names(rows: list[Row], insist: bool) -> list[str] | None:
    """The columns of a .node file, or None if this is none. `insist` is for one that is so named.

    Its first line holds the numbers of nodes, dimensions, attributes and boundary markers. Each
    node's line holds its number, counted from 0 or 1, and then those.
    """
    head = _integers(rows[0])
    count, dimension, attributes, markers = [*head, 0, 0, 0, 0][:4]
    if len(rows) < 2 or dimension not in (2, 3) or markers > 1:
        return None
    width, numbers = 1 + dimension + attributes + markers, [row.cells[0] for row in rows[1:4]]
    if len(rows[1].cells) != width or numbers not in (["0", "1", "2"], ["1", "2", "3"]):
        return None
    if count != len(rows) - 1:
        if insist or len(head) != width:
            raise _miscounted(rows[0], count, len(rows) - 1)
        return None
    extra = [f"attribute{at + 1}" for at in range(attributes)]
    return ["node", *"xyz"[:dimension], *extra, *["marker"] * markers]


def without_counts(rows: list[Row], start: int, width: int) -> list[Row]:
    """Drop the lines that give the number of nodes, and perhaps of columns.

    The rows from `start` on have the usual shape and `width`.
    """
    count = len(rows) - start
    heads = {at: found for at, row in enumerate(rows[:start]) if (found := _integers(row))}
    stated = [number for found in heads.values() for number in found]
    # A damaged first node counts too. It is refused later, with its own cause.
    counts = {count, len(rows) - 1 - max(heads, default=0)}
    if counts & {*stated} and all(number in counts or number <= width for number in stated):
        return [row for at, row in enumerate(rows) if at not in heads]
    if len(stated) == 1 and 0 in heads and stated[0] > width:
        raise _miscounted(rows[0], stated[0], count)
    if start == 0 and _integers(rows[0]) in ([count - 1], [count - 1, 2]) and count > 3:
        return _without_doubtful_count(rows)
    return rows


def _without_doubtful_count(rows: list[Row]) -> list[Row]:
    """The first line has a node's shape, but would also be a true count."""
    if all(map(_integers, rows[1:])):
        return rows
    firsts = (numerals.parse(row.cells[0].replace(",", "."), ".") or 0 for row in rows[1:])
    if 2 * max(map(abs, firsts)) < len(rows) - 1:
        return rows[1:]
    raise NodeFileError(
        f"line {rows[0].line}: {' '.join(rows[0].cells)!r} may be a node or the number of nodes; "
        "delete it, or put a header such as x,y above it"
    )


def _miscounted(row: Row, stated: int, found: int) -> NodeFileError:
    return NodeFileError(f"line {row.line}: it announces {stated} nodes, but {found} follow")
