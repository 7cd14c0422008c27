"""The discrete problem: its rows from the HFD weights, and its solution."""

import time
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

import rbfra
from workflow.config.poisson import PoissonSettings, Stencil
from workflow.core.schema import Close, Envelope, Exact, Ignored
from workflow.experiments.poisson.bicgstab import bicgstab
from workflow.experiments.poisson.ilu import ILU0
from workflow.experiments.poisson.shell import Floats
from workflow.experiments.poisson.solution import exact_laplacian, exact_solution

# Whether Direct's noise stops the solver is a matter of rounding, so `check` leaves it open.
_DIRECT = {"method": ["direct"]}
SOLVE_COLUMNS = {
    "error": Envelope(factor=2, skip=_DIRECT),
    "iterations": Close(rtol=0.2, atol=2, skip=_DIRECT),
    "residual": Envelope(floor=1e-10, skip=_DIRECT),
    "outcome": Exact(str, skip=_DIRECT),
    "seconds": Ignored(),
}


class System(NamedTuple):
    matrix: csr_array
    right_side: Floats


def weight_options(stencil: Stencil, method: str) -> dict[str, Any]:
    """The library's arguments for the paper's formula, which has no polynomial constraint."""
    chosen = rbfra.RA(samples=stencil.samples) if method == "ra" else rbfra.Direct()
    return {"kernel": stencil.kernel, "degree": -1, "method": chosen}


def assemble(
    nodes: Floats,
    interior: int,
    rows: slice,
    stencil: Stencil,
    method: str,
    epsilons: Sequence[float],
    workers: int = 1,
) -> Iterator[System]:
    """Some rows of the system for the interior values, at each epsilon.

    The formula g = D u + D_implicit g holds over all nodes. The boundary's u is zero, so those
    columns of D drop out; its g is not, so those of D_implicit stay.
    """
    explicit, implicit = rbfra.hfd_matrices(
        nodes[rows],
        nodes,
        stencil.size,
        stencil.implicit_size,
        "laplacian",
        epsilon=np.asarray(epsilons, float),
        workers=workers,
        **weight_options(stencil, method),
    )
    # A shard's rows reach few of the nodes.
    g, needed = np.zeros(len(nodes)), np.zeros(len(nodes), bool)
    needed[rows] = needed[implicit[0].indices] = True
    g[needed] = exact_laplacian(nodes[needed])
    for at in range(len(epsilons)):
        yield System(explicit[at][:, :interior], g[rows] - implicit[at] @ g)


def solve(system: System, nodes: Floats, settings: PoissonSettings) -> dict[str, Any]:
    """The `SOLVE_COLUMNS`. A solve that does not converge has no error."""
    start = time.perf_counter()
    result = bicgstab(*system, ILU0(system.matrix), settings.tolerance, settings.max_iterations)
    seconds = time.perf_counter() - start
    exact = exact_solution(nodes[: len(result.x)])
    error = float(np.linalg.norm(result.x - exact) / np.linalg.norm(exact))
    return {
        "error": error if result.outcome == "converged" else np.nan,
        "iterations": result.iterations,
        "residual": result.residual,
        "outcome": result.outcome,
        "seconds": seconds,
    }
