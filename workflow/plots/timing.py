"""Figure 12: wall times."""

import pandas as pd
from matplotlib.figure import Figure

from workflow.plots.style import EPSILON, legend_below, line, panels

UNDRAWN = ("samples", "direct-mp-half", "direct-bare", "ra-bare")


def fig12_wall_time(wall_time: pd.DataFrame) -> Figure:
    """Wall time in three dimensions.

    Gaussian interpolation from N Halton nodes to N other points, on one thread, with 32 solves on a
    given contour. Lines are medians and bands span the repeats; a call of over a second is timed
    once. The plain path uses LAPACK, as the paper does, and the tuned path is this library's
    default. Direct in multiprecision has 100 digits and RA in quad has 34 throughout, both in
    gmpy2; the latter stops at N = 200. The tuned path, double-double, RBF-QR and RBF-GA are
    additions to the paper's four curves.
    """
    figure, grid = panels(1, 2, size=(4.4, 3.6), sharey=True)
    titles = (f"(a) One value of {EPSILON}", f"(b) Ten values of {EPSILON}")
    for axes, title, (_, times) in zip(grid, titles, wall_time.groupby("epsilons"), strict=True):
        for method, rows in times[~times["method"].isin(UNDRAWN)].groupby("method", sort=False):
            style = line(method, markers=True)
            axes.semilogy(rows["nodes"], rows["seconds"], **style)
            spread = rows["seconds_min"], rows["seconds_max"]
            axes.fill_between(rows["nodes"], *spread, color=style["color"], alpha=0.2, linewidth=0)
        axes.set(xlabel="Number of nodes $N$", title=title)
    grid[0].set_ylabel("Wall time (s)")
    legend_below(figure, columns=4)
    return figure
