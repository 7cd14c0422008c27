"""All methods and peers side by side."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from workflow.plots.style import COLORMAP, EPSILON, legend_below, line, panels
from workflow.toolkit.labels import KERNEL_LABELS

_LEAST, _MOST = 1e-16, 10.0
_MAP_COLUMNS = 5
# Here "GA" would read as the method.
_KERNELS = KERNEL_LABELS | {"gaussian": "Gaussian"}
_GEOMETRIES = {"volume": "Ball", "sphere": "Spherical cap", "paraboloid": "Paraboloid"}
# The plain paths share their tuned paths' colours, and differ by hollow markers.
_STYLES: dict[str, dict[str, Any]] = {
    "direct-plain": line("direct", markers=True, label="Direct, plain path", fillstyle="none"),
    "ra-plain": line("ra-plain", markers=True, fillstyle="none", linewidth=0.7),
}


def _style(solver: str) -> dict[str, Any]:
    style = _STYLES.get(solver) or line(solver, markers=True)
    return style | {"label": style["label"].replace("$", r"\$")}


def _curves(axes: Axes, rows: pd.DataFrame, along: str, **changes: Any) -> None:
    for solver, curve in rows.groupby("solver", sort=False):
        if curve.error.notna().any():
            curve = curve.sort_values(along)
            style = _style(str(solver)) | changes
            axes.plot(curve[along], curve.error.clip(_LEAST, _MOST), **style)
    axes.set(xscale="log", yscale="log", ylim=(_LEAST / 4, _MOST * 4))
    if axes.get_subplotspec().is_first_col():  # type: ignore[union-attr]
        axes.set_ylabel("relative error")


def plot_work_precision(benchmark_work: pd.DataFrame) -> Figure:
    """Work against precision.

    Time and error of each solver at one small ε; lower left is better. Lines join the settings
    of one solver: contour samples, digits or tolerance. The column `setting` of the table
    `benchmark_work` names each point. Errors are clipped to the axis, and a solver that failed or
    does not apply is left out.
    """
    columns = benchmark_work.groupby(["task", "dimension"]).ngroups
    kernels = benchmark_work.kernel.nunique()
    figure, axes = panels(kernels, columns, size=(3.3, 3.4), sharey=True)
    groups = benchmark_work.groupby(["kernel", "task", "dimension", "nodes"])
    for panel, ((kernel, task, dimension, nodes), rows) in zip(axes, groups, strict=True):
        _curves(panel, rows, "seconds", markersize=6, linewidth=1)
        panel.set_title(f"{_KERNELS[kernel]} {task}, {dimension}-D, N = {nodes}")
        panel.set_xlabel("seconds per " + ("stencil" if task == "stencil" else "interpolant"))
    legend_below(figure, columns=5)
    return figure


def plot_interpolation_maps(benchmark_maps: pd.DataFrame) -> Figure:
    """Error of the interpolant over N and ε.

    Each cell gives the base-10 logarithm of the relative error, with nodes in the unit ball.
    A cross marks a failure or a refusal.
    """
    return _maps(benchmark_maps[benchmark_maps.task == "interpolation"])


def plot_stencil_maps(benchmark_maps: pd.DataFrame) -> Figure:
    """Error of Laplacian weights over N and ε.

    Each cell gives the base-10 logarithm of the relative error, with nodes in the unit ball.
    A cross marks a failure or a refusal.
    """
    return _maps(benchmark_maps[benchmark_maps.task == "stencil"])


def _maps(table: pd.DataFrame) -> Figure:
    solvers, dimensions = table.solver.unique(), table.dimension.unique()
    rows = -(-len(solvers) // _MAP_COLUMNS)
    figure, axes = panels(rows * len(dimensions), _MAP_COLUMNS, size=(2.5, 1.95))
    for place, dimension in enumerate(dimensions):
        block = axes[place * rows * _MAP_COLUMNS :][: rows * _MAP_COLUMNS]
        for solver, panel in zip(solvers, block, strict=False):
            _map(panel, table[(table.solver == solver) & (table.dimension == dimension)])
            panel.set_title(f"{_style(solver)['label']}, {dimension}-D", fontsize=8.5)
        for panel in block[len(solvers) :]:
            panel.set_axis_off()
    figure.supxlabel(EPSILON)
    figure.supylabel("N")
    colors = ScalarMappable(Normalize(-16, 0), COLORMAP)
    figure.colorbar(colors, ax=axes, label="log₁₀ relative error", shrink=0.4, pad=0.01)
    return figure


def _map(axes: Axes, rows: pd.DataFrame) -> None:
    axes.grid(False)
    if rows.status.isin(["skipped", "unsupported"]).all():
        axes.text(0.5, 0.5, rows.status.iloc[0], ha="center", va="center")
        axes.set(xticks=[], yticks=[])
        return
    grid = rows.pivot(index="nodes", columns="epsilon", values="error")
    exponents = np.log10(grid.clip(lower=_LEAST).to_numpy())
    axes.imshow(exponents, cmap=COLORMAP, vmin=-16, vmax=0, origin="lower", aspect="auto")
    for (row, column), exponent in np.ndenumerate(exponents):
        text = "×" if np.isnan(exponent) else f"{round(exponent)}".replace("-", "−")
        color = "white" if exponent < -7 else "black"
        axes.text(column, row, text, ha="center", va="center", fontsize=7, color=color)
    axes.set_xticks(range(grid.shape[1]), [f"{value:g}" for value in grid.columns], fontsize=7)
    axes.set_yticks(range(len(grid)), grid.index, fontsize=7)


def plot_node_limits(benchmark_limits: pd.DataFrame) -> Figure:
    """How many nodes the stable methods can take.

    Error of the central node's cardinal function at one small ε, as nodes are added to the unit
    ball.
    """
    shape = benchmark_limits.kernel.nunique(), benchmark_limits.dimension.nunique()
    figure, axes = panels(*shape, size=(4.2, 2.9), sharey=True)
    groups = benchmark_limits.groupby(["kernel", "dimension"])
    for panel, ((kernel, dimension), rows) in zip(axes, groups, strict=True):
        _curves(panel, rows, "nodes")
        panel.set(title=f"{_KERNELS[kernel]}, {dimension}-D", xlabel="N")
        panel.set_xticks(rows.nodes.unique(), rows.nodes.unique())
        panel.minorticks_off()
    legend_below(figure, columns=5)
    return figure


def plot_surfaces(benchmark_surfaces: pd.DataFrame) -> Figure:
    """Nodes on a surface.

    Error of the Gaussian interpolant with the same number of nodes in a ball, on a sphere that
    holds them up to rounding, and on a paraboloid that holds them exactly. The exact interpolant
    is that of the coordinates as stored. Errors are clipped to the axis; Taylor warns where it
    fails.
    """
    figure, axes = panels(1, len(_GEOMETRIES), size=(3.5, 3.3), sharey=True)
    for panel, (geometry, title) in zip(axes, _GEOMETRIES.items(), strict=True):
        _curves(panel, benchmark_surfaces[benchmark_surfaces.geometry == geometry], "epsilon")
        panel.set(title=title, xlabel=EPSILON)
    legend_below(figure, columns=6)
    return figure
