"""Delimited text as people save it: any usual encoding, separator, title and comments."""

import codecs
import csv
import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from workflow.toolkit.node_files import counted, numerals
from workflow.toolkit.node_files.counted import Row, Size
from workflow.toolkit.node_files.table import (
    MAX_NODES,
    NodeFileError,
    Table,
    check_size,
    is_coordinate_name,
    is_value_name,
    plain_name,
)

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# A spreadsheet's #N/A is a broken cell. Taking it for a comment would drop a node silently.
_COMMENT = re.compile(rf'(?:^"?|(?<=[\s,;]))(?!{numerals.SPREADSHEET_ERROR})(?:#+|%+|!|//|```)')
# One may touch the number before it, unless that is a percentage or Windows' 1.#INF.
_TOUCHING_COMMENT = re.compile(
    r"(?:^|[\s,;|])[-+]?[.,]?\d[-+.,\deEdD]*+(?=#(?!INF|IND|[QS]NAN)|!|//|%[^\W\d])"
)
_LATER_NUMBER = re.compile(r'[\s,;|]"?[-+.]*\d')
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_WHITESPACE = " "
# Most lines have something in them, and no comment, quote or bracket.
_PLAIN = re.compile(r'[ \t]*[-+.\w][^#%!/`"(\[]*').fullmatch
_OCTAVE_MATRIX = re.compile(r"type: (global )?(float )?matrix").fullmatch
# The separator and the columns are told from so many lines.
_LAYOUT_LINES = 2000


class _Line(NamedTuple):
    number: int
    text: str


