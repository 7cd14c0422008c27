"""The shared-denominator fit: Section 3 of Wright and Fornberg (2017), on the unit circle."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import gmpy2
import numpy as np
from numpy.typing import ArrayLike, NDArray

from rbfra.rational.approximant import Approximant, as_numbers, working_precision
from rbfra.rational.factorize import back_substitute, full_qr, triangle

_ENTRIES_PER_BLOCK = 4096
# Step 1 is meant to shrink rows near a pole, not to blow up rows near a zero.
_SMALLEST_ROW = 2.0**-10


def contour_points(samples: int, digits: int | None = None) -> NDArray[Any]:
    """Return the K/2 points of the unit circle's first quadrant, for K = `samples`.

    They avoid both axes, and their mirror images continue them with equal spacing.
    """
    if samples < 2 or samples % 2:
        raise ValueError(f"`samples` must be even and at least 2; got {samples}.")
    if digits is None:
        return np.exp(0.5j * np.pi * np.arange(1, samples, 2) / samples)
    with working_precision(digits):
        angles = [gmpy2.const_pi() * k / (2 * samples) for k in range(1, samples, 2)]
        return np.array([gmpy2.mpc(gmpy2.cos(a), gmpy2.sin(a)) for a in angles], dtype=object)


def fit_shared(
    points: ArrayLike,
    values: ArrayLike,
    denominator_degree: int | None = None,
    *,
    digits: int | None = None,
    even: bool = True,
    real: bool = True,
) -> Approximant:
    """Fit all M entries of f by rational functions with one denominator.

    Parameters
    ----------
    points : (P,) array
        Values of ε on or near the unit circle.
    values : (P, M) array
        f at those points.
    denominator_degree : int, optional
        The paper's n, a degree in z. The default is K // 4; the numerators get K - 1 - n.
    digits : int, optional
        Work in gmpy2 at this precision, and not in double. Needs `real`.
    even : bool
        f(-ε) = f(ε), so z = ε². Otherwise z = ε.
    real : bool
        f is real on the real axis, so the coefficients are real and each point gives two
        equations: K = 2P. Otherwise K = P.
    """
    with working_precision(digits):
        system = _System(points, values, denominator_degree, digits, even, real)
        denominator = system.solve_denominator()
        return Approximant(
            system.solve_numerators(denominator), denominator, system.scale, even, digits
        )


@dataclass(frozen=True, eq=False)
class Steps:
    """The fit's matrices written out in full, for drawing. The right side is the last column.

    The unknowns are a_1, ..., a_M and then b, so the whole system has K M rows and
    (m + 1) M + n + 1 columns.
    """

    coupled: NDArray[np.float64]
    """The system as posed."""
    scaled: NDArray[np.float64]
    """Step 1: after scaling the rows."""
    rotated: NDArray[np.float64]
    """Step 2: after multiplying each block row by Q*."""
    reordered: NDArray[np.float64]
    """Step 3: the rows free of numerators moved to the bottom."""
    denominator_system: NDArray[np.float64]
    """Step 4: those rows alone, (M n, n + 1)."""
    numerator_system: NDArray[np.float64]
    """Step 5: the M triangular systems with b eliminated, ((m + 1) M, (m + 1) M + 1)."""


def fit_steps(points: ArrayLike, values: ArrayLike, denominator_degree: int | None = None) -> Steps:
    """Write out the matrices that `fit_shared` never forms. Memory grows like (K M)²."""
    system = _System(points, values, denominator_degree, None, True, True)
    terms, entries = system.terms, system.values.shape[1]
    identity = np.eye(entries)

    def assemble(diagonal: NDArray[Any], blocks: NDArray[Any]) -> NDArray[np.float64]:
        stacked = blocks.reshape(-1, blocks.shape[-1])
        return np.hstack([np.kron(identity, diagonal), -stacked[:, 1:], stacked[:, :1]])

    blocks = system.coupling_blocks(system.values / system.scale)
    scaled = assemble(system.rows(system.powers[:, :terms]), blocks)
    rotated = assemble(system.upper, system.rotation @ blocks)
    is_top = np.tile(np.arange(len(system.upper)) < terms, entries)
    top, split = rotated[is_top], terms * entries
    right = top[:, -1] - top[:, split:-1] @ system.solve_denominator()[1:]
    return Steps(
        coupled=scaled / np.tile(system.weights, 2 * entries)[:, None],
        scaled=scaled,
        rotated=rotated,
        reordered=np.vstack([top, rotated[~is_top]]),
        denominator_system=rotated[~is_top, split:],
        numerator_system=np.column_stack([top[:, :split], right]),
    )


class _System:
    """The equations p_j(z_k) - f_j(z_k) q(z_k) = 0. Construction is Step 1."""

    def __init__(
        self,
        points: ArrayLike,
        values: ArrayLike,
        degree: int | None,
        digits: int | None,
        even: bool,
        real: bool,
    ) -> None:
        if digits is not None and not real:
            raise ValueError("`digits` needs `real=True`.")
        z, self.values = as_numbers(points, digits), as_numbers(values, digits)
        if z.ndim != 1 or self.values.ndim != 2 or not 0 < len(z) == len(self.values):
            raise ValueError(
                "`points` and `values` must have shapes (P,) and (P, M); "
                f"got {z.shape} and {self.values.shape}."
            )
        equations = len(z) * (2 if real else 1)
        self.degree = equations // 4 if degree is None else degree
        if not 0 <= self.degree < equations:
            raise ValueError(
                f"`denominator_degree` must lie between 0 and {equations - 1}; got {degree}."
            )
        self.real, self.digits, self.terms = real, digits, equations - self.degree

        sizes = np.zeros(len(z))
        for block in self._blocks():
            sizes = np.maximum(sizes, np.abs(self.values[:, block]).astype(float).max(axis=1))
        if not np.isfinite(sizes).all():
            raise ValueError(f"`values` is not finite at point {np.argmin(np.isfinite(sizes))}.")
        self.scale = 2.0 ** int(np.clip(np.frexp(sizes.max())[1], -1000, 1000))
        sizes = sizes / self.scale if sizes.any() else np.ones(len(z))
        self.weights = 1 / np.maximum(sizes, _SMALLEST_ROW * np.median(sizes[sizes > 0]))

        factors = np.repeat((z * z if even else z)[:, None], max(self.terms, self.degree + 1), 1)
        factors[:, 0] = as_numbers(self.weights, digits)
        self.powers = np.cumprod(factors, axis=1)
        self.rotation, self.upper = full_qr(self.rows(self.powers[:, : self.terms]))

    def rows(self, array: NDArray[Any]) -> NDArray[Any]:
        """Turn one row per point into one row per equation."""
        if not self.real:
            return array
        if array.dtype != object:
            return np.concatenate([array.real, array.imag], axis=-2)
        return np.concatenate(np.frompyfunc(lambda v: (v.real, v.imag), 1, 2)(array), axis=-2)

    def coupling_blocks(self, values: NDArray[Any]) -> NDArray[Any]:
        """Return f_j z^l for l = 0, ..., n with scaled rows, as (entries, K, n + 1)."""
        return self.rows(values.T[:, :, None] * self.powers[:, : self.degree + 1])

    def solve_denominator(self) -> NDArray[Any]:
        """Steps 2 to 4."""
        one = as_numbers([1.0], self.digits)
        values = self._few_entries()
        if self.degree == 0 or not np.any(values != 0):
            return one
        coupling = self.coupling_blocks(values)
        bottom = (self.rotation[self.terms :] @ coupling).reshape(-1, self.degree + 1)
        # If f has fewer than n poles, the system is singular. A ridge as small as the rounding
        # of its entries settles that, where a rank cut-off would cost digits.
        bits = 53 if self.digits is None else gmpy2.get_context().precision
        size = np.linalg.norm(np.abs(coupling[..., 0]).astype(float)) / len(self.upper) ** 0.5
        ridge = np.eye(self.degree, self.degree + 1) * (size * (2 * one) ** -bits)
        reduced = triangle(np.vstack([np.roll(bottom, -1, axis=1), ridge]))[: self.degree]
        return np.concatenate([one, back_substitute(reduced[:, :-1], -reduced[:, -1])])

    def solve_numerators(self, denominator: NDArray[Any]) -> NDArray[Any]:
        """Step 5, a block of entries at a time."""
        weighted = (self.powers[:, : len(denominator)] @ denominator)[:, None]
        dtype = np.result_type(self.upper, self.rows(self.values[:, :0]))
        numerators = np.empty((self.terms, self.values.shape[1]), dtype)
        for block in self._blocks():
            right = self.rows(self.values[:, block] * (1 / self.scale) * weighted)
            numerators[:, block] = back_substitute(
                self.upper[: self.terms], self.rotation[: self.terms] @ right
            )
        return numerators

    def _few_entries(self) -> NDArray[Any]:
        """Return at most K combinations of the entries that give the same denominator.

        An orthogonal mixing of the entries leaves Step 4's least-squares problem unchanged,
        so a running QR shrinks it from M blocks to K.
        """
        count = len(self.values)
        if self.values.shape[1] <= len(self.upper):
            return self.values * (1 / self.scale)
        kept = self.rows(self.values[:, :0]).T
        for block in self._blocks():
            fresh = self.rows(self.values[:, block] * (1 / self.scale)).T
            kept = triangle(np.vstack([kept, fresh]))
        return kept.T[:count] + 1j * kept.T[count:] if self.real else kept.T

    def _blocks(self) -> Iterator[slice]:
        for start in range(0, self.values.shape[1], _ENTRIES_PER_BLOCK):
            yield slice(start, start + _ENTRIES_PER_BLOCK)
