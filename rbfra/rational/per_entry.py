"""Rational interpolation of each entry by itself: the baseline for a shared denominator."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rbfra.rational.approximant import Approximant
from rbfra.rational.shared import fit_shared


@dataclass(frozen=True, eq=False)
class PerEntryApproximant:
    """M scalar rational functions, each with its own denominator."""

    entries: tuple[Approximant, ...]

    def __call__(self, epsilons: ArrayLike) -> NDArray[Any]:
        """Evaluate at E points, giving shape (E, M)."""
        empty = np.empty((np.size(epsilons), 0))
        return np.hstack([empty, *(entry(epsilons) for entry in self.entries)])

    def poles(self) -> list[NDArray[np.complex128]]:
        """Return the poles in the ε-plane, one array for each entry."""
        return [entry.poles() for entry in self.entries]


def fit_per_entry(
    points: ArrayLike,
    values: ArrayLike,
    denominator_degree: int | None = None,
    *,
    digits: int | None = None,
) -> PerEntryApproximant:
    """Apply `fit_shared` to each column of `values` alone, which interpolates it."""
    values = np.asarray(values)
    if values.ndim != 2:
        raise ValueError(f"`values` must have shape (P, M); got {values.shape}.")
    return PerEntryApproximant(
        tuple(
            fit_shared(points, column[:, None], denominator_degree, digits=digits)
            for column in values.T
        )
    )
