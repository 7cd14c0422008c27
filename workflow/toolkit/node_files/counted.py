"""Text files that state their size: Triangle's and TetGen's, and plainer ones."""

from typing import NamedTuple

from workflow.toolkit.node_files import numerals
from workflow.toolkit.node_files.table import NodeFileError


class Row(NamedTuple):
    line: int
    cells: list[str]


class Size(NamedTuple):
    """What a file says of itself on a line above its nodes."""

    line: int
    nodes: int
    dimension: int | None = None  # or the number of columns

    def check(self, found: int) -> None:
        if found != self.nodes:
            raise NodeFileError(
                f"line {self.line}: it announces {self.nodes} nodes, but {found} follow"
            )


class Mesh(NamedTuple):
    names: list[str]
    rows: list[Row]
    dimension: int | None  # set if the user's `values` may show that this is a plain table


def _is_whole(word: str) -> bool:
    return word.isascii() and word.isdecimal() and len(word) < 12


def integers(row: Row) -> list[int]:
    """The row's numbers, if it holds only a few whole ones."""
    words = [word for cell in row.cells for word in cell.split()]
    return list(map(int, words)) if len(words) <= 4 and all(map(_is_whole, words)) else []


def mesh(rows: list[Row], declared: bool) -> Mesh | None:
    """The nodes of a .node file, or None if this is none. `declared` is for one so named.

    Its first line holds the numbers of nodes, dimensions, attributes and boundary markers. Each
    node's line holds its own number, and then those. As in TetGen, the first line may stop early,
    a marker may be left out, and further cells are not part of the node.
    """
    head, nodes = integers(rows[0]), rows[1:]
    if not head or not nodes:
        return None
    count, dimension, attributes, markers = head + [3, 0, 0][len(head) - 1 :]
    valid, counted = dimension in (2, 3) and markers <= 1, count == len(nodes)
    numbers = [int(row.cells[0]) for row in nodes if _is_whole(row.cells[0])]
    numbered = len(set(numbers)) == len(nodes) and len(nodes[0].cells) > dimension
    in_order = numbered and numbers == list(range(numbers[0], numbers[0] + len(nodes)))
    like_a_node = len(head) == len(nodes[0].cells)

    if not (valid and numbered):
        begins_as_one = (valid and (declared or counted)) or (declared and counted)
        if len(head) > 2 and begins_as_one and not (like_a_node and all(map(integers, nodes))):
            raise NodeFileError(
                f"line {rows[0].line}: this begins as a .node file, which needs 2 or 3 dimensions, "
                "0 or 1 markers, and a whole number of its own before each node's coordinates; "
                "if the line is a node, put a header such as x,y,z above it"
            )
        return None
    if not declared:
        # Such a first line also counts a plain table, so only Triangle's own numbering tells.
        if len(head) == 1 or (len(head) == 2 and not (in_order and numbers[0] <= 1)):
            return None
        if like_a_node and not counted and (not in_order or count == numbers[0] - 1):
            return None
        if like_a_node and not (counted and in_order):
            raise NodeFileError(
                f"line {rows[0].line}: {' '.join(rows[0].cells)!r} may be a node, or begin a .node "
                f"file of {count} nodes, of which {len(nodes)} follow; put a header such as x,y,z "
                "above it, or give the file the suffix .node"
            )
    Size(rows[0].line, count).check(len(nodes))
    needed, width = 1 + dimension + attributes, max(len(row.cells) for row in nodes)
    for row in nodes:
        if len(row.cells) < needed:
            raise NodeFileError(
                f"line {row.line}: {len(row.cells)} cells, where the first line announces {needed}"
            )
    names = ["node", *"xyz"[:dimension], *(f"attribute{at + 1}" for at in range(attributes))]
    names += ["marker"] * markers + [f"extra{at + 1}" for at in range(width)]
    padded = [Row(row.line, row.cells + [""] * (width - len(row.cells))) for row in nodes]
    return Mesh(names[:width], padded, None if declared or len(head) > 2 else dimension)


def stated_size(above: list[Row], count: int, width: int) -> tuple[Size | None, list[Row]]:
    """The size that lines `above` some `count` rows of this `width` give, and the other lines."""
    heads = [row for row in above if integers(row)]
    stated = sorted(number for row in heads for number in integers(row))
    if not 1 <= len(stated) <= 2 or any(number > width for number in stated[:-1]):
        return None, above
    # Below a title, a number that is not the count may be a year.
    if stated[-1] != count and not (heads[0] is above[0] and stated[-1] > width):
        return None, above
    dimension = stated[0] if len(stated) == 2 and stated[0] else None
    return Size(heads[0].line, stated[-1], dimension), [row for row in above if row not in heads]


def size_shaped_like_a_node(rows: list[Row], width: int) -> Size | None:
    """In one or two columns with no header, a first row of whole numbers may state the size."""
    head, nodes = integers(rows[0]), rows[1:]
    if not head or len(head) != width or width > 2 or len(nodes) < 3:
        return None
    *dimension, count = sorted(head)
    if count < 3 or dimension not in ([], [1], [2]):
        return None
    column = (row.cells[head.index(count)] for row in nodes if len(row.cells) >= width)
    reach = max((abs(numerals.parse(c.replace(",", "."), ".") or 0) for c in column), default=0)
    # As a node, it would lie far from all the others.
    apart = count > 2 * reach
    if count == len(nodes) and apart:
        return Size(rows[0].line, count, *dimension)
    cut_short = head[1:] == [2] and count > len(nodes)
    if count == len(nodes) or ((apart or cut_short) and not any(map(integers, nodes))):
        raise NodeFileError(
            f"line {rows[0].line}: {' '.join(rows[0].cells)!r} may be a node or the number of "
            f"nodes, of which {len(nodes)} follow; delete it, or put a header such as x,y above it"
        )
    return None
