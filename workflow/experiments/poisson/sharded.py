"""Figure 14b: the system's rows in shards, the solves in groups, and their table."""

import json
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import csr_array, vstack

import rbfra
from workflow.config.poisson import PoissonSettings, ShellSettings
from workflow.core.progress import counted
from workflow.core.schema import Exact, produces
from workflow.experiments.poisson.system import SOLVE_COLUMNS, System, assemble, solve


def _epsilons(settings: PoissonSettings) -> dict[str, list[float]]:
    return {"ra": settings.epsilons, "direct": settings.direct_epsilons}


def poisson_shard(
    settings: PoissonSettings,
    shell: ShellSettings,
    nodes: Path,
    shard: str,
    threads: int,
    output: Path,
) -> None:
    """One range of rows, for every method and epsilon. They all share one sparsity pattern."""
    interior = shell.interior
    first, last = (interior * (int(shard) + end) // settings.shards for end in (0, 1))
    points = np.load(nodes)
    arrays: dict[str, Any] = {}
    for method, epsilons in _epsilons(settings).items():
        with warnings.catch_warnings():
            if method == "direct":  # driven past its limit on purpose
                warnings.simplefilter("ignore", rbfra.AccuracyWarning)
            systems = list(
                assemble(
                    points,
                    interior,
                    slice(first, last),
                    settings.stencil,
                    method,
                    epsilons,
                    threads,
                )
            )
        for epsilon, (matrix, right_side) in zip(epsilons, systems, strict=True):
            arrays |= {
                "columns": matrix.indices.astype(np.int32),
                "starts": matrix.indptr.astype(np.int32),
                f"weights {method} {epsilon}": matrix.data,
                f"right side {method} {epsilon}": right_side,
            }
    np.savez(output, allow_pickle=False, **arrays)


def read_system(shards: Sequence[Path], interior: int, method: str, epsilon: float) -> System:
    blocks, right_sides = [], []
    for path in shards:
        with np.load(path) as shard:
            right_sides.append(shard[f"right side {method} {epsilon}"])
            stored = shard[f"weights {method} {epsilon}"], shard["columns"], shard["starts"]
            blocks.append(csr_array(stored, shape=(len(right_sides[-1]), interior)))
    return System(vstack(blocks, format="csr"), np.concatenate(right_sides))


def poisson_solves(
    settings: PoissonSettings, shell: ShellSettings, nodes: Path, shards: list[Path], group: str
) -> str:
    """This job's share of the solves, as JSON."""
    points, interior = np.load(nodes), shell.interior
    cases = [(name, value) for name, values in _epsilons(settings).items() for value in values]
    rows = [
        {"method": method, "epsilon": epsilon, "nodes": len(points), "interior": interior}
        | solve(read_system(shards, interior, method, epsilon), points, settings)
        for method, epsilon in counted(cases[int(group) :: settings.solve_jobs], "solves")
    ]
    return json.dumps(rows)


@produces(
    "Relative two-norm error of the Poisson solution, and the solver's work, by epsilon.",
    keys={"method": str, "epsilon": float},
    values={"nodes": Exact(int), "interior": Exact(int), **SOLVE_COLUMNS},
)
def poisson_error(groups: list[Path]) -> pd.DataFrame:
    rows = [row for path in groups for row in json.loads(path.read_text())]
    return pd.DataFrame(rows).sort_values(["method", "epsilon"], ignore_index=True)
