"""The page that reads advice off the benchmark's tables."""

import pandas as pd

from workflow.benchmark.polyharmonic.section import section
from workflow.core.markdown import markdown_table
from workflow.core.paper import fills_a_space
from workflow.core.tables import metadata
from workflow.toolkit.curves import span
from workflow.toolkit.labels import KERNEL_LABELS

ACCURATE, USABLE_ERROR = 1e-10, 1e-6
# Here "GA" would read as the method.
KERNELS = KERNEL_LABELS | {"gaussian": "Gaussian"}


def page_which_method(
    benchmark_work: pd.DataFrame,
    benchmark_maps: pd.DataFrame,
    benchmark_limits: pd.DataFrame,
    benchmark_surfaces: pd.DataFrame,
    polyharmonic: pd.DataFrame,
) -> dict[str, object]:
    settings = metadata(benchmark_work)["parameters"]
    case = (
        benchmark_work.kernel.map(KERNELS)
        + " "
        + benchmark_work.task
        + benchmark_work.dimension.map(", {}-D".format)
        + benchmark_work.nodes.map(", N = {}".format)
    )
    gaussian = benchmark_work.query("kernel == 'gaussian' and setting == 'default'")
    seconds = gaussian.pivot(index=["task", "dimension"], columns="solver", values="seconds")
    against_ga = seconds["ra"] / seconds["ga"]
    surface_errors = benchmark_surfaces.pivot_table("error", "solver", "geometry", "max")
    return {
        "benchmark_work": benchmark_work,
        "settings": settings,
        "accurate": ACCURATE,
        "usable": USABLE_ERROR,
        "splines": section(polyharmonic),
        "fastest": _fastest(benchmark_work.assign(case=case)),
        "against_ga": against_ga.groupby("task").agg(span, ".2g"),
        "largest": _largest(benchmark_limits),
        "complete_counts": _complete_counts(benchmark_limits),
        "surface_errors": surface_errors,
        "coverage": _coverage(benchmark_maps),
        "incidents": _incidents(
            pd.concat([benchmark_work, benchmark_maps, benchmark_limits, benchmark_surfaces])
        ),
        "limits": metadata(benchmark_limits)["parameters"]["limits"],
        "surfaces": metadata(benchmark_surfaces)["parameters"]["surfaces"],
    }


def _fastest(work: pd.DataFrame) -> str:
    rows = []
    for case, runs in work.groupby("case"):
        best = runs[runs.error < ACCURATE].sort_values("seconds").drop_duplicates("solver")
        cells = [
            f"{run.solver}{'' if run.setting == 'default' else f' ({run.setting})'}: "
            f"{1e3 * run.seconds:.3g} ms"
            for run in best.itertuples()
        ]
        rows.append(dict(zip(["Case", "First", "Second", "Third"], [case, *cells], strict=False)))
    return markdown_table(pd.DataFrame(rows))


def _largest(limits: pd.DataFrame) -> str:
    rows = limits[~limits.status.isin(["unsupported", "skipped"])]
    usable = rows.nodes.where(rows.error <= USABLE_ERROR, 0)
    found = usable.groupby([rows.solver, rows.dimension, rows.kernel]).max().reset_index()
    at_end = found.nodes == found.dimension.map(limits.groupby("dimension").nodes.max())
    found["cell"] = found.nodes.astype(str) + at_end.map({True: "+", False: ""})
    found["case"] = found.kernel.map(KERNELS) + found.dimension.map(", {}-D".format)
    return markdown_table(found.pivot(index="solver", columns="case", values="cell").reset_index())


def _complete_counts(limits: pd.DataFrame) -> str:
    filled = map(fills_a_space, limits["nodes"], limits["dimension"])
    kinds = ["such counts" if fills else "the others" for fills in filled]
    medians = limits.assign(kind=kinds).pivot_table("error", "solver", "kind", "median")
    return markdown_table(medians.reset_index(), dict.fromkeys(medians, ".0e"))


def _coverage(maps: pd.DataFrame) -> str:
    tried = maps[maps.status.isin(["ok", "failed"])]
    counts = {
        "cases": 1,
        f"below {ACCURATE:.0e}": tried.error < ACCURATE,
        f"below {USABLE_ERROR:.0e}": tried.error < USABLE_ERROR,
        "failed": tried.status == "failed",
    }
    return markdown_table(
        pd.DataFrame(counts).groupby(tried.solver, sort=False).sum().reset_index()
    )


def _incidents(rows: pd.DataFrame) -> list[tuple[str, str, int, str]]:
    return [
        (solver, status, len(group), group.note.iloc[0])
        for (solver, status), group in rows.groupby(["solver", "status"])
        if status in ("failed", "skipped")
    ]
