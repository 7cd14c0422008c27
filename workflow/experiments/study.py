"""The method comparison on a user's nodes."""

import warnings
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

import rbfra
from rbfra.kernels import get_kernel
from workflow.core.schema import Close, Envelope, Exact, Ignored, produces
from workflow.experiments.algorithm import SAME_POLE, folded
from workflow.experiments.common import Array, relative_error
from workflow.experiments.disk import interpolation_problem, squared_distances
from workflow.experiments.reliability import truth
from workflow.experiments.reliability.problems import Problem, smooth_data
from workflow.study.node_file import read_node_file

METHODS: dict[str, Any] = {
    "direct": rbfra.Direct(),
    "direct-dd": rbfra.Direct(digits=32),
    "ra": rbfra.RA(),
    "ra-dd": rbfra.RA(digits=32),
    "cp": rbfra.CP(),
    "qr": "qr",
    "ga": "ga",
    "auto": "auto",
}
_MAX_POINTS = 48
_FLATTEST = 0.01  # epsilon times the diameter
_SURFACE_REACH = 1.5  # in contour radii


@dataclass(frozen=True)
class _Case:
    nodes: Array
    data: Array
    points: Array
    kernel: str
    reading: str
    own_values: bool

    def interpolant(self, epsilon: Any, method: Any) -> rbfra.RBFInterpolator:
        return rbfra.RBFInterpolator(
            self.nodes, self.data, kernel=self.kernel, epsilon=epsilon, degree=-1, method=method
        )


def _load(request: dict[str, Any]) -> _Case:
    read = read_node_file(Path(request["path"]), request["values"], request["columns"])
    nodes = read.nodes
    stand_in = smooth_data((nodes - nodes.mean(axis=0)) / (pdist(nodes).max() / 2))
    data = stand_in if read.values is None else read.values
    # Each point lies among three neighbours, and so within the nodes' hull in any dimension.
    chosen = np.linspace(0, len(nodes) - 1, min(len(nodes), _MAX_POINTS)).astype(int)
    triples = nodes[KDTree(nodes).query(nodes[chosen], 3)[1]]
    points = triples[:, 0] + 0.37 * (triples[:, 1] - triples[:, 0])
    points += 0.21 * (triples[:, 2] - triples[:, 0])
    return _Case(nodes, data, points, request["kernel"], read.reading, read.values is not None)


def _messages(caught: list[warnings.WarningMessage]) -> str:
    ours = (rbfra.AccuracyWarning, rbfra.OvershootWarning)
    return " ".join(dict.fromkeys(str(w.message) for w in caught if issubclass(w.category, ours)))


@produces(
    "How the file was read, and the epsilon of least leave-one-out error.",
    keys={"kernel": str},
    values={
        "reading": Exact(str),
        "own_values": Exact(bool),
        "epsilon": Close(),
        "radius": Close(),
        "warnings": Ignored(str),
    },
)
def choice(request: dict[str, Any]) -> pd.DataFrame:
    case = _load(request)
    with warnings.catch_warnings(record=True, action="always") as caught:
        interpolant = case.interpolant("auto", "auto")
        interpolant(case.points)
    problem = interpolation_problem(case.nodes, case.data, case.points, case.kernel)
    with np.errstate(all="ignore"):
        radius = np.ldexp(rbfra.RA().radii(problem), -problem.exponent)[0]
    row = {"kernel": case.kernel, "reading": case.reading, "own_values": case.own_values}
    found = {"epsilon": interpolant.epsilon, "radius": radius, "warnings": _messages(caught)}
    return pd.DataFrame([row | found])


