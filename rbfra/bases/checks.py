"""Warnings for the two ways in which a stable basis can still give a poor answer."""

from math import factorial

import numpy as np

from rbfra.bases.moments import Moments
from rbfra.bases.series import Array
from rbfra.exceptions import AccuracyWarning, warn
from rbfra.kernels import get_kernel
from rbfra.problems.exact_ranks import degree_counts
from rbfra.problems.interpolation import values_problem

TOLERANCE = 1e-8


def is_fragile(moments: Moments, epsilon: float) -> bool:
    """Whether cancellation could cost half the digits: high degree, thin clouds, large epsilon."""
    return moments.least_moment < 1e-6 or epsilon > 2


def compare(name: str, values: Array, repeated: Array) -> None:
    """Warn unless two runs with different rounding agree. Axis 1 holds the entries of a result."""
    sizes = np.abs(values).max(axis=1, initial=np.finfo(float).tiny)
    gap = np.max(np.abs(values - repeated).max(axis=1, initial=0) / sizes, initial=0)
    if not gap <= TOLERANCE:
        warn(
            f"{name} is accurate only to about {gap:.0e} here: its basis loses digits on many "
            'nodes, on thin clouds of nodes and at large epsilon; use method="auto"',
            AccuracyWarning,
        )


def check_degeneracy(name: str, nodes: Array, moments: Moments, epsilon: float) -> None:
    """Warn if the answer depends on rounding errors that lift the nodes off a degenerate set."""
    deficit = moments.degree - moments.vanishing_degree
    if deficit <= 0:
        return
    # Such an error stands in for a term `deficit` degrees higher. The 4 allows for cancellation.
    weight = 4.0**deficit * factorial(moments.degree) / factorial(moments.vanishing_degree)
    if moments.resolution * weight <= TOLERANCE * (2 * epsilon**2) ** deficit:
        return
    below = moments.degrees[moments.degrees < moments.degree]
    if _exact_pivot_degrees(nodes, moments.degree - 1) != below.tolist():
        warn(
            f"the nodes lie on a lattice, curve or surface only up to rounding. {name} takes them "
            "to lie on it exactly, which at this epsilon may differ from the result for the "
            'coordinates as given; method="auto" computes that one',
            AccuracyWarning,
        )


def _exact_pivot_degrees(nodes: Array, degree: int) -> list[int]:
    """The degrees of the Vandermonde matrix's independent columns, for the nodes as given."""
    problem = values_problem(nodes[None], nodes[None], get_kernel("gaussian"), -1)
    counts = degree_counts(problem, degree)[0]
    return np.repeat(np.arange(len(counts)), counts).tolist()
