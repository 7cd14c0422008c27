"""Figures 13 and 14a: the shell cut open, one of its stencils, and that stencil's weights."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import rbfra
from workflow.config.poisson import Settings
from workflow.core.schema import Close, Envelope, Exact, produces
from workflow.experiments.poisson.shell import INNER_RADIUS, OUTER_RADIUS, Floats, spacing
from workflow.experiments.poisson.system import weight_options

_MID_RADIUS = (INNER_RADIUS + OUTER_RADIUS) / 2
# The weights are even in epsilon, so here they equal their flat limit to double precision.
_NEARLY_FLAT = 1e-8


def shown_stencil(nodes: Floats, size: int) -> Floats:
    """A stencil halfway through the shell, in the floor of the cut, nearest nodes first."""
    spot = _MID_RADIUS * np.array([1, 1, 0]) / np.sqrt(2)
    below = nodes[nodes[:, 2] < 0]
    center = below[np.argmin(np.linalg.norm(below - spot, axis=1))]
    return nodes[np.argsort(np.linalg.norm(nodes - center, axis=1))[:size]]


@produces(
    "The nodes that can be seen when an octant is cut from the shell, and one stencil.",
    keys={"part": str, "index": int},
    values={axis: Close(atol=2e-3) for axis in "xyz"} | {"spacing": Close(), "nodes": Exact(int)},
)
def cutaway(settings: Settings, nodes: Path, interior: int) -> pd.DataFrame:
    points = np.load(nodes)
    inside, walls = points[:interior], points[interior:]
    step = spacing(len(inside), len(walls))
    outer = np.linalg.norm(walls, axis=1) > _MID_RADIUS
    depth = -inside.min(axis=1)
    center, implicit, explicit = np.split(
        shown_stencil(points, settings.stencil.size), [1, 1 + settings.stencil.implicit_size]
    )
    # Three decimals are finer than a pixel, and keep the committed table small.
    parts = {
        "outer": walls[outer & (walls.min(axis=1) < 0) & (walls.sum(axis=1) > 0)].round(3),
        "inner": walls[~outer & (walls.min(axis=1) > -step)].round(3),
        "interior": inside[(depth > 0) & (depth < 1.2 * step)].round(3),
        "center": center,
        "implicit": implicit,
        "explicit": explicit,
    }
    frames = [
        pd.DataFrame(part, columns=list("xyz")).reset_index().assign(part=name)
        for name, part in parts.items()
    ]
    return pd.concat(frames, ignore_index=True).assign(spacing=step, nodes=len(points))


@produces(
    "Relative two-norm error of one stencil's HFD weights against multiprecision.",
    keys={"method": str, "epsilon": float},
    values={"error": Envelope(along="epsilon", floor=1e-10, noisy={"method": ["direct"]})},
)
def weight_errors(settings: Settings, nodes: Path) -> pd.DataFrame:
    stencil = shown_stencil(np.load(nodes), settings.stencil.size)
    implicit = stencil[1 : 1 + settings.stencil.implicit_size]
    epsilons = np.array(settings.weight_epsilons, float)

    def weights(epsilon: Floats, name: str, **changes: Any) -> Floats:
        options = weight_options(settings.stencil, name) | changes
        parts = rbfra.hfd_weights(
            stencil[0], stencil, implicit, "laplacian", epsilon=epsilon, **options
        )
        return np.concatenate(parts, axis=-1)

    reference = rbfra.Direct(digits=settings.reference_digits)
    exact = weights(np.maximum(epsilons, _NEARLY_FLAT), "direct", method=reference)
    frames = []
    for method in ("ra", "direct"):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", rbfra.AccuracyWarning)  # the error is measured here
            computed = weights(epsilons, method)
        error = np.linalg.norm(computed - exact, axis=1) / np.linalg.norm(exact, axis=1)
        frames.append(pd.DataFrame({"method": method, "epsilon": epsilons, "error": error}))
    return pd.concat(frames, ignore_index=True)
