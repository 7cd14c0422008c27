"""exp of a run of numbers, several at a time.

One exponential is a long chain of dependent operations, which leaves the processor mostly idle.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from rbfra.compiled.lanes import Lanes, Numbers
from rbfra.compiled.vector_ir import Double, DoubleDouble, exp

_CHAINS = 3


class _Interleaved(Double):
    """Several `Double`s, whose instructions take turns."""

    def __init__(self, members: Sequence[Double]) -> None:
        super().__init__(members[0].builder, members[0].value)
        self.members = members

    def _each(self, operation: Callable[..., Double], *operands: Any) -> _Interleaved:
        groups = zip(self.members, *(operand.members for operand in operands), strict=True)
        return _Interleaved([operation(*group) for group in groups])

    def _emit(self, instruction: str, *operands: Double) -> Double:
        return self._each(lambda x, *rest: x._emit(instruction, *rest), *operands)

    def call(self, name: str, *operands: Double) -> Double:
        return self._each(lambda x, *rest: x.call(name, *rest), *operands)

    def constant(self, value: Fraction | float) -> Double:
        return self._each(lambda x: x.constant(value))

    def maximum(self, other: Double) -> Double:
        return self._each(Double.maximum, other)

    def exp2_of_integer(self) -> Double:
        return self._each(Double.exp2_of_integer)


def _exponentials(numbers: list[Any]) -> list[Any]:
    if isinstance(numbers[0], Double):
        return exp(_Interleaved(numbers)).members
    if isinstance(numbers[0], DoubleDouble):
        words = [x.leading for x in numbers], [x.trailing for x in numbers]
        result = exp(DoubleDouble(*map(_Interleaved, words)))
        return list(map(DoubleDouble, result.leading.members, result.trailing.members))
    return list(map(exp, numbers))


@intrinsic
def exp_in_place(typing: Any, array: Any, first: Any, stop: Any, like: Lanes) -> Any:
    # A complex exponential is three chains already.
    step = 1 if like.is_complex else _CHAINS

    def lower(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        numbers = Numbers(
            builder, like, context.make_array(array)(context, builder, values[0]).data
        )
        first, stop = values[1:3]
        with cgutils.for_range_slice(builder, first, stop, stop.type(step)) as (at, _):
            places = [builder.add(at, at.type(offset)) for offset in range(step)]
            # Places past the end repeat the step's first.
            places = [builder.select(builder.icmp_signed("<", p, stop), p, at) for p in places]
            results = _exponentials([numbers[place] for place in places])
            for place, result in zip(places, results, strict=True):
                numbers[place] = result
        return context.get_dummy_value()

    return types.none(array, types.int64, types.int64, like), lower
