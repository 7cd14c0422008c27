"""Errors against ε, ours as curves and the authors' as crosses."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from workflow.plots.style import (
    EPSILON,
    line,
)

AGAINST_EXACT = "Error against the exact interpolant"
CROSSES = line("authors", markers=True, markersize=6, markeredgewidth=0.9, zorder=3)


def crosses(axes: Axes, errors: pd.DataFrame) -> None:
    """About twenty points of each curve, so that ours shows between them."""
    if errors.empty:
        return
    epsilons = errors["epsilon"].unique()
    shown = errors["epsilon"].isin(epsilons[:: max(len(epsilons) // 19, 1)])
    axes.plot(errors["epsilon"][shown], errors["error"][shown], **CROSSES)


def curves(
    axes: Axes,
    errors: pd.DataFrame,
    title: str,
    ylabel: str = AGAINST_EXACT,
    named: str | None = None,
    **changes: Any,
) -> None:
    """Curves that are `named` stay out of the legend, and have that name in the CSV."""
    for method, rows in errors.groupby("method", sort=False):
        look = line(method, **changes)
        look["label"] = look["label"] if named is None else f"_{look['label']}, {named}"
        axes.plot(rows["epsilon"], rows["error"], **look)
    axes.set(xlabel=EPSILON, ylabel=ylabel, title=title)
    axes.set_yscale("log", nonpositive="mask")
