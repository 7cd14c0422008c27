"""Arrays of fixed-point numbers, shaped (groups, entries, limbs, lanes), and their arithmetic.

NumPy may negate such an array, or add two that come from these functions. The result is a valid
operand, but no further sum.
"""

from fractions import Fraction
from functools import lru_cache
from math import prod

import numpy as np

from rbfra._types import Array
from rbfra.compiled.cache import Compiled
from rbfra.compiled.fixed import LIMB_BITS, TILE, drivers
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


@lru_cache(maxsize=1024)
def constant(value: Fraction, tiles: int) -> Array:
    """The same number in every lane, with shape (1, 1, limbs, lanes)."""
    limbs, base = [], 1 << LIMB_BITS
    rest = round(value * base ** (TILE * tiles - 1))
    for _ in range(TILE * tiles):
        rest, limb = divmod(rest + base // 2, base)
        limbs.append(limb - base // 2)
    number = allocate(1, 1, TILE * tiles)
    number[...] = np.array(limbs[::-1])[:, None] if rest == 0 else np.nan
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


def horner(total: Array, x: Array, coefficients: Array) -> None:
    """total ← total·x + c, for each c along the first axis. `total` and `x` are contiguous."""
    numbers = total.reshape(1, -1, *total.shape[2:])
    _sum(numbers, x.reshape(numbers.shape), coefficients, numbers, 1, 0)


def normalised(numbers: Array, plus: Array | int = 0) -> Array:
    """Carry limbs of any exact size."""
    total = numbers + plus
    return _sum(total, total, total, total, 0, 0)


def inverse_root(numbers: Array) -> Array:
    """1/√x for a contiguous array of x ≥ 1. The error is that of x products."""
    limbs = numbers.shape[-2]
    out, scratch = allocate(*numbers.shape[:-1]), allocate(3, limbs)
    count = numbers.size // (limbs * WIDTH)
    _inverse_roots(_layout(out)[0], _layout(numbers)[0], count, _layout(scratch)[0], limbs // TILE)
    return out


def is_near(numbers: Array, value: Fraction) -> bool:
    """Whether all agree with `value` far beyond double-double. For proofs of compiled code."""
    difference = normalised(numbers, constant(-value, numbers.shape[-2] // TILE))
    return bool((np.abs(to_double(difference)) < 2.0**-180).all())


def _multiplies() -> bool:
    product = multiply(constant(Fraction(22, 7), 3), constant(Fraction(-1, 3), 3))
    return bool((np.abs(to_double(product - constant(Fraction(-22, 21), 3))) < 2.0**-200).all())


_sum_products = Compiled(drivers.sum_products, _multiplies)
_inverse_roots = Compiled(
    drivers.inverse_roots,
    lambda: is_near(inverse_root(constant(Fraction(49, 9), 3)), Fraction(3, 7)),
)
