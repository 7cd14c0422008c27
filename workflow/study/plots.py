"""The figures of a study of a user's nodes."""

import pandas as pd
from matplotlib.figure import Figure

from workflow.plots.conditioning import LOG_CONDITION, draw_quadrant
from workflow.plots.style import BLACK, EPSILON, GREY, VERMILION, Look, legend_below, line, panels

_LOWEST, _HIGHEST = 1e-16, 1e2


def errors(accuracy: pd.DataFrame, choice: pd.DataFrame) -> Figure:
    """Each method's error.

    The error against the exact result, and for sampled stencils the worst of them and the cost.
    Beyond the contour, RA and CP are Direct.
    """
    sampled = bool(choice["size"].iloc[0])
    figure, axes = panels(1, 1 + sampled, size=(5.2, 4.2) if sampled else (7.0, 4.4))
    for method, curve in accuracy.groupby("method", sort=False):
        if curve.error.notna().any():
            look = line(str(method), markers=True)
            for panel, heights in zip(
                axes, (curve.error.clip(lower=_LOWEST), curve.seconds), strict=False
            ):
                panel.loglog(curve.epsilon, heights, **look)
    for panel in axes:
        panel.axvline(choice.radius.iloc[0], color=GREY, linestyle=":", label="Contour's radius")
        panel.axvline(choice.epsilon.iloc[0], color=BLACK, lw=5, alpha=0.2, label="Recommended ε")
        panel.set(xlabel=EPSILON, ylabel="Seconds for each stencil")
    axes[0].set(ylabel="Relative max-norm error", ylim=(_LOWEST / 3, _HIGHEST))
    legend_below(figure, columns=4 if sampled else 3)
    return figure


def places(stencils: pd.DataFrame) -> Figure:
    """Where the worst stencils lie.

    The sampled stencils, by their first two coordinates and the size of their weights.
    """
    figure, (axes,) = panels(size=(6.0, 4.6))
    table, on_a_line = stencils[::-1], stencils.y.isna().all()
    heights = table.amplification if on_a_line else table.y
    drawn = axes.scatter(table.x, heights, 14, table.amplification, norm="log")
    worst = table.x.tail(5), heights.tail(5)
    axes.plot(*worst, "o", color=VERMILION, fillstyle="none", markersize=11, label="The five worst")
    axes.set(
        xlabel="First coordinate", ylabel="Amplification" if on_a_line else "Second coordinate"
    )
    axes.set_yscale("log" if on_a_line else "linear")
    figure.colorbar(drawn, ax=axes, label="Amplification")
    legend_below(figure)
    return figure


def surface(condition: pd.DataFrame, poles: pd.DataFrame, choice: pd.DataFrame) -> Figure:
    """The condition number, the poles and the contour.

    The first quadrant of the complex ε-plane; the other three are its mirror images.
    """
    figure, (axes,) = panels(size=(5.6, 4.6))
    levels = draw_quadrant(axes, condition, choice.radius.iloc[0])
    shown = poles[
        poles.confirmed & (poles[["real", "imag"]].max(axis=1) <= condition["real"].max())
    ]
    look: Look = {"color": VERMILION, "markeredgecolor": "white", "markersize": 7, "clip_on": False}
    if len(shown):
        axes.plot(shown["real"], shown["imag"], "o", label="Poles found", **look)
    else:
        axes.plot([], [], "o", label="No poles found", **look)
    figure.colorbar(levels, ax=axes, label=LOG_CONDITION, ticks=range(1, 18, 2), shrink=0.85)
    legend_below(figure)
    return figure
