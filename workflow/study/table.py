"""What every node-file format is reduced to, and the names that give a column its role."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

MAX_NODES = 400


class NodeFileError(ValueError):
    """A node file that is broken, ambiguous or too large. The message says where and why."""


@dataclass(frozen=True)
class Table:
    """A file's cells. One that holds no finite number is NaN, and `faults` says why."""

    numbers: NDArray[np.float64]
    places: list[str]  # of each row, such as "line 7"
    names: list[str] | None
    faults: dict[tuple[int, int], str]
    header_may_be_title: bool = False


def check_row_count(rows: int) -> None:
    if rows > MAX_NODES:
        raise NodeFileError(
            f"{rows} rows are past the study's limit of {MAX_NODES} nodes; "
            "study one patch or stencil of them"
        )


def plain_name(name: str) -> str:
    """A column name without its case, spacing, and unit in brackets."""
    name = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"\(.*\)|\[.*\]|[\s_.\-\"']", "", name)


def _named(pattern: str, name: str) -> bool:
    return re.fullmatch(pattern, plain_name(name)) is not None


def is_coordinate_name(name: str) -> bool:
    axis = r"(pos|position|coord|coordinate)?[xyz]\d*(pos|position|coord|coordinate|[ckm]?m)?"
    return _named(rf"{axis}|(coord|dim)\d+|lon|long|longitude|lat|latitude|easting|northing", name)


def is_value_name(name: str) -> bool:
    return _named(r"values?|val|f|fx|data", name)


def is_label_name(name: str) -> bool:
    counters = r"|#|i|n[or]|idx|index|number|row|unnamed:\d+|id|(node|point|station)(id|no)?"
    return _named(rf"{counters}|name|label|(remark|comment|note)s?", name)


def may_be_coordinate_name(name: str) -> bool:
    """Names that people give to a further dimension as often as to data."""
    return _named(r"t|w|time|height|depth|elev|elevation|alt|altitude", name)
