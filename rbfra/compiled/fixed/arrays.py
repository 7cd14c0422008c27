"""Arrays of fixed-point numbers, shaped (groups, entries, limbs, lanes), and their arithmetic.

NumPy may negate such an array, or add two that come from these functions. Their sum has limbs of up
to 2²³, which these functions still take, but a third term could make products inexact.
"""

from fractions import Fraction
from functools import lru_cache
from itertools import groupby
from math import factorial, prod

import numpy as np

from rbfra._types import Array
from rbfra.compiled.cache import Compiled
from rbfra.compiled.fixed import LIMB_BITS, TILE, drivers, precision_bits
from rbfra.compiled.vector_ir import WIDTH

_LARGEST = 2.0 ** (LIMB_BITS - 1)


def allocate(*shape: int) -> Array:
    """Unset lanes of this shape, each limb on a cache line of its own."""
    size = prod(shape) * WIDTH
    memory = np.empty(size + 8)
    first = -memory.__array_interface__["data"][0] % 64 // 8
    return memory[first : first + size].reshape(*shape, WIDTH)


def from_double(values: Array, tiles: int, shift: int = 0) -> Array:
    """(..., lanes) doubles times 2^shift, for shift ≤ 0. What is too large becomes NaN."""
    numbers = np.zeros((*values.shape[:-1], TILE * tiles, values.shape[-1]))
    first, bits = divmod(-shift, LIMB_BITS)
    rest = np.ldexp(values, -bits)
    rest = np.where(np.abs(rest) <= _LARGEST, rest, np.nan)
    for limb in range(first, TILE * tiles):
        numbers[..., limb, :] = whole = np.rint(rest)
        rest = (rest - whole) * 2.0**LIMB_BITS
        if not rest.any():
            break
    return numbers


def to_double(numbers: Array, shift: int = 0) -> Array:
    """Numbers times 2^shift, to within two roundoffs. What is near overflow becomes NaN."""
    exponents = shift - LIMB_BITS * np.arange(numbers.shape[-2])
    values = np.ldexp(1.0, np.minimum(exponents, 950))[::-1] @ numbers[..., ::-1, :]
    return np.where(np.abs(values) < 2.0**940, values, np.nan)


