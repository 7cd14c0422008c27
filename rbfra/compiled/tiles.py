"""The inner loop of LDLᵀ: a tile of sums that stays in registers.

Its best shape depends on the number type, so the loop is written out as LLVM instructions.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from rbfra.compiled.lanes import Lanes, Numbers
from rbfra.compiled.vector_ir import VECTOR, WIDTH, Complex

_INDEX = ir.IntType(64)


class _Shape(NamedTuple):
    height: int
    width: int


def _block_shape(lanes: Lanes) -> _Shape:
    """AVX-512 has 32 registers and the others 16. Double-double is bound by its additions."""
    if lanes.words == 2:
        return _Shape(1 if lanes.is_complex else 2, 1)
    if lanes.is_complex:
        return _Shape(4, 2) if WIDTH == 8 else _Shape(3, 1)
    return _Shape(4, 2)


def _row_shape(lanes: Lanes) -> _Shape:
    return _Shape(1, 2 if lanes.words == 1 else 1)


def _variables(builder: ir.IRBuilder, lanes: Lanes, count: int) -> Numbers:
    """Zeros on the stack, which the optimiser moves to registers."""
    kind = ir.ArrayType(VECTOR, count * lanes.vector_count)
    return Numbers(builder, lanes, cgutils.alloca_once_value(builder, ir.Constant(kind, None)))


def _plain_sums(rows: list[Numbers], finished: list[Numbers], columns: list[Any]) -> list[Any]:
    """Each entry of the tile, less its row's product with a finished row left of the tile."""
    builder, width = rows[0].builder, len(columns)
    sums = _variables(builder, rows[0].lanes, len(rows) * width)
    places = [[_INDEX(r * width + c) for c in range(width)] for r in range(len(rows))]
    for row, line in zip(rows, places, strict=True):
        for column, at in zip(columns, line, strict=True):
            sums[at] = row[column]
    with cgutils.for_range(builder, columns[0]) as loop:
        multipliers = [-other[loop.index] for other in finished]
        for row, line in zip(rows, places, strict=True):
            entry = row[loop.index]
            for multiplier, at in zip(multipliers, line, strict=True):
                sums[at] = sums[at].plus_product(multiplier, entry)
    return [[sums[at] for at in line] for line in places]


def _gauss_sums(rows: list[Numbers], finished: list[Numbers], columns: list[Any]) -> list[Any]:
    """The same for complex doubles, with three real products in place of four.

    The three sums cancel only at the end. A flat kernel's terms shrink along the row, so taking
    them backwards keeps the sums, and their rounding errors, small until the last few terms.
    """
    builder, width = rows[0].builder, len(columns)
    sums = [_variables(builder, Lanes(1, False), len(rows) * width) for _ in range(3)]
    places = [[_INDEX(r * width + c) for c in range(width)] for r in range(len(rows))]

    def factors(number: Complex) -> tuple[Any, Any, Any]:
        return number.real, number.imag, number.real + number.imag

    last = builder.sub(columns[0], _INDEX(1))
    with cgutils.for_range(builder, columns[0]) as loop:
        k = builder.sub(last, loop.index)
        multipliers = [factors(other[k]) for other in finished]
        for row, line in zip(rows, places, strict=True):
            entry = factors(row[k])
            for multiplier, at in zip(multipliers, line, strict=True):
                for part, a, b in zip(sums, multiplier, entry, strict=True):
                    part[at] = part[at].plus_product(a, b)

    def product(at: Any) -> Complex:
        reals, imaginaries, mixed = (part[at] for part in sums)
        return Complex(reals - imaginaries, mixed - reals - imaginaries)

    return [
        [row[column] - product(at) for column, at in zip(columns, line, strict=True)]
        for row, line in zip(rows, places, strict=True)
    ]


def _reduce_tile(matrix: Numbers, rows: list[Numbers], first: ir.Value, width: int) -> None:
    builder = matrix.builder
    columns = [builder.add(first, _INDEX(offset)) for offset in range(width)]
    finished = [
        matrix.starting_at(builder.lshr(builder.mul(j, builder.add(j, _INDEX(1))), _INDEX(1)))
        for j in columns
    ]
    sums = _gauss_sums if matrix.lanes == Lanes(1, True) else _plain_sums
    for row, totals in zip(rows, sums(rows, finished, columns), strict=True):
        for offset, (other, total) in enumerate(zip(finished, totals, strict=True)):
            for k in columns[:offset]:
                total = total.plus_product(-other[k], row[k])
            row[columns[offset]] = total.settled()


def _reducer(shape_for: Callable[[Lanes], _Shape]) -> Any:
    @intrinsic
    def reduce(
        typing: Any, array: Any, start: Any, size: Any, row: Any, first: Any, stop: Any, like: Lanes
    ) -> Any:
        """Apply finished rows to columns `first` to `stop`, from `row`, which lies at `start`."""
        height, width = shape_for(like)

        def lower(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
            data = context.make_array(array)(context, builder, values[0]).data
            matrix, rows = Numbers(builder, like, data), []
            start, size, row, first, stop = values[1:6]
            for _ in range(height):
                rows.append(matrix.starting_at(start))
                row = builder.add(row, _INDEX(1))
                length = builder.select(builder.icmp_signed("<", row, size), row, size)
                start = builder.add(start, length)
            # Odd columns go first, where the sums are shortest.
            even = builder.add(first, builder.urem(builder.sub(stop, first), _INDEX(width)))
            spans = [(first, even, 1)] if width > 1 else []
            for begin, end, step in (*spans, (even, stop, width)):
                with cgutils.for_range_slice(builder, begin, end, _INDEX(step)) as (column, _):
                    _reduce_tile(matrix, rows, column, step)
            return context.get_dummy_value()

        return types.none(array, *[types.int64] * 5, like), lower

    return reduce


reduce_block, reduce_row = _reducer(_block_shape), _reducer(_row_shape)


@intrinsic
def block_height(typing: Any, like: Lanes) -> Any:
    """How many rows `reduce_block` takes."""
    return types.int64(like), lambda *_: _INDEX(_block_shape(like).height)
