"""Node files in NumPy's, MATLAB's and the parquet format."""

import io
from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow.parquet
import scipy.io
from numpy.typing import NDArray

from workflow.study.table import MAX_NODES, NodeFileError, Table, check_row_count

Columns = tuple[list[NDArray[Any]], list[str] | None]


def read_binary(content: bytes, suffix: str) -> Table | None:
    """The table in a binary file, or None if the content and suffix name no such format."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise NodeFileError("this is a workbook or an archive; save or unpack the nodes as CSV")
    if content.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise NodeFileError("HDF5 and MATLAB 7.3 files are not read; save with the option -v7")
    formats: list[tuple[str, bool, Callable[[io.BytesIO], Columns]]] = [
        (".npy", content.startswith(b"\x93NUMPY"), _read_npy),
        ("parquet", content.startswith(b"PAR1"), _read_parquet),
        # Version 4 has no signature, and `save -ascii` writes text under the same suffix.
        (".mat", content.startswith(b"MATLAB 5") or (suffix == ".mat" and 0 in content), _read_mat),
    ]
    for name, matches, read in formats:
        if matches:
            try:
                return _table(*read(io.BytesIO(content)))
            except NodeFileError:
                raise
            except Exception as error:  # each library has its own zoo of errors for a damaged file
                raise NodeFileError(f"not a readable {name} file: {error}") from None
    return None


def _read_npy(file: io.BytesIO) -> Columns:
    array = np.load(file, allow_pickle=False)
    if array.dtype.names:
        return [array[name] for name in array.dtype.names], list(array.dtype.names)
    return _matrix_columns(array), None


def _read_parquet(file: io.BytesIO) -> Columns:
    parquet = pyarrow.parquet.ParquetFile(file)
    check_row_count(parquet.metadata.num_rows)
    table = parquet.read()
    names = [name for name in table.column_names if not name.startswith("__index_level_")]
    return [table[name].to_numpy() for name in names], names


def _read_mat(file: io.BytesIO) -> Columns:
    """One matrix of nodes, or vectors that are its columns, or a matrix and such vectors."""
    shapes = {
        name: shape
        for name, shape, kind in scipy.io.whosmat(file)
        if np.prod(shape) > 1 and kind.startswith(("double", "single", "int", "uint"))
    }
    for shape in shapes.values():
        check_row_count(max(shape))
    variables = scipy.io.loadmat(file, variable_names=list(shapes))
    arrays = {name: np.squeeze(variables[name]) for name in sorted(shapes)}
    matrices = [name for name, array in arrays.items() if array.ndim > 1]
    if len(matrices) > 1 or len({len(array) for array in arrays.values()}) != 1:
        found = ", ".join(f"{name} {shape}" for name, shape in shapes.items()) or "none"
        raise NodeFileError(
            "expected one matrix with a row for each node, or vectors of one length; "
            f"the numeric arrays are: {found}"
        )
    if len(arrays) == 1:
        return _matrix_columns(*arrays.values()), None
    columns = _matrix_columns(arrays.pop(matrices[0])) if matrices else []
    names = [f"x{j + 1}" for j in range(len(columns))]
    return columns + list(arrays.values()), names + list(arrays)


def _matrix_columns(array: NDArray[Any]) -> list[NDArray[Any]]:
    if array.ndim not in (1, 2) or array.size == 0:
        raise NodeFileError(f"expected an array with a row for each node, not shape {array.shape}")
    check_row_count(len(array))
    if array.ndim == 2 and array.shape[1] > MAX_NODES:
        raise NodeFileError(f"shape {array.shape} has too many columns; each node must be a row")
    return list(array.reshape(len(array), -1).T)


def _table(columns: list[NDArray[Any]], names: list[str] | None) -> Table:
    rows = len(columns[0])
    check_row_count(rows)
    numbers = np.full((rows, len(columns)), np.nan)
    faults = {}
    for j, column in enumerate(columns):
        if column.dtype.kind in "iuf":
            numbers[:, j] = column
        for i in np.flatnonzero(~np.isfinite(numbers[:, j])):
            cell = str(column[i])[:40]
            faults[int(i), j] = (
                "the cell is empty or NaN"
                if cell in ("nan", "None")
                else f"{cell!r} ({column.dtype}) is not a finite real number"
            )
    return Table(numbers, [f"row {i + 1}" for i in range(rows)], names, faults)