def limbs_of(numerator: int, denominator: int, tiles: int) -> Array:
    """The number nearest to this ratio, or NaN if it is too large."""
    count, half = TILE * tiles, 1 << LIMB_BITS - 1
    whole = ((numerator << LIMB_BITS * (count - 1) + 1) + denominator) // (2 * denominator)
    # With half its base added to every limb, they are the plain digits of one integer.
    whole += half * ((1 << LIMB_BITS * count) // (2 * half - 1))
    if whole >> LIMB_BITS * count:
        return np.full(count, np.nan)
    places = range(LIMB_BITS * (count - 1), -1, -LIMB_BITS)
    return np.array([(whole >> place & 2 * half - 1) - half for place in places], float)


@lru_cache(maxsize=1024)
def constant(value: Fraction, tiles: int) -> Array:
    """The same number in every lane, with shape (1, 1, limbs, lanes)."""
    number = allocate(1, 1, TILE * tiles)
    number[...] = limbs_of(*value.as_integer_ratio(), tiles)[:, None]
    return number


def _layout(array: Array | None) -> tuple[int, int, int]:
    if array is None:
        return 0, 0, 0
    (rows, columns), strides = array.shape[:2], array.strides
    return array.__array_interface__["data"][0], strides[0] * (rows > 1), strides[1] * (columns > 1)


def _sum(
    a: Array, b: Array, start: Array | None, out: Array | None, count: int, tiles: int
) -> Array:
    """Only the first two axes broadcast. The later ones must be contiguous."""
    shapes = [array.shape for array in (a, b, start) if array is not None]
    rows, columns = (max(shape[axis] for shape in shapes) for axis in (0, 1))
    limbs = a.shape[-2]
    if any(x.strides[-2:] != (8 * WIDTH, 8) or x.shape[-2] != limbs for x in (a, b)):
        raise ValueError("The limbs of an operand are not contiguous.")
    out = allocate(rows, columns, limbs) if out is None else out
    operands = np.array([_layout(array) for array in (out, start, a, b)], np.int64)
    _sum_products(operands, rows, columns, count, limbs * 8 * WIDTH, tiles or limbs // TILE)
    return out


def multiply(
    a: Array, b: Array, start: Array | None = None, out: Array | None = None, tiles: int = 0
) -> Array:
    """start + a·b. `out` may be an operand. With `tiles`, only so many are read and written."""
    return _sum(a, b, start, out, 1, tiles)


def inner(a: Array, b: Array, start: Array | None = None) -> Array:
    """The sums of products over the third axis of (groups, entries, terms, limbs, lanes) arrays."""
    return _sum(a, b, start, None, a.shape[2], 0)


def horner(total: Array, x: Array, coefficients: Array, tiles: int = 0) -> None:
    """total ← total·x + c, for each c along the first axis. `total` and `x` are contiguous."""
    numbers = total.reshape(1, -1, *total.shape[2:])
    _sum(numbers, x.reshape(numbers.shape), coefficients, numbers, 1, tiles)


def normalised(numbers: Array, plus: Array | int = 0) -> Array:
    """numbers + plus, with the carries done, so that every limb is within ±2²² again."""
    total = numbers + plus
    return _sum(total, total, total, total, 0, 0)


def less_doubles(numbers: Array, doubles: Array, shift: int) -> Array:
    """Numbers less doubles · 2^shift, for any number of lanes, with the limbs carried by NumPy."""
    result = numbers - from_double(doubles, numbers.shape[-2] // TILE, shift)
    for limb in range(result.shape[-2] - 1, 0, -1):
        carry = np.rint(result[..., limb, :] * 2.0**-LIMB_BITS)
        result[..., limb, :] -= carry * 2.0**LIMB_BITS
        result[..., limb - 1, :] += carry
    return result


def inverse_root(numbers: Array) -> Array:
    """1/√x for a contiguous array of x ≥ 1. The error is about x roundoffs."""
    limbs = numbers.shape[-2]
    out, scratch = allocate(*numbers.shape[:-1]), allocate(3, limbs)
    count = numbers.size // (limbs * WIDTH)
    _inverse_roots(_layout(out)[0], _layout(numbers)[0], count, _layout(scratch)[0], limbs // TILE)
    return out


def is_near(numbers: Array, value: Fraction) -> bool:
    """Whether all agree with `value` far beyond double-double. For the self-tests of new code."""
    difference = normalised(numbers, constant(-value, numbers.shape[-2] // TILE))
    return bool((np.abs(to_double(difference)) < 2.0**-180).all())


def _multiplies() -> bool:
    product = multiply(constant(Fraction(22, 7), 3), constant(Fraction(-1, 3), 3))
    return bool((np.abs(to_double(product - constant(Fraction(-22, 21), 3))) < 2.0**-200).all())


_sum_products = Compiled(drivers.sum_products, _multiplies, seconds=1.5)
_inverse_roots = Compiled(
    drivers.inverse_roots,
    lambda: is_near(inverse_root(constant(Fraction(49, 9), 3)), Fraction(3, 7)),
    seconds=0.5,
)
CODE = _sum_products, _inverse_roots


# The most roundoffs in a value of `exp_minus`.
EXP_ROUNDOFFS = 2.0**6
# The second limb is looked up in two tables, of about equal size.
_FINE_BITS = 12
_COARSE_BITS = LIMB_BITS - _FINE_BITS


def exp_minus(t: Array, largest_exponent: int) -> Array:
    """exp(-t) for 0 ≤ t ≤ 2^largest_exponent. `t` is overwritten.

    Tables serve its first two limbs, and Taylor's series the rest.
    """
    tiles = t.shape[-2] // TILE
    if largest_exponent < -LIMB_BITS:
        return _series(t, -largest_exponent, tiles)
    # A lane that has overflowed may hold anything, and stays NaN through its later limbs.
    steps = np.fmax(t[..., 0, :] * 2**LIMB_BITS + t[..., 1, :], 0).astype(np.int64)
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
    x, total = np.negative(t, out=t), allocate(*t.shape[:-1])
    total[...] = 0
    for coefficients, used in _series_steps(smallness, tiles):
        horner(total, x, coefficients, used)
    return total


@lru_cache(maxsize=256)
def _series_steps(smallness: int, tiles: int) -> list[tuple[Array, int]]:
    """Runs of the coefficients 1/k!, from the last, and the tiles that each run needs."""
    bits, steps = precision_bits(tiles), []
    last = next(
        k for k in range(bits) if factorial(k + 1).bit_length() + (k + 1) * smallness > bits
    )
    # The error of step k is multiplied by xᵏ, so it needs fewer tiles.
    for used, run in groupby(
        range(last, -1, -1), lambda k: max(tiles - k * smallness // (TILE * LIMB_BITS), 1)
    ):
        numbers = [constant(Fraction(1, factorial(k)), tiles) for k in run]
        steps.append((np.concatenate(numbers, out=allocate(len(numbers), 1, TILE * tiles)), used))
    return steps


@lru_cache(maxsize=48)
def _table(exponent: int, count: int, tiles: int) -> Array:
    """exp(-i 2^exponent) for i < count, as (count, limbs). A spare tile absorbs the squarings."""
    t = np.ldexp(np.arange(-(-count // WIDTH) * WIDTH), exponent).reshape(1, -1, WIDTH)
    squarings = max(count.bit_length() + exponent + 10, 0)
    values = _series(from_double(t, tiles + 1, -squarings), 10, tiles + 1)
    for _ in range(squarings):
        multiply(values, values, out=values)
    return values[0, :, : TILE * tiles].swapaxes(1, 2).reshape(-1, TILE * tiles)
