"""Compiled fixed-point arithmetic at any precision, with a different number in each SIMD lane.

A number is a run of limbs: integers held in doubles, each worth 2⁻²³ of the one before, the first
being the integer part. Limbs lie within ±2²², so a plain multiply-add sums their products exactly.
The precision is a run-time argument, counted in tiles of four limbs, so one compilation serves.

Fixed point suits flat kernels: their entries are of size one, a Cholesky factor is no larger, and
what they need is absolute accuracy. A result that overflows becomes NaN.
"""

LIMB_BITS = 23
TILE = 4


def precision_bits(tiles: int) -> int:
    """A product is accurate to about so many bits. Its dropped terms cost two limbs."""
    return LIMB_BITS * (TILE * tiles - 2) + 2
