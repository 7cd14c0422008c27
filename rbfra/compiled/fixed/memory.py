"""Compiled access to numbers by address. Bare addresses keep calls light and compilation short."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from rbfra.compiled.lanes import Lanes
from rbfra.compiled.vector_ir import VECTOR, WIDTH

LIMB = 8 * WIDTH  # bytes
_REAL = Lanes(1, False)


def _pointer(builder: ir.IRBuilder, address: ir.Value, element: ir.Type) -> ir.Value:
    return builder.inttoptr(address, element.as_pointer())


@intrinsic
def read(typing: Any, address: Any) -> Any:
    def lower(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        return builder.load(_pointer(builder, values[0], ir.ArrayType(VECTOR, 1)), align=8)

    return _REAL(types.int64), lower


@intrinsic
def write(typing: Any, address: Any, limb: Any) -> Any:
    def lower(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        builder.store(values[1], _pointer(builder, values[0], values[1].type), align=8)
        return context.get_dummy_value()

    return types.none(types.int64, limb), lower


@intrinsic
def read_lane(typing: Any, address: Any) -> Any:
    def lower(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        return builder.load(_pointer(builder, values[0], ir.DoubleType()))

    return types.float64(types.int64), lower


@intrinsic
def any_lane(typing: Any, limb: Any) -> Any:
    """Whether some lane is not zero."""

    def lower(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        vector = builder.extract_value(values[0], 0)
        flags = builder.fcmp_unordered("!=", vector, ir.Constant(VECTOR, None))
        mask = builder.bitcast(flags, ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", mask, mask.type(0))

    return types.boolean(limb), lower
