"""What the nodes' layout alone says: the worst stencils, and whether they lie on a surface."""

import warnings
from itertools import combinations_with_replacement
from pathlib import Path

import numpy as np
import pandas as pd

import rbfra
from workflow.core.schema import Close, Exact, Ignored, produces
from workflow.study.case import Case, Request, load

# Weights alone are cheap, so this survey takes more stencils than the comparison of methods.
_TIMES_THE_SAMPLE = 20
_CLOSEST = 5
# Over a stencil's radius, how far its nodes may be from a quadric that they count as lying on.
_THIN = 0.02


def lies_on_a_surface(case: Case) -> bool:
    """Whether most neighbourhoods are graphs of a quadratic over their other directions."""
    count, dimension = case.nodes.shape
    size = dimension * (dimension + 1) + 3
    if dimension == 1 or size > min(count, 200):
        return False
    residuals = []
    for nodes in case.nodes[case.nearest(case.nodes[case.drawn(100)], size)]:
        offsets = nodes - nodes.mean(axis=0)
        *along, height = (
            np.linalg.svd(offsets, full_matrices=False)[2] @ offsets.T / np.abs(offsets).max()
        )
        factors = combinations_with_replacement([np.ones(size), *along], 2)
        basis = np.transpose([first * second for first, second in factors])
        residuals.append(np.std(height - basis @ np.linalg.lstsq(basis, height)[0]))
    return bool(np.median(residuals) < _THIN)


@produces(
    "Sampled stencils at the recommended ε, worst first. `amplification` is the sum of the exact "
    "Laplacian weights' sizes times the squared radius, and `separation` the distance to the "
    "nearest node over that radius. Nodes are numbered from 1; x, y and z are their first "
    "coordinates.",
    keys={"node": int},
    values={
        **{name: Close() for name in ("x", "y", "z", "amplification", "separation")},
        "direct_error": Ignored(),
        "drawn": Exact(bool),
    },
)
def stencils(request: Request, choice: pd.DataFrame, parsed: Path | None = None) -> pd.DataFrame:
    whole = load(request, parsed)
    case = whole.distinct
    drawn = case.drawn(_TIMES_THE_SAMPLE * case.sample)
    # A sample would miss the few nodes that crowd a neighbour.
    in_order = case.tree.indices
    gaps = case.tree.query(case.nodes[in_order], [2, min(6, len(in_order))])[0]
    centers = np.union1d(drawn, in_order[np.argsort(gaps[:, 0] / gaps[:, 1])[: 2 * _CLOSEST]])
    distances, members = case.tree.query(case.nodes[centers], case.size)
    arguments = case.nodes[centers], case.nodes[members], "laplacian"
    options = {"kernel": choice.kernel[0], "epsilon": choice.epsilon[0]}
    with warnings.catch_warnings(action="ignore"):
        exact, direct = (
            rbfra.fd_weights(*arguments, method=m, **options) for m in ("auto", "direct")
        )
    padded = np.pad(case.nodes[centers], ((0, 0), (0, 2)), constant_values=np.nan)
    table = pd.DataFrame(padded[:, :3], columns=list("xyz")).assign(
        node=np.unique(whole.first_rows)[centers] + 1,
        amplification=np.abs(exact).sum(axis=1) * distances[:, -1] ** 2,
        separation=distances[:, 1] / distances[:, -1],
        direct_error=np.abs(direct - exact).max(axis=1) / np.abs(exact).max(axis=1),
        drawn=np.isin(centers, drawn),
    )
    return table.sort_values("amplification", ascending=False, ignore_index=True)
