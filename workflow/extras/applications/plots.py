"""The applications' figures."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from workflow.plots.style import (
    BLUE,
    EPSILON,
    GREEN,
    GREY,
    SERIES,
    VERMILION,
    legend_below,
    line,
    panels,
)
from workflow.toolkit.labels import KERNEL_LABELS

_WEIGHTS = {
    "tangent plane": ("Tangent plane", BLUE, "o"),
    "space": ("In space, with the curvature", GREEN, "s"),
    "space, Laplacian": ("In space, plain Laplacian", VERMILION, "^"),
}


def plot_hermite(hermite: pd.DataFrame) -> Figure:
    """Hermite interpolation down to the flat limit.

    Gaussian interpolants of values and gradients at Halton nodes in a square. (a) Error against
    the function that gave the data. (b) Error against the exact interpolant, from ball
    arithmetic. Direct is singular at ε = 0, and errors of zero are drawn at 1e-17.
    """
    figure, (left, right) = panels(1, 2)
    _over_epsilon(left, hermite, "target_error", "(a) Against the function")
    _over_epsilon(right, hermite, "error", "(b) Against the exact interpolant")
    legend_below(figure)
    return figure


def plot_vector_fields(vector_fields: pd.DataFrame) -> Figure:
    """Divergence-free and curl-free interpolation down to the flat limit.

    Matrix-valued Gaussian kernels at Halton nodes in a square and a cube. The upper row shows the
    error against the field that gave the data, the lower row that against the exact interpolant,
    from ball arithmetic. Errors of zero are drawn at 1e-17.
    """
    figure, axes = panels(2, 4, size=(3.0, 2.6), sharey="row", sharex=True)
    groups = vector_fields.groupby(["kind", "dimension"], sort=False)
    for upper, lower, ((kind, dimension), group) in zip(axes[:4], axes[4:], groups, strict=True):
        _over_epsilon(upper, group, "target_error", f"{str(kind).capitalize()}, {dimension}-D")
        _over_epsilon(lower, group, "error", "")
    axes[0].set_ylabel("Error against the field")
    axes[4].set_ylabel("Error against the interpolant")
    for panel in axes:
        panel.label_outer()
    legend_below(figure)
    return figure


def _over_epsilon(axes: Axes, table: pd.DataFrame, column: str, title: str) -> None:
    for method, group in table.groupby("method"):
        errors = group[column].clip(lower=1e-17)
        axes.semilogy(group["epsilon"], errors, **line(str(method), markers=True))
    smallest = min(table["epsilon"][table["epsilon"] > 0], default=1.0)
    axes.set_xscale("symlog", linthresh=smallest, linscale=0.7)
    axes.set(xlabel=EPSILON, ylabel="Relative error", title=title, xlim=(-0.2 * smallest, None))


def plot_partition(partition: pd.DataFrame) -> Figure:
    """Partition of unity over flat patches.

    Halton nodes in the unit square, with one ε for all sizes, so that the patches grow flatter as
    they shrink. (a) Largest error against the function, with stable and with Direct patches.
    (b) Time to build the interpolant and evaluate it at as many points as it has nodes.
    """
    figure, (errors, times) = panels(1, 2)
    for method, group in partition.groupby("method"):
        errors.loglog(group["nodes"], group["error"], **line(str(method), markers=True))
        times.loglog(group["nodes"], group["seconds"], **line(str(method), markers=True))
    auto = partition.query("method == 'auto'")
    linear = auto["nodes"] * (auto["seconds"] / auto["nodes"]).iloc[-1]
    times.loglog(auto["nodes"], linear, color=GREY, linestyle=":", label="Linear growth")
    for panel in (errors, times):
        panel.tick_params(axis="x", which="minor", labelbottom=False)
    errors.set(xlabel="Nodes", ylabel="Relative error", title="(a) Convergence")
    times.set(xlabel="Nodes", ylabel="Seconds", title="(b) Time")
    legend_below(figure)
    return figure


def plot_resolvents(resolvents: pd.DataFrame) -> Figure:
    """The shared denominator beyond RBFs.

    The solution of (A − zI) x = b inside the unit disk, from noisy samples on or near its edge,
    with z = ε² in the first panel and z = ε in the others. AAA fits each entry alone from the same
    samples, knows the same symmetries, and is credited with the best of three tolerances.
    """
    groups = resolvents.groupby("case", sort=False)
    figure, axes = panels(1, len(groups), size=(2.5, 3.0), sharey=True)
    styles = {"vvra": line("ra", markers=True, label="vvra")}
    for panel, (case, table) in zip(axes, groups, strict=True):
        for method, group in table.groupby("method", sort=False):
            style = styles.get(str(method), line(str(method), markers=True))
            panel.loglog(group["noise"], group["error"], **style)
        panel.set(xlabel="Noise in the samples", title=str(case).capitalize())
    axes[0].set_ylabel("Relative error")
    legend_below(figure)
    return figure


def plot_laplace_beltrami(laplace_beltrami: pd.DataFrame) -> Figure:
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


def plot_schwarz(schwarz_epsilon: pd.DataFrame, schwarz_nodes: pd.DataFrame) -> Figure:
    """Domain decomposition with flat collocation.

    Poisson's equation in a disk, by overlapping Schwarz iteration under GMRES. Above, the error
    against ε; a point is missing where the iteration did not converge. Below, the iterations and
    the total time of `auto` against the number of nodes.
    """
    kernels = list(schwarz_epsilon.groupby("kernel", sort=False))
    figure, axes = panels(2, max(len(kernels), 2), size=(4.2, 2.9))
    for spare in [*axes[len(kernels) : len(axes) // 2], *axes[len(axes) // 2 : -2]]:
        spare.set_axis_off()
    for panel, (kernel, table) in zip(axes, kernels, strict=False):
        for method, curve in (
            table.groupby("method").filter(lambda rows: rows.error.notna().any()).groupby("method")
        ):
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
