"""The part of "Which method when" that holds flat kernels against polyharmonic splines."""

import numpy as np
import pandas as pd

from workflow.core.markdown import image, markdown_table
from workflow.core.tables import metadata
from workflow.plots.style import KERNEL_LABELS

_COLUMNS = {"fd": "Flat FD", "hfd": "Flat HFD", "phs": "Polyharmonic"}


def section(polyharmonic: pd.DataFrame) -> str:
    settings, best = metadata(polyharmonic)["parameters"], fastest(polyharmonic)
    kernels = {name: KERNEL_LABELS[settings[name]["kernel"]] for name in settings}
    installed = (polyharmonic.status != "skipped").all()
    failed = (polyharmonic.status == "failed").groupby(polyharmonic.family).agg(["sum", "size"])
    failures = ", ".join(
        f"{row['sum']} of {row['size']} ({_COLUMNS[str(name)]})" for name, row in failed.iterrows()
    )
    return f"""## Is a flat kernel worth it?

Polyharmonic splines with polynomials have no ε and no conditioning problem. Here
treverhines-rbf's are held against our weights on Poisson's equation, by the least total time on
one thread in which any setting reaches an error. A dash is an error that none reached.

{markdown_table(best.drop(columns="ratio"), {"Error": ".0e"})}

{_losses(best) if installed else "treverhines-rbf was not installed."}

- The best ε is known only once the solution is. The column for ε = 0 shows what needs no tuning.
- The disk has Neumann data on half its boundary, with ghost nodes, and a sparse direct solve. HFD
  also takes the source term at the ghost nodes. The kernel is {kernels["disk"]}.
- The shell is the paper's problem on fewer nodes, with BiCGSTAB and ILU(0) for all. The kernel is
  {kernels["shell"]}.
- Our weights are exact for constants. All settings are in `workflow/config/polyharmonic.yaml`.
- Runs whose iteration did not converge: {failures}.

{image("polyharmonic", "Error against time for flat kernels and polyharmonic splines")}
"""


def fastest(polyharmonic: pd.DataFrame) -> pd.DataFrame:
    """A row for each power of ten that some run reaches. `ratio` is our time over the splines'."""
    rows = []
    for problem, table in polyharmonic.groupby("problem"):
        for level in 10.0 ** -np.arange(1 if problem == "shell" else 2, 11):
            if (runs := table[table.error <= level].sort_values("seconds")).empty:
                break
            groups = {label: runs[runs.family == family] for family, label in _COLUMNS.items()}
            groups["Flat, ε = 0"] = runs[runs.setting.str.endswith("ε = 0")]
            cells = {
                label: f"{some.seconds.iloc[0]:.2g} s: {some.setting.iloc[0]}"
                if len(some)
                else None
                for label, some in groups.items()
            }
            ours, theirs = (
                min(runs.seconds[(runs.family == "phs") == side], default=np.inf)
                for side in (False, True)
            )
            rows.append({"Problem": problem, "Error": level, **cells, "ratio": ours / theirs})
    return pd.DataFrame(
        rows, columns=["Problem", "Error", *_COLUMNS.values(), "Flat, ε = 0", "ratio"]
    )


def _losses(best: pd.DataFrame) -> str:
    lost = [
        f"in the {row.Problem} at {row.Error:.0e}"
        + (f" ({row.ratio:.2g} times their time)" if np.isfinite(row.ratio) else " (not reached)")
        for row in best[best.ratio > 1].itertuples()
    ]
    if not lost:
        return "With the best ε, a flat kernel is the faster in every row."
    return f"**Where we lose,** even with the best ε: {'; '.join(lost)}."
