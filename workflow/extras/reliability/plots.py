"""Whether `auto` keeps its promise."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from workflow.core.tables import metadata
from workflow.plots.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    VERMILION,
    Look,
    legend_below,
    line,
    panels,
)

_OUTCOMES = {
    "right": ("Right", GREEN, "o"),
    "flagged": ("Flagged", ORANGE, "^"),
    "wrong": ("Silently wrong", VERMILION, "x"),
}
_METHODS = ("auto", "ra", "scipy")
_RANGE = (1e-18, 1e2)


def plot_reliability(reliability: pd.DataFrame) -> Figure:
    """Right, flagged or silently wrong.

    Seeded interpolation and stencil problems against multiprecision. (a) The true error of auto's
    interpolants against its own estimate; points below the diagonal were estimated on the safe
    side, and zero errors sit on the lowest level.
    (b) The share of problems solved to a given error. (c) Outcomes at the tolerance, which
    the dotted lines mark. SciPy has no stencils, so it sees the interpolation problems only.
    """
    tol = metadata(reliability)["parameters"]["tol"]
    figure, (estimates, shares, counts) = panels(1, 3, size=(3.7, 3.4))

    auto = reliability.query("method == 'auto'").dropna(subset=["estimate", "error"])
    for outcome, group in auto.groupby("outcome"):
        _, color, marker = _OUTCOMES[str(outcome)]
        pairs = group[["estimate", "error"]].clip(*_RANGE).to_numpy().T
        estimates.loglog(*pairs, marker, color=color, markersize=3, alpha=0.6)
    span = (_RANGE[0] / 2, 100 * max(tol, auto[["estimate", "error"]].clip(*_RANGE).max().max()))
    estimates.loglog(span, span, color=GREY, linewidth=0.8)
    estimates.axhline(tol, color=GREY, linestyle=":", linewidth=1)
    estimates.set(xlabel="Estimated error", ylabel="True error", title="(a) The estimate of auto")
    estimates.set(xlim=span, ylim=span)

    for method in _METHODS:
        errors = reliability[(reliability["method"] == method) & ~reliability["diverges"]]["error"]
        levels = np.geomspace(*_RANGE, 200)
        shares.semilogx(levels, [100 * (errors <= v).mean() for v in levels], **line(method))
    shares.axvline(tol, color=GREY, linestyle=":", linewidth=1)
    shares.set(xlabel="True error", ylabel="Problems within it (%)", title="(b) Errors")

    tally = pd.crosstab(reliability["method"], reliability["outcome"])
    tally = tally.reindex(index=_METHODS, columns=list(_OUTCOMES), fill_value=0)
    for shift, (outcome, (label, color, _)) in enumerate(_OUTCOMES.items()):
        places = np.arange(len(_METHODS)) + 0.28 * (shift - 1)
        counts.bar_label(counts.bar(places, tally[outcome], 0.28, color=color, label=label))
    counts.set_xticks(range(len(_METHODS)), [line(method)["label"] for method in _METHODS])
    counts.set(ylabel="Problems", title="(c) Outcomes", ymargin=0.1)
    counts.grid(False, axis="x")
    legend_below(figure, columns=6)
    return figure


def plot_stress(stress: pd.DataFrame) -> Figure:
    """Problems aimed at the error estimates.

    One mark for each problem of auto, against multiprecision. (a) The true error over the
    tolerance; the promise is broken by a mark right of the line that is not flagged. Errors of
    zero sit at the left edge. (b) The true error of interpolants over their estimate, where it is
    more than the final rounding. Stencils report no estimate.
    """
    figure, (kept, estimated) = panels(1, 2, size=(4.6, 5.8), sharey=True)
    rows, kinds = pd.factorize(stress["kind"])
    height = rows + np.random.default_rng(0).uniform(-0.3, 0.3, len(rows))
    share = (stress["error"] / stress["tol"]).clip(1e-8, 1e4)
    ratio = (stress["error"] / stress["estimate"]).where(stress["error"] > 5e-16).clip(1e-8, 1e4)
    outcomes = {**_OUTCOMES, "false alarm": ("False alarm", BLUE, "s")}
    for outcome, (label, color, marker) in outcomes.items():
        chosen = (stress["outcome"] == outcome).to_numpy()
        style: Look = {"color": color, "markersize": 3, "alpha": 0.6}
        kept.semilogx([], [], marker, label=f"{label} ({chosen.sum()})", **style)
        for axes, values in (kept, share[chosen]), (estimated, ratio[chosen]):
            if values.notna().any():
                axes.semilogx(values, height[chosen], marker, label=f"_{label}", **style)
    for axes in (kept, estimated):
        axes.axvline(1, color=GREY, linewidth=0.8)
        axes.set_xlim(right=max(axes.get_xlim()[1], 10))
    kept.set_yticks(range(len(kinds)), list(kinds))
    kept.invert_yaxis()
    kept.set(xlabel="True error / tolerance", title="(a) The promise")
    estimated.set(xlabel="True error / estimate", title="(b) The estimate")
    legend_below(figure)
    return figure
