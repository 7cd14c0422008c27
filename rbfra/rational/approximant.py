"""A vector of rational functions that share one denominator."""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from math import ceil, log2
from typing import Any

import gmpy2
import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike, NDArray


def working_precision(digits: int | None) -> AbstractContextManager[Any]:
    """Return a context in which gmpy2 carries `digits` digits; None leaves it alone."""
    if digits is None:
        return nullcontext()
    return gmpy2.context(precision=ceil(digits * log2(10)))


def as_numbers(array: ArrayLike, digits: int | None) -> NDArray[Any]:
    """Convert to double, or to gmpy2 numbers at the working precision. Real stays real."""
    array = np.asarray(array)
    is_complex = np.iscomplexobj(array) or (
        array.dtype == object and any(isinstance(v, complex | gmpy2.mpc) for v in array.flat)
    )
    if digits is None:
        return array.astype(complex if is_complex else float, copy=False)
    convert = np.frompyfunc(gmpy2.mpc if is_complex else gmpy2.mpfr, 1, 1)
    return convert(array.astype(object))


@dataclass(frozen=True, eq=False)
class Approximant:
    """r_j(ε) = scale * p_j(z) / q(z), with z = ε² if `even` and z = ε otherwise.

    Attributes
    ----------
    numerators : (m + 1, M) array
        Coefficients of the p_j, lowest power first.
    denominator : (n + 1,) array
        Coefficients of q, lowest power first.
    scale : float
        A power of two, kept apart so that no coefficient overflows.
    digits : int or None
        Precision of the coefficients; None is double.
    """

    numerators: NDArray[Any]
    denominator: NDArray[Any]
    scale: float = 1.0
    even: bool = True
    digits: int | None = None

    def __call__(self, epsilons: ArrayLike) -> NDArray[Any]:
        """Evaluate at E real or complex points, giving shape (E, M)."""
        with working_precision(self.digits):
            z = as_numbers(np.ravel(epsilons), self.digits)[:, None]
            if self.even:
                z = z * z
            top = polynomial.polyval(z, self.numerators, tensor=False)
            return top / polynomial.polyval(z, self.denominator) * self.scale

    def poles(self) -> NDArray[np.complex128]:
        """Return every zero of the denominator in the ε-plane, nearest the origin first."""
        coefficients = as_numbers(self.denominator, None)
        roots = np.roots(coefficients[::-1]).astype(complex)
        if self.even:
            roots = np.concatenate([np.sqrt(roots), -np.sqrt(roots)])
        return roots[np.argsort(np.abs(roots), kind="stable")]
