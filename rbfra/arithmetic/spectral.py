"""Multiprecision matrix products at the speed of BLAS.

A number in fixed point is a sequence of 16-bit digits, and a product of two is their
convolution. After a Fourier transform along the digits, a matrix product is one complex matrix
product in double for each frequency. With digits balanced about zero, the sums stay so far
below 2⁵³ that rounding recovers them exactly.
"""

import gmpy2
import numpy as np
from scipy import fft

from rbfra._types import Array

_HEADROOM_BITS = 16
_GUARD_DIGITS = 4
_MAX_BYTES = 2**31


class SpectralRows:
    """The finished columns of C, in a factorisation C·diag(±1)·Cᵀ of real gmpy2 numbers."""

    def __init__(self, row_sizes: Array) -> None:
        """Row i may hold entries up to 2¹⁵ times `row_sizes[i]`."""
        rows = len(row_sizes)
        self._digits = gmpy2.get_context().precision // 16 + _GUARD_DIGITS
        self._length = fft.next_fast_len(2 * self._digits, real=True)
        exponents = [gmpy2.get_exp(size) + _HEADROOM_BITS - 16 * self._digits for size in row_sizes]
        self._units = np.array([gmpy2.mpfr(2) ** exponent for exponent in exponents])
        self._signs = np.empty(rows)
        shape = self._length // 2 + 1, rows, rows
        self.usable = 16 * np.prod(shape, dtype=float) <= _MAX_BYTES
        self._spectra = np.zeros(shape if self.usable else 0, complex)

    def append(self, first_row: int, first_column: int, block: Array, signs: Array) -> None:
        """Store C[first_row:, first_column:…]. An entry past its row's room ends `usable`."""
        bias = gmpy2.mpz.from_bytes(b"\x00\x80" * self._digits, "little")
        scaled = block / self._units[first_row:, None]
        try:
            raw = b"".join(
                (gmpy2.mpz(x) + bias).to_bytes(2 * self._digits, "little") for x in scaled.flat
            )
        except (OverflowError, ValueError):
            self.usable = False
            return
        digits = np.frombuffer(raw, "<u2").reshape(*block.shape, self._digits) - 32768.0
        columns = slice(first_column, first_column + block.shape[1])
        self._spectra[:, first_row:, columns] = fft.rfft(digits, self._length).transpose(2, 0, 1)
        self._signs[columns] = signs

    def product(self, first: int, stop: int) -> Array:
        """The earlier columns' contribution to entries [first:, first:stop]."""
        left = self._spectra[:, first:, :first]
        right = (left[:, : stop - first] * self._signs[:first]).transpose(0, 2, 1)
        # The low half of each product is below the working precision.
        dropped = self._digits - _GUARD_DIGITS
        sums = fft.irfft(left @ right, self._length, axis=0)[dropped : 2 * self._digits]
        sums = np.rint(sums).astype(np.int64)
        digits = np.empty((*sums.shape[1:], len(sums) + 4), "<u2")
        carry = np.zeros(sums.shape[1:], np.int64)
        for place in range(digits.shape[2]):
            if place < len(sums):
                carry += sums[place]
            digits[:, :, place] = carry & 0xFFFF
            carry >>= 16
        raw, width = digits.tobytes(), 2 * digits.shape[2]
        integers = np.empty(carry.size, object)
        integers[:] = [
            gmpy2.mpz.from_bytes(raw[at : at + width], "little", signed=True)
            for at in range(0, len(raw), width)
        ]
        column_units = self._units[first:stop] * gmpy2.mpfr(2) ** (16 * dropped)
        return integers.reshape(carry.shape) * self._units[first:, None] * column_units
