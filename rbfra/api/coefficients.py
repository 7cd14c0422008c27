"""A caller's operator, whose coefficients may be complex, or arrays over the targets."""

from collections.abc import Mapping
from numbers import Real

import numpy as np

from rbfra._types import Array
from rbfra.api import checks
from rbfra.operators import (
    MultiIndex,
    Operator,
    OperatorLike,
    VaryingOperator,
    parse_multi_index,
    parse_operator,
)


class GivenOperator:
    """`shapes` are those of its coefficients."""

    def __init__(self, operator: OperatorLike, dimension: int, max_order: int) -> None:
        self._arrays: dict[MultiIndex, Array] = {}
        if isinstance(operator, Mapping) and not all(
            isinstance(c, Real) for c in operator.values()
        ):
            for key, coefficient in operator.items():
                index = parse_multi_index(key, dimension, max_order)
                if isinstance(coefficient, str | bytes) or coefficient is None:
                    raise ValueError(
                        f"The coefficient of {index} in `operator` must be a number or an array of "
                        f"numbers; got {coefficient!r}."
                    )
                name = f"operator[{index}]"
                self._arrays[index] = checks.finite_array(name, coefficient, allow_complex=True)
        else:
            self._constant = parse_operator(operator, dimension, max_order)
        self.shapes = [array.shape for array in self._arrays.values()]

    def over(self, targets: tuple[int, ...]) -> Operator | VaryingOperator:
        """For targets of this shape, taken in C order."""
        if not self._arrays:
            return self._constant
        columns = {}
        for index, array in sorted(self._arrays.items()):
            try:
                columns[index] = np.broadcast_to(array, targets).ravel()
            except ValueError:
                raise ValueError(
                    f"The coefficient of {index} in `operator` must be one number, or have one "
                    f"for each target: shape {targets}. Got shape {array.shape}."
                ) from None
        used = [index for index, column in columns.items() if column.any()] or [min(columns)]
        # Zeros still make the result complex.
        dtype = np.result_type(*columns.values())
        return VaryingOperator(tuple(used), np.stack([columns[i] for i in used], 1, dtype=dtype))
