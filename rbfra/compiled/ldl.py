"""LDLᵀ without pivoting, on one symmetric matrix per SIMD lane.

The lower triangle is packed by rows. Right-hand sides follow it as further rows, so that the
elimination does their forward substitution too.
"""

from typing import Any

from rbfra._types import Array
from rbfra.compiled.lanes import (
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
from rbfra.compiled.tiles import block_height, reduce_block, reduce_row


@inlined
def row_start(row: int, size: int) -> int:
    triangle = min(row, size)
    return triangle * (triangle + 1) // 2 + (row - triangle) * size


@inlined
def _finish_row(
    matrix: Array, row: int, done: int, size: int, inverses: Array, spreads: Array, like: Any
) -> None:
    """Reduce columns `done` onwards, then divide the row by the pivots."""
    start, width = row_start(row, size), min(row, size)
    reduce_row(matrix, start, size, row, done, width, like)
    pivot = load(matrix, start + row, like) if row < size else constant(0.0, like)
    spread = magnitude(constant(0.0, like))
    for k in range(width):
        entry = load(matrix, start + k, like)
        multiplier = entry * load(inverses, k, like)
        store(matrix, start + k, multiplier)
        # One addition waits on the last, where a fused update would make it two.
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
        # Odd rows go first, where they are shortest.
        if block_height(like) > 1 and (stop - row) % block_height(like) == 0:
            height, done = block_height(like), min(row, size)
            reduce_block(matrix, row_start(row, size), size, row, 0, done, like)
        for offset in range(height):
            _finish_row(matrix, row + offset, done, size, inverses, spreads, like)
        row += height


@routine
def back_substitute(matrix: Array, row: int, size: int, like: Any) -> None:
    """Turn an eliminated right-hand side into its solution, in place."""
    start = row_start(row, size)
    # Two unknowns in each pass share the loads and stores of the rest.
    for i in range(size - 1, 0, -2):
        lower, upper = row_start(i, size), row_start(i - 1, size)
        last = settled(load(matrix, start + i, like))
        before = load(matrix, start + i - 1, like)
        before = settled(minus_product(before, last, load(matrix, lower + i - 1, like)))
        store(matrix, start + i, last)
        store(matrix, start + i - 1, before)
        for k in range(i - 1):
            entry = load(matrix, start + k, like)
            entry = minus_product(entry, last, load(matrix, lower + k, like))
            store(matrix, start + k, minus_product(entry, before, load(matrix, upper + k, like)))
    if size % 2:
        store(matrix, start, settled(load(matrix, start, like)))
