"""Poles in the complex ε-plane, which come in fours by symmetry."""

import numpy as np
from numpy.typing import NDArray

Complex = NDArray[np.complex128]


# A zero of a denominator within this relative distance of a true pole is that pole.
SAME_POLE = 0.01


def folded(poles: Complex) -> Complex:
    """One of each pair ±ε, moved into the first quadrant, nearest the origin first."""
    folded = np.abs(poles.real) + 1j * np.abs(poles.imag)
    return folded[np.argsort(np.abs(folded))][::2]


def near(points: Complex, others: Complex, tolerance: float) -> NDArray[np.bool_]:
    return np.abs(points[:, None] - others).min(axis=1, initial=np.inf) <= tolerance * np.abs(
        points
    )
