"""The complex ε-plane of one system: all the nodes, or the first stencil of the sample."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import lapack

import rbfra
from rbfra.kernels import get_kernel
from rbfra.problems.problem import Problem
from workflow.core.schema import Ignored, produces
from workflow.study.case import Case, Request, load
from workflow.toolkit.library_calls import interpolation_problem
from workflow.toolkit.node_sets import squared_distances
from workflow.toolkit.poles import SAME_POLE, folded

_SURFACE_REACH = 1.5  # in contour radii
_FULL_GRID_UP_TO = 200  # nodes


def _system(case: Case) -> Case:
    return case.distinct.one_system(case.distinct.drawn(1)[0])


def _problem(case: Case, kernel: str) -> Problem:
    system = _system(case)
    return interpolation_problem(system.nodes, system.data, system.points, kernel)


def contour_radius(case: Case, kernel: str) -> float:
    problem = _problem(case, kernel)
    with np.errstate(all="ignore"):
        return float(np.ldexp(rbfra.RA().radii(problem), -problem.exponent)[0])


def _log_condition(matrix: Any) -> float:
    """LAPACK's estimate in the 1-norm, which takes no inverse."""
    if not np.isfinite(norm := np.abs(matrix).sum(axis=0).max()):
        return np.inf
    return float(-np.log10(lapack.zgecon(lapack.zgetrf(matrix.T, overwrite_a=True)[0], norm)[0]))


@produces(
    "log10 cond A(ε) over the first quadrant, in double precision.",
    keys={"real": float, "imag": float},
    values={"log_condition": Ignored()},
)
def condition(
    request: Request, choice: pd.DataFrame, grid: int, parsed: Path | None = None
) -> pd.DataFrame:
    nodes = _system(load(request, parsed)).nodes
    squares, profile = squared_distances(nodes, nodes), get_kernel(choice.kernel[0]).profile
    side = max(grid * _FULL_GRID_UP_TO // max(len(nodes), _FULL_GRID_UP_TO), 5)
    axis = np.linspace(0, _SURFACE_REACH * choice.radius.iloc[0], side)
    real, imag = (part.ravel() for part in np.meshgrid(axis, axis))
    with np.errstate(all="ignore"):
        found = [_log_condition(profile(e**2 * squares)) for e in real + 1j * imag]
    heights = np.nan_to_num(found, nan=np.inf, posinf=np.inf)
    return pd.DataFrame({"real": real, "imag": imag, "log_condition": heights})


@produces(
    "First-quadrant zeros of RA's denominator. Those that a second contour confirms are poles.",
    keys={"index": int},
    values={"real": Ignored(), "imag": Ignored(), "confirmed": Ignored(bool)},
)
def poles(request: Request, choice: pd.DataFrame, parsed: Path | None = None) -> pd.DataFrame:
    zeros = partial(_denominator_zeros, _problem(load(request, parsed), choice.kernel[0]))
    first, second = zeros(choice.radius.iloc[0]), zeros(0.9 * choice.radius.iloc[0])
    gaps = np.abs(first[:, None] - second).min(axis=1, initial=np.inf)
    confirmed = gaps <= SAME_POLE * np.abs(first)
    found = {"real": first.real, "imag": first.imag, "confirmed": confirmed}
    # A table needs a row, so a constant denominator is recorded as one zero at infinity.
    none = {"real": [np.inf], "imag": [0.0], "confirmed": [False]}
    return pd.DataFrame(found if len(first) else none).reset_index()


def _denominator_zeros(problem: Problem, radius: float) -> Any:
    method = rbfra.RA(radius=radius, digits=32)
    with np.errstate(all="ignore"):
        samples = method.contour_samples(problem, method.radii(problem))[0]
        if not np.isfinite(samples).all():
            return np.empty(0, complex)
        return folded(radius * method.fit(samples).poles())
