"""What the user asked of `study`, checked before any job starts."""

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from workflow.study.settings import Settings
from workflow.toolkit.node_files.read import read_node_file
from workflow.toolkit.node_files.table import NodeFileError

_EXTREME = 1e100
# The most nodes that are studied as one system, in one dimension and in more.
_ON_A_LINE, _IN_ONE_SYSTEM = 100, 400
_USUAL_SIZES = {1: 10, 2: 30, 3: 50}


def as_typed(key: str, parsed: Any, command_line: Sequence[str]) -> str | None:
    """An option's text. Snakemake's YAML makes `a #1.csv` into "a", and `007` into 7."""
    typed = [word.partition("=")[2] for word in command_line if word.startswith(f"{key}=")]
    if parsed is None:
        return None
    if typed and not (isinstance(parsed, str) and typed[-1].strip("\"'") == parsed):
        return typed[-1]
    return ",".join(map(str, parsed)) if isinstance(parsed, list) else str(parsed)


def checked_request(settings: Settings, command_line: Sequence[str]) -> tuple[str, dict[str, Any]]:
    """The file's stem and the jobs' arguments, which change whenever the file does."""
    nodes, values, columns = (
        as_typed(key, getattr(settings, key), command_line)
        for key in ("nodes", "values", "columns")
    )
    path = Path(str(nodes))
    if str(nodes).startswith("~/"):
        path = path.expanduser()
    read = read_node_file(path, values, columns)
    if not path.stem.strip(".") or not path.stem.replace("\xa0", " ").isprintable():
        raise NodeFileError(f"{str(path)!r}: this name cannot name the folder of results")
    if not 1 / _EXTREME < np.ptp(read.nodes, axis=0).max() < _EXTREME:
        raise NodeFileError(f"{path}: the nodes' extent must lie between 1e-100 and 1e100")
    if read.values is not None and not read.values.any():
        raise NodeFileError(
            f"{path}: every value is zero, so there is no relative error; "
            "list the coordinates with columns= and say values=none"
        )
    return path.stem, {
        "path": str(path),
        "values": values,
        "columns": columns,
        "kernel": settings.kernel,
        "size": _stencil_size(settings.size, *read.nodes.shape),
        "sample": settings.sample,
        "digest": hashlib.sha256(path.read_bytes()).hexdigest(),
    }


def _stencil_size(given: int | None, count: int, dimension: int) -> int | None:
    """None for a study of one system."""
    if given is None and count <= (_ON_A_LINE if dimension == 1 else _IN_ONE_SYSTEM):
        return None
    if given is not None and given >= count:
        raise NodeFileError(f"size={given}: a stencil must have fewer than all {count} nodes")
    return given or _USUAL_SIZES.get(dimension, 80)
