"""Compiled assembly of matrix rows, for a different problem, ε or target in each SIMD lane.

`table` is (power, top, bounds, axes), the packed form of a `TermTable`: twice the kernel's power
or 0 for the Gaussian; the highest derivative of each block; where each derivative's terms start;
and each term's factors, ended by -1. `scratch` is (sources, point, delta, coefficients), in lanes.
"""

from typing import Any

from numba import njit

from rbfra._types import Array
from rbfra.arithmetic.lanes import (
    constant,
    exp,
    load,
    plus_product,
    reciprocal,
    settled,
    sqrt,
    store,
)


@njit(forceinline=True)
def _sum_terms(
    first: int, stop: int, axes: Array, delta: Array, coefficients: Array, real: Any
) -> Any:
    total = constant(0.0, real)
    for term in range(first, stop):
        value = load(coefficients, term, real)
        factor = 0
        while axes[term, factor] >= 0:
            value = value * load(delta, axes[term, factor], real)
            factor += 1
        total = total + value
    return total


@njit
def fill_kernel_row(
    row: Array,
    start: int,
    count: int,
    kind: int,
    kinds: Array,
    z: Any,
    table: Any,
    scratch: Any,
    real: Any,
) -> None:
    """Write the entries between `point`, of this `kind`, and the first `count` sources."""
    power, top, bounds, axes = table
    sources, point, delta, coefficients = scratch
    dimension = len(point)
    for j in range(count):
        square = constant(0.0, real)
        for axis in range(dimension):
            difference = settled(
                load(point, axis, real) - load(sources, j * dimension + axis, real)
            )
            store(delta, axis, difference)
            square = plus_product(square, difference, difference)
        t = z * settled(square)
        column_kind = kinds[j]
        highest = top[kind, column_kind]
        step = z
        if power == 0:
            profile = exp(-t)
        else:
            base = t + constant(1.0, real)
            inverse = reciprocal(base) if power < 0 or highest > 0 else base
            profile = inverse if power == -2 else sqrt(inverse if power < 0 else base)
            if highest > 0:
                step = z * inverse
        first, stop = bounds[kind, column_kind, highest], bounds[kind, column_kind, highest + 1]
        factor = _sum_terms(first, stop, axes, delta, coefficients, real)
        if highest == 0:
            store(row, start + j, profile * factor)
            continue
        total = step * factor
        for k in range(highest - 1, -1, -1):
            first, stop = bounds[kind, column_kind, k], bounds[kind, column_kind, k + 1]
            if first < stop:
                total = total + _sum_terms(first, stop, axes, delta, coefficients, real)
            total = total * (step if k > 0 else profile)
        store(row, start + j, total)


@njit
def fill_polynomial_row(
    row: Array, start: int, count: int, kind: int, like: Any, table: Any, scratch: Any, real: Any
) -> None:
    """Write `count` monomials at `point`. Their centre is stored after the last source."""
    _, top, bounds, axes = table
    sources, point, delta, coefficients = scratch
    dimension = len(point)
    for axis in range(dimension):
        center = load(sources, len(sources) - dimension + axis, real)
        store(delta, axis, settled(load(point, axis, real) - center))
    for monomial in range(count):
        column = top.shape[1] - count + monomial
        first, stop = bounds[kind, column, 0], bounds[kind, column, 1]
        value = _sum_terms(first, stop, axes, delta, coefficients, real)
        store(row, start + monomial, constant(0.0, like) + value)
