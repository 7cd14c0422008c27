"""The verdicts at a glance, and how far each depends on the set-up."""

import textwrap
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from workflow.core.claim import DIFFERS, GROUPS, NOT_COMPARABLE, PARTLY, REPRODUCED
from workflow.core.failures import share
from workflow.plots import style
from workflow.plots.style import GREY, SERIES, VERMILION, legend_below, panels

_LEAST, _MOST = 1e-2, 1e5
_COLORS = {REPRODUCED: style.SKY, PARTLY: style.ORANGE, DIFFERS: style.PURPLE}
# How strongly the two parts of a bar are coloured.
_HOLDING, _FAILING = 0.55, 0.2


def plot_verdicts(ledger: pd.DataFrame) -> Figure:
    """What held, what held in part, and what did not.

    The darker part of each bar is the share of a claim's range in which it holds. Nine tenths
    reproduce it, and with a tenth or less it differs. Claims that are not comparable are left out.
    """
    judged = ledger[ledger["verdict"] != NOT_COMPARABLE]
    judged = judged.assign(share=judged["holds"] / judged["setups"])
    groups = [(name, judged[judged["group"] == name]) for name in ("experiment", "statement")]
    height = 0.235 * max(len(rows) for _, rows in groups) + 0.7
    figure, grid = panels(1, 2, size=(5.9, height))
    for axes, (name, rows) in zip(grid, groups, strict=True):
        rows = rows.sort_values("share", kind="stable").reset_index(drop=True)
        for at, row in rows.iterrows():
            color = _COLORS[row["verdict"]]
            axes.barh(at, 1, 0.86, color=color, alpha=_FAILING)
            axes.barh(at, row["share"], 0.86, color=color, alpha=_HOLDING)
            text = textwrap.shorten(row["statement"], 80, placeholder=" …")
            axes.text(0.008, at, text, verticalalignment="center", fontsize=8.5, clip_on=True)
        axes.set_yticks(rows.index, [f"{part:.0%}" for part in rows["share"]])
        axes.set(xlim=(0, 1), ylim=(len(rows) - 0.4, -0.6), xticks=[0, 0.1, 0.5, 0.9, 1])
        axes.set_xlabel("Share of its range in which the claim holds")
        axes.set_title(GROUPS[name], loc="left", fontweight="bold")
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        axes.tick_params(axis="y", length=0)
        axes.grid(False)
    outside: Any = "outside lower center"
    patches = [Patch(color=color, alpha=0.6, label=verdict) for verdict, color in _COLORS.items()]
    figure.legend(handles=patches, loc=outside, ncols=3)
    return figure


def plot_robustness(robustness: pd.DataFrame, ledger: pd.DataFrame) -> Figure:
    """Each claim's margin over the ensemble.

    The factor by which a claim's rule is met in each case of each set-up, clipped to the axis. It
    fails in the shaded part. The verdict rests on (a), where the bar is the median in the main
    set-up. Whether a result carries over to other nodes is in (b). On the right of each panel is
    the share that holds.
    """
    claims = ledger[ledger["claim"].isin(robustness["claim"])].reset_index(drop=True)
    figure, grid = panels(1, 2, size=(6, 0.34 * len(claims) + 1), sharey=True, width_ratios=[3, 2])
    places = pd.Series(claims.index, claims["claim"])
    for index, (kind, rows) in enumerate(robustness.groupby("kind", sort=False)):
        heights = rows["claim"].map(places) + 0.12 * (index - 2.5)
        look = {"color": SERIES[index % len(SERIES)], "marker": "os^vDP"[index % 6], "label": kind}
        axes = grid[kind == "other nodes"]
        axes.scatter(rows["margin"].clip(_LEAST, _MOST), heights, s=11, linewidths=0, **look)
    main = claims["margin"].clip(_LEAST, _MOST)
    grid[0].plot(main, claims.index, "|", color=GREY, markersize=16, label="the main set-up")
    titles = {"": "(a) On the paper's nodes", "other_": "(b) On other nodes"}
    for axes, (prefix, title) in zip(grid, titles.items(), strict=True):
        axes.axvspan(_LEAST / 2, 1, color=VERMILION, alpha=0.1, linewidth=0)
        axes.set(xscale="log", xlim=(_LEAST / 2, 2 * _MOST), ylim=(len(claims) - 0.5, -0.5))
        axes.set(xlabel="Factor by which the rule is met", title=title)
        counts = zip(claims[f"{prefix}holds"], claims[f"{prefix}setups"], strict=True)
        shares = [share(holds, setups) if setups else "" for holds, setups in counts]
        axes.secondary_yaxis("right").set_yticks(claims.index, shares, fontsize=8)
    labels = [textwrap.fill(f"{row.section}  {row.statement}", 60) for row in claims.itertuples()]
    grid[0].set_yticks(claims.index, labels, fontsize=8)
    legend_below(figure, columns=7)
    return figure
