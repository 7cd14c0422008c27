"""The two examples of the paper's appendix, through the public API."""

from itertools import product

import numpy as np
import pandas as pd

import rbfra
from workflow.core.schema import Close, Envelope, produces
from workflow.experiments.common import Array, halton, target

# K = 64 and n = K/4, on the radius that the paper's rules give.
METHOD = rbfra.RA(samples=64, engine="lapack")
# By the number of steps from the centre: itself, a face, an edge. Then the implicit weight.
CLASSICAL_WEIGHTS, CLASSICAL_IMPLICIT_WEIGHT = np.array([-8, 2 / 3, 1 / 3]), -1 / 6


def scrambled_halton(count: int) -> Array:
    """Planar Halton points with MATLAB's RR2 scramble, which swaps base 3's digits 1 and 2."""
    points, places = halton(count, 2), 3 ** np.arange(12)
    digits = np.arange(count)[:, None] // places % 3
    points[:, 1] = (-digits % 3) @ (1 / (3 * places))
    return points


@produces(
    "Appendix example 1: the largest error of the Gaussian interpolant on 60 Halton nodes.",
    keys={"epsilon": float},
    values={"error": Close(rtol=0.01)},
)
def interpolation() -> pd.DataFrame:
    nodes, points = 2 * halton(60, 2) - 1, 1.5 * scrambled_halton(120) - 0.75
    epsilons = np.linspace(0, 1, 101)
    interpolant = rbfra.RBFInterpolator(
        nodes, target(nodes), kernel="gaussian", epsilon=0.0, degree=-1, method=METHOD
    )
    errors = np.abs(interpolant.sweep(points, epsilons) - target(points)).max(axis=1)
    return pd.DataFrame({"epsilon": epsilons, "error": errors})


@produces(
    "Appendix example 2: relative two-norm distance from the classical 19-point weights.",
    keys={"epsilon": float},
    values={"distance": Envelope(floor=1e-12, ceiling=10)},
)
def weights() -> pd.DataFrame:
    cube = np.array(list(product((-1.0, 0.0, 1.0), repeat=3)))
    steps = np.count_nonzero(cube, axis=1)
    nodes, faces = cube[steps < 3], cube[steps == 1]
    classical = np.r_[CLASSICAL_WEIGHTS[steps[steps < 3]], [CLASSICAL_IMPLICIT_WEIGHT] * len(faces)]
    epsilons = np.linspace(0, 0.18, 10)
    found = rbfra.hfd_weights(
        np.zeros(3), nodes, faces, "laplacian", kernel="iq", epsilon=epsilons, method=METHOD
    )
    distances = np.linalg.norm(np.hstack(found) - classical, axis=1) / np.linalg.norm(classical)
    return pd.DataFrame({"epsilon": epsilons, "distance": distances})
