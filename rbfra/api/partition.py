"""Partition of unity: flat interpolants on overlapping balls, blended smoothly."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from rbfra._types import Array
from rbfra.api import checks
from rbfra.api.coincidence import check_apart
from rbfra.api.interpolant import Interpolant, value_range
from rbfra.arithmetic.settings import with_own_settings
from rbfra.jobs.cover import Cover
from rbfra.jobs.memory import check_fits
from rbfra.jobs.patches import Patches, nearby_pieces
from rbfra.jobs.precise_blend import precise_blend
from rbfra.jobs.remedies import Remedies
from rbfra.jobs.tally import Tally
from rbfra.methods.auto import Auto
from rbfra.methods.method import Cause, Method, get_method

_DEFAULT_SIZES = {1: 10, 2: 40, 3: 70}
_TIGHTEST_TOL = 1e-15
# Of summing the weights, dividing by the sum, and summing the patches.
_BLEND_ROUNDING = 2.0**-49


class PartitionOfUnityInterpolator(Interpolant):
    """s(x) = Σ wⱼ(x) sⱼ(x), where sⱼ interpolates the nodes in ball j (Wendland 2002).

    Each ball is centred on a node and holds `patch_size` nodes, so the cover follows their
    density. The weights are Wendland's C² function, scaled to sum to 1. A point outside every
    ball takes the value of the nearest. Time and memory grow linearly; the patches are solved
    as they are needed, on every call.

    Parameters
    ----------
    y, d : array_like
        Nodes (N, dimension) and the values (N, ...) there.
    patch_size : int, optional
        Nodes in each ball: 10, 40 and 70 in one to three dimensions, and 100 beyond.
    kernel, epsilon, degree, method, tol
        As for `RBFInterpolator`; `epsilon` must be a number.
    """

    @with_own_settings
    def __init__(
        self,
        y: ArrayLike,
        d: ArrayLike,
        *,
        patch_size: int | None = None,
        kernel: str = "gaussian",
        epsilon: float,
        degree: int | None = None,
        method: str | Method = "auto",
        tol: float = 1e-10,
    ) -> None:
        super().__init__(y, d, kernel, method, tol)
        self.epsilon = checks.one_epsilon(epsilon)
        count, dimension = self.y.shape
        if count < 2:
            raise ValueError("`y` must hold at least two points.")
        size = _DEFAULT_SIZES.get(dimension, 100) if patch_size is None else patch_size
        self.patch_size = min(checks.whole_number("patch_size", size, 2), count)
        self.degree = checks.polynomial_degree(
            degree,
            dimension,
            self.patch_size,
            "`y`" if self.patch_size == count else "`patch_size`",
        )
        self._remedies = Remedies("a smaller `patch_size`", coincidence=check_apart("y", self.y))
        check_fits(self.patch_size, self._remedies)
        # A patch is judged against its own values, which can exceed the blend's.
        local_method = get_method(method, max(self.tol / 4, _TIGHTEST_TOL))
        self._patches = Patches(
            self.y, self.d, self._kernel, self.degree, local_method, self._remedies
        )
        self._cover = Cover(self.y, self.patch_size)

    def _data_range(self) -> tuple[Any, Any]:
        return value_range(self.d, self.degree)

    def _fill(self, values: Array, points: Array, epsilons: Array) -> Tally:
        tally, peaks = self._blend(self._patches, values, points, epsilons)
        if (missed := self._cancelled(tally, values)).any():
            share = np.nanmin((np.abs(values).max(axis=1) / peaks)[missed])
            if (needed := self.tol / 4 * share) >= _TIGHTEST_TOL:
                tighter = replace(self._patches, method=Auto(needed))
                tally, _ = self._blend(tighter, values, points, epsilons)
                missed = self._cancelled(tally, values)
        for at in np.flatnonzero(missed).tolist():
            floors = np.exp2(tally.yardsticks(np.zeros(values.shape[2])))
            found = precise_blend(
                self._patches, self._cover, points, epsilons[at], floors, self.tol
            )
            # Just above a tiny ε, values can seem settled. The first blend was checked for that.
            if (
                found is None
                or (
                    np.abs(found.values - values[at]) > (self.tol + 1e-13) * peaks[at] + floors
                ).any()
            ):
                tally.causes[at] = Cause.WORK
                continue
            values[at] = found.values
            tally.overrule(at, found.error, found.digits)
            if found.error > self.tol:
                tally.causes[at] = Cause.UNDERFLOW
        return tally

    def _cancelled(self, tally: Tally, values: Array) -> Array:
        """For each ε, whether the blend misses `tol` although all its patches met theirs."""
        sizes = np.maximum(values.max(axis=1), -values.min(axis=1))
        return (tally.errors(sizes) > self.tol) & (tally.causes == Cause.NONE)

    def _blend(
        self, patches: Patches, values: Array, points: Array, epsilons: Array
    ) -> tuple[Tally, Array]:
        """Fill `values`. Also returns the patches' largest values (E, columns)."""
        tally = Tally(len(epsilons), values.shape[2])
        peaks, rounding = np.zeros((2, len(epsilons), values.shape[2]))
        for piece in nearby_pieces(points):
            owners, at, weights, errors = self._cover.weights(points[piece])
            local = patches.evaluate(
                self._cover.members, owners, points[piece[at]], epsilons, tally
            )
            peaks = np.maximum(peaks, np.abs(local).max(axis=1))
            pairs = np.arange(len(at))
            add_up = csr_array((np.ones(len(at)), (at, pairs)), shape=(len(piece), len(at)))
            for index, patch_values in enumerate(local):
                terms = weights[:, None] * patch_values
                values[index, piece] = blend = add_up @ terms
                # The weights sum to 1, so their errors act only on the patches' differences.
                slips = errors[:, None] * np.abs(patch_values - blend[at])
                slips += _BLEND_ROUNDING * np.abs(terms)
                rounding[index] = np.maximum(rounding[index], (add_up @ slips).max(axis=0))
        tally.add_blending(rounding)
        return tally, peaks
