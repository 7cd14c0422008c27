"""LDLᵀ without pivoting, on one symmetric matrix per SIMD lane.

The lower triangle is packed by rows. Right-hand sides follow it as further rows, so that the
elimination does their forward substitution too.
"""

from typing import Any

from rbfra._types import Array
from rbfra.arithmetic.lanes import (
    constant,
    inlined,
    load,
    magnitude,
    minus_product,
    plus_product,
    reciprocal,
    routine,
    settled,
    store,
)


@inlined
def row_start(row: int, size: int) -> int:
    triangle = min(row, size)
    return triangle * (triangle + 1) // 2 + (row - triangle) * size


@inlined
def _reduce_four_rows(matrix: Array, first: int, size: int, like: Any) -> None:
    """Apply the finished rows to four rows at once, which loads each multiplier only once."""
    row0, row1 = row_start(first, size), row_start(first + 1, size)
    row2, row3 = row_start(first + 2, size), row_start(first + 3, size)
    for j in range(min(first, size)):
        finished = j * (j + 1) // 2
        sum0, sum1 = load(matrix, row0 + j, like), load(matrix, row1 + j, like)
        sum2, sum3 = load(matrix, row2 + j, like), load(matrix, row3 + j, like)
        for k in range(j):
            multiplier = load(matrix, finished + k, like)
            sum0 = minus_product(sum0, multiplier, load(matrix, row0 + k, like))
            sum1 = minus_product(sum1, multiplier, load(matrix, row1 + k, like))
            sum2 = minus_product(sum2, multiplier, load(matrix, row2 + k, like))
            sum3 = minus_product(sum3, multiplier, load(matrix, row3 + k, like))
        store(matrix, row0 + j, settled(sum0))
        store(matrix, row1 + j, settled(sum1))
        store(matrix, row2 + j, settled(sum2))
        store(matrix, row3 + j, settled(sum3))


@inlined
def _finish_row(
    matrix: Array, row: int, done: int, size: int, inverses: Array, spreads: Array, like: Any
) -> None:
    """Reduce columns `done` onwards, then divide the row by the pivots."""
    start, width = row_start(row, size), min(row, size)
    for j in range(done, width):
        finished = j * (j + 1) // 2
        total = load(matrix, start + j, like)
        for k in range(j):
            # One addition waits on the last, where a fused update would make it two.
            total = total - load(matrix, finished + k, like) * load(matrix, start + k, like)
        store(matrix, start + j, settled(total))
    pivot = load(matrix, start + row, like) if row < size else constant(0.0, like)
    spread = magnitude(constant(0.0, like))
    for k in range(width):
        entry = load(matrix, start + k, like)
        multiplier = entry * load(inverses, k, like)
        store(matrix, start + k, multiplier)
        pivot = pivot - multiplier * entry
        spread = plus_product(spread, magnitude(multiplier), magnitude(entry))
    if row < size:
        pivot = settled(pivot)
        store(inverses, row, reciprocal(pivot))
        store(spreads, row, spread + magnitude(pivot))


@routine
def eliminate(
    matrix: Array, first: int, stop: int, size: int, inverses: Array, spreads: Array, like: Any
) -> None:
    """Eliminate rows `first` to `stop`, given that the earlier ones are done.

    Fills `inverses` with 1/D and `spreads` with the diagonal of |L||D||Lᵀ|, which bounds the
    backward error and so shows when a lane needed pivoting.
    """
    row = first
    while row < stop:
        height, done = 1, 0
        if (stop - row) % 4 == 0:
            _reduce_four_rows(matrix, row, size, like)
            height, done = 4, min(row, size)
        for offset in range(height):
            _finish_row(matrix, row + offset, done, size, inverses, spreads, like)
        row += height


@routine
def back_substitute(matrix: Array, row: int, size: int, like: Any) -> None:
    """Turn an eliminated right-hand side into its solution, in place."""
    start = row_start(row, size)
    for i in range(size - 1, -1, -1):
        unknown = settled(load(matrix, start + i, like))
        store(matrix, start + i, unknown)
        finished = i * (i + 1) // 2
        for k in range(i):
            entry = load(matrix, start + k, like)
            store(
                matrix, start + k, minus_product(entry, unknown, load(matrix, finished + k, like))
            )
