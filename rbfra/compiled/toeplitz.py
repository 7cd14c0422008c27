"""RA's Toeplitz least-squares problems, one in each SIMD lane, by Householder reflections.

`plain_filters` in `methods/rational/laurent.py` solves the same problems by LAPACK.
"""

from typing import Any

import numpy as np

from rbfra._types import Array
from rbfra.compiled.cache import Compiled
from rbfra.compiled.lanes import (
    load,
    minus_product,
    plus_product,
    reciprocal,
    routine,
    separate_workspaces,
    sqrt,
    store,
    workspaces,
    zero,
)
from rbfra.compiled.vector_ir import WIDTH

# Rows reduced at a time: with 33 columns they stay near the first-level cache.
_BLOCK_ROWS = 16
# Columns in each pass. They share the reflector's loads, and spare columns pad the last pass.
_PASS = 4


@routine
def _absorb(triangle: Array, block: Array, degree: int, real: Any) -> None:
    """Update the R of a QR factorisation with a further `block` of rows, stored by columns."""
    rows = _BLOCK_ROWS
    for j in range(degree):
        reflector, top = j * rows, j * (degree + _PASS)
        pivot, square = load(triangle, top + j, real), real
        for i in range(reflector, reflector + rows):
            square = plus_product(square, load(block, i, real), load(block, i, real))
        # The reflection would leave minus this, so the row's sign is changed as well.
        diagonal = sqrt(plus_product(square, pivot, pivot))
        head = pivot + diagonal
        scale = reciprocal(diagonal * head)
        store(triangle, top + j, diagonal)
        for k in range(j + 1, degree + 1, _PASS):
            at, first = top + k, k * rows
            a, b = head * load(triangle, at, real), head * load(triangle, at + 1, real)
            c, d = head * load(triangle, at + 2, real), head * load(triangle, at + 3, real)
            for i in range(rows):
                entry = load(block, reflector + i, real)
                a = plus_product(a, entry, load(block, first + i, real))
                b = plus_product(b, entry, load(block, first + rows + i, real))
                c = plus_product(c, entry, load(block, first + 2 * rows + i, real))
                d = plus_product(d, entry, load(block, first + 3 * rows + i, real))
            amounts = a * scale, b * scale, c * scale, d * scale
            for m in range(_PASS):
                store(
                    triangle, at + m, -minus_product(load(triangle, at + m, real), amounts[m], head)
                )
            for i in range(rows):
                entry = load(block, reflector + i, real)
                for m in range(_PASS):
                    place = first + m * rows + i
                    store(block, place, minus_product(load(block, place, real), amounts[m], entry))


def _solve(tails: Array, ridges: Array, filters: Array, space: Any) -> None:
    real = zero(1, False)
    tail, block, triangle, unknowns = space
    batch, length, entries = tails.shape
    degree = length // 2
    width = degree + _PASS
    rows = _BLOCK_ROWS
    for first in range(0, batch, WIDTH):
        for lane in range(WIDTH):
            member = min(first + lane, batch - 1)
            unknowns[0, 0, lane] = ridges[member]
            for power in range(length):
                for entry in range(entries):
                    tail[power * entries + entry, 0, lane] = tails[member, power, entry]
        ridge = load(unknowns, 0, real)
        for i in range(len(triangle)):
            store(triangle, i, real)
        for j in range(degree):
            store(triangle, j * width + j, ridge)
        for top in range(0, degree * entries, rows):
            filled = min(rows, degree * entries - top)
            for column in range(degree + 1):
                # The last column is the right-hand side, at lag 0.
                source = top + (degree - (column + 1) % (degree + 1)) * entries
                for i in range(rows):
                    value = load(tail, source + i, real) if i < filled else real
                    store(block, column * rows + i, value)
            _absorb(triangle, block, degree, real)
        for j in range(degree - 1, -1, -1):
            total = -load(triangle, j * width + degree, real)
            for k in range(j + 1, degree):
                known = load(unknowns, k, real)
                total = minus_product(total, load(triangle, j * width + k, real), known)
            store(unknowns, j, total * reciprocal(load(triangle, j * width + j, real)))
            for lane in range(min(WIDTH, batch - first)):
                filters[first + lane, j] = unknowns[j, 0, lane]


def lane_filters(tails: Array, ridges: Array) -> Array:
    batch, length, entries = tails.shape
    degree = length // 2
    width = degree + _PASS
    counts = length * entries, _BLOCK_ROWS * width, degree * width, degree
    filters = np.empty((batch, degree))
    _compiled(tails, ridges, filters, workspaces(*((count, 1) for count in counts)))
    return filters


def _finds_known_filter() -> bool:
    """The sequence 2⁻ᵏ + (-4)⁻ᵏ is annihilated by (1 - z/2)(1 + z/4)."""
    tail = 0.5 ** np.arange(4) + (-0.25) ** np.arange(4)
    with separate_workspaces():
        found = lane_filters(tail.reshape(1, 4, 1), np.full(1, 1e-150))
    return bool(np.abs(found - [-0.25, -0.125]).max() < 1e-14)


_compiled = Compiled(_solve, _finds_known_filter)
