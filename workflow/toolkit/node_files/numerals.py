"""Numbers as people and programs spell them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from workflow.toolkit.node_files.table import NodeFileError

SPREADSHEET_ERROR = r"#(?:N/A|NV|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!|#+(?=\s*[,;\t]\s*[-+.\d]))"
_MISSING = re.compile(rf"[-+]?(nan|inf|infinity)|n/?a|null|none|#+|{SPREADSHEET_ERROR}", re.I)
_DASHES = str.maketrans("\u2212\u2013\u2012\u2010\u2019", "----'")

_ONE_DIGIT = str.maketrans("012345678", "9" * 9)


def _grammar(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{group} '][0-9]{{3}})+"
    # Fortran drops the letter from a three-digit exponent.
    exponent = r"[edq](?P<power>[-+]?[0-9]+)|(?<=[0-9]{4})(?P<bare>[-+][0-9]{3})"
    return re.compile(
        rf"(?P<sign>[-+]?)(?=[{mark}]?[0-9])(?P<whole>{whole})?"
        rf"(?:[{mark}](?P<fraction>[0-9]*))?(?:{exponent})?",
        re.I,
    )


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


def parse(cell: str, mark: str) -> float | None:
    """The number in `cell` if `mark` is the decimal mark, or None if it holds none."""
    if not cell:
        return None
    text = unicodedata.normalize("NFKC", cell).translate(_DASHES).lstrip("=").strip("\"' ")
    match = _GRAMMARS[mark].fullmatch(text)
    if match is None:
        return None
    whole = re.sub(r"\D", "", match["whole"] or "0")
    power = match["power"] or match["bare"] or "0"
    return float(f"{match['sign']}{whole}.{match['fraction'] or '0'}e{power}")


def is_number(cell: str) -> bool:
    return any(parse(cell, mark) is not None for mark in _GRAMMARS)


def is_missing(cell: str) -> bool:
    """Whether the cell is a program's word for a number that it does not have."""
    return _MISSING.fullmatch(cell) is not None


def fault(cell: str, mark: str) -> str | None:
    """Why the cell cannot be used, or None if it can."""
    number = parse(cell, mark)
    if number is not None and math.isfinite(number):
        return None
    if not cell:
        return "the cell is empty"
    return f"{cell[:40]!r} is not a finite number"


def parse_column(cells: Sequence[str], mark: str) -> NDArray[np.float64]:
    """As `parse`, with NaN for None, and fast for the usual spelling."""
    usual = re.compile(
        rf"[-+]?(?:[0-9]+[{mark}]?[0-9]*|[{mark}][0-9]+)(?:[eE][-+]?[0-9]+)?"
    ).fullmatch
    return np.array(
        [float(cell.replace(",", ".")) if usual(cell) else parse(cell, mark) for cell in cells],
        float,
    )


def decimal_mark(cells: Iterable[tuple[int, str]], point_is_usual: bool) -> str:
    """The one decimal mark that fits all (line, cell) pairs. 1,234 alone proves neither."""
    proof: dict[str, tuple[int, str]] = {}
    either: dict[str, tuple[int, str]] = {}
    groups_digits, shapes = False, set[str]()
    for line, cell in cells:
        # Which digits a cell has matters only for a leading zero.
        if (shape := cell[:2] + cell.translate(_ONE_DIGIT)) in shapes:
            continue
        shapes.add(shape)
        readings = {mark: parse(cell, mark) for mark in _GRAMMARS}
        fits = [mark for mark, number in readings.items() if number is not None]
        if len(fits) == 1:
            proof.setdefault(fits[0], (line, cell))
            groups_digits |= "." in cell and "," in cell
        elif readings["."] != readings[","]:
            either.setdefault("," if "," in cell else ".", (line, cell))

    seen = proof if groups_digits else either | proof
    if len(seen) == 2:
        (first, first_cell), (line, cell) = sorted(seen.values())
        raise NodeFileError(
            f"line {line}: {cell!r} and {first_cell!r} on line {first} mix commas and points; "
            "use one decimal mark and no thousands separators"
        )
    if proof:
        return next(iter(proof))
    if "," in either or (either and not point_is_usual):
        line, cell = min(either.values())
        raise NodeFileError(
            f"line {line}: {cell!r} may have a decimal mark or a thousands separator; "
            "remove the separators, or write one number with a further decimal"
        )
    return "."
