"""exp(-t) in fixed point: tables for t's first two limbs, and Taylor's series for the rest."""

from fractions import Fraction
from functools import lru_cache
from math import factorial

import numpy as np

from rbfra._types import Array
from rbfra.compiled.fixed import LIMB_BITS, TILE, precision_bits
from rbfra.compiled.fixed.arrays import allocate, constant, from_double, multiply
from rbfra.compiled.vector_ir import WIDTH

# The most roundoffs in a value.
NOISE = 2.0**6
_FINE_BITS = 12
_COARSE_BITS = LIMB_BITS - _FINE_BITS


def exp_minus(t: Array, largest_exponent: int) -> Array:
    """For 0 ≤ t ≤ 2^largest_exponent. `t` is overwritten."""
    tiles = t.shape[-2] // TILE
    if largest_exponent < -LIMB_BITS:
        return _series(t, -largest_exponent, tiles)
    # A lane that has overflowed may hold anything, and stays NaN through its later limbs.
    steps = np.nan_to_num(t[..., 0, :] * 2**LIMB_BITS + t[..., 1, :]).astype(np.int64).clip(0)
    t[..., :2, :] *= 0
    total = _series(t, LIMB_BITS + 1, tiles)
    for first, bits in (0, _FINE_BITS), (_FINE_BITS, _COARSE_BITS), (LIMB_BITS, 0):
        if first <= largest_exponent + LIMB_BITS:
            table = _table(first - LIMB_BITS, 2**bits if bits else precision_bits(tiles), tiles)
            places = steps >> first & 2**bits - 1 if bits else steps >> first
            factors = allocate(*t.shape[:-1])
            factors[...] = table.take(places, axis=0, mode="clip").swapaxes(-1, -2)
            multiply(total, factors, out=total)
    return total


def _series(t: Array, smallness: int, tiles: int) -> Array:
    """exp(-t) for |t| ≤ 2^-smallness."""
    bits, x = precision_bits(tiles), np.negative(t, out=t)
    last = next(
        k for k in range(bits) if factorial(k + 1).bit_length() + (k + 1) * smallness > bits
    )
    total = allocate(*t.shape[:-1])
    total[...] = constant(Fraction(1, factorial(last)), tiles)
    for k in range(last - 1, -1, -1):
        # This step's error is multiplied by xᵏ, so it needs fewer tiles.
        used = max(tiles - k * smallness // (TILE * LIMB_BITS), 1)
        multiply(x, total, constant(Fraction(1, factorial(k)), tiles), total, used)
    return total


@lru_cache(maxsize=48)
def _table(exponent: int, count: int, tiles: int) -> Array:
    """exp(-i 2^exponent) for i < count, as (count, limbs). A spare tile absorbs the squarings."""
    t = np.ldexp(np.arange(-(-count // WIDTH) * WIDTH), exponent).reshape(1, -1, WIDTH)
    squarings = max(count.bit_length() + exponent + 10, 0)
    values = _series(from_double(t, tiles + 1, -squarings), 10, tiles + 1)
    for _ in range(squarings):
        multiply(values, values, out=values)
    return values[0, :, : TILE * tiles].swapaxes(1, 2).reshape(-1, TILE * tiles)
