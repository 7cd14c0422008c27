"""One step of elimination modulo a prime, for the exact ranks of many problems."""

from functools import cache

import numpy as np

from rbfra._types import Array
from rbfra.compiled.cache import Compiled


def _clear(
    vectors: Array, pivots: Array, leading: Array, rows: Array, prime: int, inverse: int
) -> None:
    modulus, factor = np.uint64(prime), np.uint64(inverse)
    # The masks let the compiler use its vector products of 32-bit numbers.
    low, half = np.uint64(2**32 - 1), np.uint64(32)
    for member in range(len(vectors)):
        vector, row = vectors[member], rows[member]
        own = np.uint64(leading[member]) & low
        other = np.uint64(prime - vector[pivots[member]]) & low
        for at in range(len(vector)):
            total = (np.uint64(vector[at]) & low) * own + (np.uint64(row[at]) & low) * other
            multiple = (total & low) * (factor & low) & low
            value = (total + multiple * (modulus & low)) >> half
            vector[at] = min(value, value - modulus)


def cleared(vectors: Array, pivots: Array, leading: Array, rows: Array, prime: int) -> Array:
    """Each vector times `leading`, less its entry at the pivot times its row, in place.

    The prime is below 2³¹. Montgomery's reduction leaves a factor 2⁻³², which changes no rank.
    """
    _compiled(vectors, pivots, leading, rows, prime, _negated_inverse(prime))
    return vectors


@cache
def _negated_inverse(prime: int) -> int:
    return -pow(prime, -1, 2**32) % 2**32


def _clears_a_pivot() -> bool:
    prime = 2**31 - 1
    vectors, rows = np.array([[prime - 1, 5, prime - 2]]), np.array([[3, 7, prime - 1]])
    found = cleared(vectors, np.array([1]), np.array([7]), rows, prime)
    return [x * 2**32 % prime for x in found[0].tolist()] == [prime - 22, 0, prime - 9]


_compiled = Compiled(_clear, _clears_a_pivot)