def read_text(content: bytes, columns_wanted: int | None = None, suffix: str = "") -> Table:
    """Parse a text file. `columns_wanted`, the least width the user expects, settles 1,2."""
    lines, comments = _separate_comments(_decode(content))
    if not lines:
        raise NodeFileError("the file holds no numbers")
    check_size(len(lines) // 2)
    if _is_octave_matrix(comments):
        return _read_octave(lines, comments)
    if table := _read_mesh(lines, declared=suffix == ".node"):
        return table
    delimiter = _delimiter(lines[:_LAYOUT_LINES], comments[:_LAYOUT_LINES], columns_wanted)
    return _read_plain(_rows(lines, delimiter), comments, delimiter)


def _rows(lines: list[_Line], delimiter: str) -> list[Row]:
    check_size(len(lines) // 2, len(_split(lines[len(lines) // 2], delimiter).cells))
    return [row for line in lines if any((row := _split(line, delimiter)).cells)]


def _read_octave(lines: list[_Line], comments: list[_Line]) -> Table:
    """Comments state the matrix's shape, and every other line is one of its rows."""
    rows, stated = _rows(lines, _WHITESPACE), {}
    for line in comments:
        if match := re.fullmatch(r"(rows|columns): ([0-9]{1,12})", line.text):
            stated[match[1]] = line.number, int(match[2])
    if len(stated) < 2:
        raise NodeFileError("this is Octave's text format, without its numbers of rows and columns")
    Size(*stated["rows"]).check(len(rows))
    width = stated["columns"][1]
    if odd := next((row for row in rows if len(row.cells) != width), None):
        raise NodeFileError(
            f"line {odd.line}: {len(odd.cells)} cells, where the file announces {width}"
        )
    return _table(rows, None, width, _WHITESPACE)


def _read_mesh(lines: list[_Line], declared: bool) -> Table | None:
    """In a .node file tabs and spaces are alike, and any # starts a comment."""

    def bare(line: _Line) -> _Line:
        text = re.sub(r"#(?!INF|IND|[QS]NAN).*", "", line.text) if "#" in line.text else line.text
        return _Line(line.number, text.replace("\t", " "))

    head = counted.integers(Row(0, re.split(r'[,;|"]', bare(lines[0]).text)))
    if not head or not (declared or head[1:2] in ([2], [3])):
        return None
    lines = list(map(bare, lines))
    delimiter = _delimiter(lines[:_LAYOUT_LINES], [], columns_wanted=3)
    rows = _rows(lines, delimiter)
    if delimiter != _WHITESPACE:
        rows = [Row(at, [w for c in cells for w in c.split() or [""]]) for at, cells in rows]
    if not (mesh := counted.mesh(rows, declared)):
        return None
    aside = [j for j, name in enumerate(mesh.names) if name.startswith(("node", "marker", "extra"))]
    table = _table(mesh.rows, mesh.names, len(mesh.names), delimiter)
    return replace(table, aside=frozenset(aside), dimension=mesh.dimension)


def _read_plain(rows: list[Row], comments: list[_Line], delimiter: str) -> Table:
    start, width = _find_data(rows[:_LAYOUT_LINES])
    size, preamble = counted.stated_size(rows[:start], len(rows) - start, width)
    rows, start = preamble + rows[start:], len(preamble)
    above = rows[:start] + [
        _split(line, delimiter)
        for line in comments
        if line.number < rows[start].line and _names_axes(_split(line, delimiter))
    ]
    header = _find_header(sorted(above), width, len(rows[start].cells), delimiter)
    titles = [row for row in rows[:start] if header is None or row.line > header.line]
    data = [row for row in titles if _is_broken_data(row, width, header)] + rows[start:]
    if header is not None:
        width = max(width, _filled_width(header))
    count_line = None
    # Between spaces, a title of two words looks like a header.
    headed = any(
        row is header and (_names_axes(row) or delimiter != _WHITESPACE) for row in preamble
    )
    if size is None and not headed and (size := counted.size_shaped_like_a_node(data, width)):
        count_line, data = size.line, data[1:]
    if size is not None:
        size.check(len(data))
    table = _table(data, None if header is None else header.cells[:width], width, delimiter)
    if header is None:
        _refuse_doubtful_integers(data, delimiter, first_is_a_node=size is not None)
    return replace(
        table,
        header_may_be_title=delimiter == _WHITESPACE,
        dimension=size.dimension if size else None,
        count_line=count_line,
    )


def _table(data: list[Row], names: list[str] | None, width: int, delimiter: str) -> Table:
    check_size(len(data), width)
    for row in data:
        short = len(row.cells) < width and delimiter == _WHITESPACE
        if short or (len(row.cells) > width and _filled_width(row) > width):
            raise NodeFileError(
                f"line {row.line}: {_filled_width(row)} cells where the other rows have {width}; "
                "if the line is no node, start it with #"
            )
    mark = numerals.decimal_mark(
        ((row.line, cell) for row in data for cell in row.cells), point_is_usual=delimiter != ";"
    )
    numbers, faults, blank, texts = np.empty((len(data), width)), {}, set(), {}
    for j in range(width):
        cells = [row.cells[j] if j < len(row.cells) else "" for row in data]
        numbers[:, j] = numerals.parse_column(cells, mark)
        if len(bad := np.flatnonzero(~np.isfinite(numbers[:, j]))):
            faults[j] = int(bad[0]), str(numerals.fault(cells[bad[0]], mark))
            texts[j] = cells
        if not any(cells):
            blank.add(j)
    return Table(numbers, names, faults, blank, [row.line for row in data], texts=texts)


def _decode(content: bytes) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    if encoding is None and content.count(0) > len(content) / 4:
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is not None:
            raise NodeFileError(f"byte {error.start}: broken {encoding} text") from None
        # Digits are the same in every code page, so a wrong guess can only misspell a name.
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise NodeFileError("this is neither text nor a .npy, .mat or parquet file")
    if (lines := max(text.count("\n"), text.count("\r") // 2)) > 2 * MAX_NODES:
        check_size(lines)
    return text.translate(_INVISIBLE)


def _separate_comments(text: str) -> tuple[list[_Line], list[_Line]]:
    lines, comments = [], []
    for number, line in enumerate(
        re.split(r"\r*\n|\r", text) if "\r" in text else text.split("\n"), 1
    ):
        if _PLAIN(line):
            lines.append(_Line(number, line))
            continue
        touching = _TOUCHING_COMMENT.search(line)
        # With numbers after it, 1# is a label.
        if touching and not _LATER_NUMBER.search(line, touching.end()):
            line = f"{line[: touching.end()]} {line[touching.end() :]}"
        body, *comment = _COMMENT.split(line, maxsplit=1)
        if comment and not body.strip():
            comments.append(_Line(number, comment[0].strip()))
        elif re.search(r"[^\s,;|]", body):
            # In a header, % and # are parts of names.
            lines.append(_Line(number, body if re.search(r"\d\.?[\s,;\"]*$", body) else line))
    return lines, comments


def _is_octave_matrix(comments: list[_Line]) -> bool:
    """Octave's default `save` writes a block for each variable. One matrix alone is plain text."""
    types = [
        kind
        for name, kind in pairwise(comments)
        if name.text.startswith("name: ") and kind.text.startswith("type: ")
    ]
    flat = not any(line.text.startswith("ndims: ") for line in comments)
    if len(types) > 1 or (types and not (flat and _OCTAVE_MATRIX(types[0].text))):
        raise NodeFileError(
            f"line {types[-1].number}: this is Octave's text format, with other variables than one "
            "real matrix; save them with the option -v7"
        )
    return bool(types)


def _delimiter(lines: list[_Line], comments: list[_Line], columns_wanted: int | None) -> str:
    numeric = [line for line in lines if re.search(r"(?<![^\W\d])\d", line.text)]
    if not numeric:
        raise NodeFileError("the file holds no numbers")

    if stated := re.fullmatch(r'"?sep=([,;|\t])"?[,; ]*', lines[0].text, re.I):  # Excel's hint
        return stated[1]

    def mostly(pattern: str) -> bool:
        found = sum(re.search(pattern, line.text.strip()) is not None for line in numeric)
        return 2 * found > len(numeric)

    for delimiter in ";\t|":
        if mostly(re.escape(delimiter)) and not (delimiter == "\t" and mostly(r",\t|\t,")):
            return _WHITESPACE if delimiter == "\t" and _spaces_separate(lines) else delimiter
    if not mostly(",") or mostly(r"^[^\s,\"]+(,\d\S*)?(\s+[-+\u2212]?\d[^\s,]*(,\d\S*)?)+$"):
        return _WHITESPACE

    pairs = [line for line in numeric if re.fullmatch(r"[-+]?\d+,\d+([eEdD][-+]?\d+)?", line.text)]
    if (
        any(re.search(r"\d\.\d|,\s*-\d|\d,.*,\s*\d", line.text) for line in numeric[1:])
        or not pairs
    ):
        return ","
    # Lines such as 1,25 are two integers or one decimal.
    headers = [_split(line, ",") for line in lines + comments if line.number < pairs[0].number]
    widths = [len(row.cells) for row in headers if _names_axes(row) or len(row.cells) == 2]
    if width := (widths[-1] if widths else columns_wanted):
        return "," if width > 1 else _WHITESPACE
    if any(re.search(r"^-0,|,0\d", line.text) for line in pairs):
        return _WHITESPACE
    raise NodeFileError(
        f"line {pairs[0].number}: {pairs[0].text!r} may be two integers or one number with a "
        "decimal comma; add the header x,y or x, or say columns=1,2 or columns=1"
    )


def _spaces_separate(lines: list[_Line]) -> bool:
    """Whether spaces part numbers too, in a file with tabs. They may also group digits: 1 250."""
    rows = {line: _split(line, _WHITESPACE) for line in lines}
    data = [line for line, row in rows.items() if 2 * len(_numeric_columns(row)) > len(row.cells)]
    # The first may state the size.
    widths = {len(rows[line].cells) for line in data[1:]}
    spaced = [
        (line.number, cell)
        for line in data[1:]
        for cell in _split(line, "\t").cells
        if " " in cell and all(map(numerals.is_number, cell.split()))
    ]
    if not spaced or len(widths) > 1:
        return False
    if not all(numerals.is_number(cell) for _, cell in spaced):
        return True
    headers = [row for row in rows.values() if row.line < data[0].number]
    if headers and len(headers[-1].cells) not in widths:
        return False
    if headers and all(map(is_coordinate_name, headers[-1].cells[1:3])):
        return True
    raise NodeFileError(
        f"line {spaced[0][0]}: {spaced[0][1]!r} may be one number or several; "
        "part the columns by tabs alone, and remove any spaces within numbers"
    )


def _split(line: _Line, delimiter: str) -> Row:
    if _PLAIN(line.text):
        if delimiter == _WHITESPACE:
            return Row(line.number, line.text.split())
        return Row(line.number, [cell.strip() for cell in line.text.split(delimiter)])
    if delimiter == _WHITESPACE:
        # A unit in brackets belongs to the name before it.
        cells = re.findall(r'"[^"]*"|\S+(?:\s+[(\[][^)\]]*[)\]])?', line.text)
    else:
        try:
            cells = next(csv.reader([line.text], delimiter=delimiter, skipinitialspace=True), [])
        except csv.Error as error:
            raise NodeFileError(f"line {line.number}: {error}") from None
    return Row(line.number, [cell.strip().strip('"') for cell in cells])


def _filled_width(row: Row) -> int:
    return max((j + 1 for j, cell in enumerate(row.cells) if cell), default=0)


def _numeric_columns(row: Row) -> tuple[int, ...]:
    return tuple(j for j, cell in enumerate(row.cells) if numerals.is_number(cell))


def _names_axes(row: Row) -> bool:
    """Whether the row begins as a header does: with a coordinate, perhaps after a label."""
    return any(map(is_coordinate_name, row.cells[:2])) and not _numeric_columns(row)


def _find_data(rows: list[Row]) -> tuple[int, int]:
    """The index of the first row shaped like most rows of numbers, and that shape's width."""
    shapes = [(_numeric_columns(row), _filled_width(row)) for row in rows]
    counts = Counter(shape for shape in shapes if shape[0])
    if not counts:
        row = rows[min(1, len(rows) - 1)]
        raise NodeFileError(f"line {row.line}: no number in {' '.join(row.cells)[:60]!r}")
    usual = max(counts, key=lambda shape: (counts[shape], len(shape[0])))
    # A count above a header may have that shape too.
    skip = len(rows) > 2 and counted.integers(rows[0]) and _names_axes(rows[1])
    return shapes.index(usual, 1 if skip and counts[usual] > 1 else 0), usual[1]


def _find_header(
    above: list[Row], width: int, width_with_blanks: int, delimiter: str
) -> Row | None:
    def numbers_are_names(row: Row) -> bool:
        """As in x,y,2024. Between spaces, only the axes' names tell such a row from a title."""
        begins = not any(map(numerals.is_number, row.cells[:2])) and _filled_width(row) == width
        return begins and (delimiter != _WHITESPACE or any(map(is_coordinate_name, row.cells[:2])))

    wordy = [
        row
        for row in above
        if (not _numeric_columns(row) or numbers_are_names(row))
        and not any(map(numerals.is_missing, row.cells))
    ]
    fitting = [row for row in wordy if _filled_width(row) == width]
    for row in reversed(wordy):
        if _names_axes(row) and width <= _filled_width(row) <= width_with_blanks:
            return row
        if _names_axes(row) and all(
            len(cell) <= 1 or is_coordinate_name(cell) for cell in row.cells[:2]
        ):
            raise NodeFileError(
                f"line {row.line}: the header names {_filled_width(row)} columns, "
                f"but the rows have {width}"
            )
    # A row of units may follow the names.
    names = [row for row in fitting if any(map(plain_name, row.cells))]
    telling = [row for row in names if any(map(is_value_name, row.cells))]
    best = (telling if delimiter != _WHITESPACE else []) or names or fitting
    return best[-1] if best else None


def _is_broken_data(row: Row, width: int, header: Row | None) -> bool:
    """Whether a line above the first good row is a damaged node rather than a title."""
    filled = [cell for cell in row.cells if cell]
    numbers = sum(numerals.is_number(cell) or numerals.is_missing(cell) for cell in filled)
    if header is not None or numbers == len(filled):
        return numbers > 0
    return 2 * numbers >= len(filled) and len(filled) >= width


def _refuse_doubtful_integers(data: list[Row], delimiter: str, first_is_a_node: bool) -> None:
    """Without a header, two kinds of file would be read as other nodes than were meant."""
    integer = re.compile(r"[-+]?\d+")
    first, *others = data
    counts_columns = not first_is_a_node and first.cells == [
        str(j) for j in range(len(first.cells))
    ]
    rest = [cell for row in others for cell in row.cells]
    if counts_columns and len(first.cells) > 1 and not any(map(integer.fullmatch, rest)):
        raise NodeFileError(
            f"line {first.line}: {delimiter.join(first.cells)!r} may be a node or the columns' "
            "numbers; delete it, or put a header such as x,y above it"
        )
    if delimiter == "," and all(map(integer.fullmatch, rest)):
        for row in data:
            if any(re.fullmatch(r"0\d+", cell) for cell in row.cells[1:]):
                raise NodeFileError(
                    f"line {row.line}: commas seem to mark both decimals and columns; "
                    "separate the columns with semicolons"
                )
