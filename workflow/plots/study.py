"""The figures of a study of a user's nodes."""

import pandas as pd
from matplotlib.figure import Figure

from workflow.plots.conditioning import LOG_CONDITION, draw_quadrant
from workflow.plots.style import BLACK, EPSILON, GREY, VERMILION, legend_below, line, panels

_LOWEST, _HIGHEST = 1e-16, 1e2


def errors(accuracy: pd.DataFrame, choice: pd.DataFrame) -> Figure:
    """Each method's error.

    The error against the exact interpolant. Beyond the contour, RA and CP are Direct.
    """
    figure, (axes,) = panels(size=(7.0, 4.4))
    for method, curve in accuracy.groupby("method", sort=False):
        if curve.error.notna().any():
            errors = curve.error.clip(lower=_LOWEST)
            axes.loglog(curve.epsilon, errors, **line(str(method), markers=True))
    axes.axvline(choice.radius.iloc[0], color=GREY, linestyle=":", label="Contour's radius")
    axes.axvline(choice.epsilon.iloc[0], color=BLACK, lw=5, alpha=0.2, label="Recommended ε")
    axes.set(xlabel=EPSILON, ylabel="Relative max-norm error", ylim=(_LOWEST / 3, _HIGHEST))
    legend_below(figure, columns=3)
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
    axes.plot(
        shown["real"],
        shown["imag"],
        "o",
        color=VERMILION,
        markeredgecolor="white",
        markersize=7,
        clip_on=False,
        label="Poles found" if len(shown) else "No poles found",
    )
    figure.colorbar(levels, ax=axes, label=LOG_CONDITION, ticks=range(1, 18, 2), shrink=0.85)
    legend_below(figure)
    return figure
