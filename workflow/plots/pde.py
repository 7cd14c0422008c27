"""Operators on surfaces, domain decomposition, and flat kernels against polyharmonic splines."""

import pandas as pd
from matplotlib.figure import Figure

from workflow.claims.curves import frontier
from workflow.plots.style import (
    BLUE,
    EPSILON,
    GREEN,
    KERNEL_LABELS,
    SERIES,
    VERMILION,
    legend_below,
    line,
    panels,
)

FAMILIES = {
    "fd": ("Flat RBF-FD", BLUE, "o"),
    "hfd": ("Flat RBF-HFD", GREEN, "s"),
    "phs": ("Polyharmonic, treverhines-rbf", VERMILION, "^"),
}
_WEIGHTS = {
    "tangent plane": ("Tangent plane", BLUE, "o"),
    "space": ("In space, with the curvature", GREEN, "s"),
    "space, Laplacian": ("In space, plain Laplacian", VERMILION, "^"),
}


def laplace_beltrami(laplace_beltrami: pd.DataFrame) -> Figure:
    """The Laplace–Beltrami operator on a sphere and a torus.

    Gaussian weights applied to a plane wave. Those in the tangent plane come from `normals`. Those
    in space are for the surface operator written in three coordinates, which needs the curvature,
    or for the plain Laplacian, which is another operator. Errors above 100 are drawn at the top.
    """
    figure, axes = panels(1, 2, sharey=True)
    for panel, (surface, table) in zip(axes, laplace_beltrami.groupby("surface"), strict=True):
        for (weights, epsilon), curve in table.groupby(["weights", "epsilon"], sort=False):
            label, color, marker = _WEIGHTS[str(weights)]
            look = {"color": color, "marker": marker, "linestyle": "--" if epsilon else "-"}
            panel.loglog(
                curve.nodes, curve.error.clip(upper=100), label=f"{label}, ε = {epsilon:g}", **look
            )
        panel.set(xlabel="Nodes", title=str(surface).capitalize())
    axes[0].set_ylabel("Relative error")
    legend_below(figure, columns=3)
    return figure


def schwarz(schwarz_epsilon: pd.DataFrame, schwarz_nodes: pd.DataFrame) -> Figure:
    """Domain decomposition with flat collocation.

    Poisson's equation in a disk, by overlapping Schwarz iteration under GMRES. Above, the error
    against ε; a point is missing where the iteration did not converge. Below, the iterations and
    the total time of `auto` against the number of nodes.
    """
    kernels = list(schwarz_epsilon.groupby("kernel", sort=False))
    figure, axes = panels(2, max(len(kernels), 2), size=(4.2, 2.9))
    for panel, (kernel, table) in zip(axes, kernels, strict=False):
        for method, curve in table.groupby("method"):
            panel.semilogy(curve.epsilon, curve.error, **line(str(method), markers=True))
        panel.set(xlabel=EPSILON, ylabel="Relative error", title=KERNEL_LABELS[str(kernel)])
    counts, times = axes[-2:]
    for color, (kernel, table) in zip(
        SERIES[::2], schwarz_nodes.groupby("kernel", sort=False), strict=False
    ):
        look = {"color": color, "marker": "o", "label": KERNEL_LABELS[str(kernel)]}
        counts.semilogx(table.nodes, table.iterations, **look)
        times.loglog(table.nodes, table.setup_seconds + table.iteration_seconds, **look)
    counts.set(xlabel="Nodes", ylabel="Iterations", ylim=(0, None))
    times.set(xlabel="Nodes", ylabel="Seconds")
    legend_below(figure)
    return figure


def polyharmonic(polyharmonic: pd.DataFrame) -> Figure:
    """Flat kernels against polyharmonic splines.

    The error of a Poisson solution against the time for its weights and its solve. Each point is
    one setting on one node set, and each line follows a family's best.
    """
    figure, axes = panels(1, 2, size=(4.4, 3.6))
    titles = {"disk": "Disk, Dirichlet and Neumann", "shell": "Shell, Dirichlet"}
    for panel, (problem, table) in zip(axes, polyharmonic.groupby("problem"), strict=True):
        for family, runs in table.dropna().groupby("family"):
            (label, color, marker), best = FAMILIES[str(family)], frontier(runs)
            panel.loglog(runs.seconds, runs.error.clip(upper=10), marker, color=color, alpha=0.3)
            panel.loglog(
                best.seconds, best.error.clip(upper=10), color=color, marker=marker, label=label
            )
        panel.set(xlabel="Seconds", ylabel="Relative error", title=titles[str(problem)])
    legend_below(figure)
    return figure