@produces(
    "Each method's relative max-norm error against the exact interpolant. NaN is no answer.",
    keys={"method": str, "epsilon": float},
    values={"error": Envelope(along="epsilon"), "note": Ignored(str)},
)
def accuracy(request: dict[str, Any], choice: pd.DataFrame, count: int) -> pd.DataFrame:
    case = _load(request)
    spacing = KDTree(case.nodes).query(case.nodes, 2)[0][:, 1].mean()
    diameter = pdist(case.nodes).max()
    peaked = min(1 / spacing, len(case.nodes) / diameter)
    epsilons = np.union1d(np.geomspace(_FLATTEST / diameter, peaked, count), choice.epsilon)
    exact_problem = Problem(
        task="interpolation",
        kernel=case.kernel,
        epsilon=0.0,
        degree=-1,
        nodes=case.nodes,
        points=case.points,
        data=case.data,
    )
    exact = np.array([truth.solve(exact_problem, epsilon) for epsilon in epsilons])
    frames = []
    for name, method in METHODS.items():
        values, notes = zip(*_answers(case, method, epsilons), strict=True)
        errors = relative_error(np.array(values), exact)
        columns = {"method": name, "epsilon": epsilons, "error": errors, "note": notes}
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames, ignore_index=True)


def _answers(case: _Case, method: Any, epsilons: Array) -> list[tuple[Array, str]]:
    """The values at each epsilon, or NaN and the reason that the method gave for refusing."""
    try:
        # Methods are run past their limits on purpose, and their errors are measured.
        with warnings.catch_warnings(action="ignore"):
            sweep = case.interpolant(epsilons[-1], method).sweep(case.points, epsilons)
        return [(values, "") for values in sweep]
    except (ValueError, np.linalg.LinAlgError) as error:
        if len(epsilons) == 1:
            return [(np.full(len(case.points), np.nan), str(error))]
    halves = np.array_split(epsilons, 2)
    return [answer for half in halves for answer in _answers(case, method, half)]


@produces(
    "log10 cond A(ε) over the first quadrant, in double precision.",
    keys={"real": float, "imag": float},
    values={"log_condition": Ignored()},
)
def condition(request: dict[str, Any], choice: pd.DataFrame, grid: int) -> pd.DataFrame:
    case = _load(request)
    squares, profile = squared_distances(case.nodes, case.nodes), get_kernel(case.kernel).profile
    axis = np.linspace(0, _SURFACE_REACH * choice.radius.iloc[0], grid)
    real, imag = (part.ravel() for part in np.meshgrid(axis, axis))
    with np.errstate(all="ignore"):
        # The 1-norm takes an inverse rather than an SVD, and a singular matrix gives infinity.
        heights = [np.linalg.cond(profile(e**2 * squares), 1).real for e in real + 1j * imag]
    heights = np.log10(np.nan_to_num(heights, nan=np.inf, posinf=np.inf))
    return pd.DataFrame({"real": real, "imag": imag, "log_condition": heights})


@produces(
    "First-quadrant zeros of RA's denominator. Those that a second contour confirms are poles.",
    keys={"index": int},
    values={"real": Ignored(), "imag": Ignored(), "confirmed": Ignored(bool)},
)
def poles(request: dict[str, Any], choice: pd.DataFrame) -> pd.DataFrame:
    case = _load(request)
    zeros = partial(_denominator_zeros, case)
    first, second = zeros(choice.radius.iloc[0]), zeros(0.9 * choice.radius.iloc[0])
    gaps = np.abs(first[:, None] - second).min(axis=1, initial=np.inf)
    confirmed = gaps <= SAME_POLE * np.abs(first)
    found = {"real": first.real, "imag": first.imag, "confirmed": confirmed}
    # A table needs a row, so a constant denominator is recorded as one zero at infinity.
    none = {"real": [np.inf], "imag": [0.0], "confirmed": [False]}
    return pd.DataFrame(found if len(first) else none).reset_index()


def _denominator_zeros(case: _Case, radius: float) -> Any:
    method = rbfra.RA(radius=radius, digits=32)
    problem = interpolation_problem(case.nodes, case.data, case.points, case.kernel)
    with np.errstate(all="ignore"):
        samples = method.contour_samples(problem, method.radii(problem))[0]
        if not np.isfinite(samples).all():
            return np.empty(0, complex)
        return folded(radius * method.fit(samples).poles())
