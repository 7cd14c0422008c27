"""The cost of the default method."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from workflow.plots.style import COLORMAP, EPSILON, panels

_TASKS = {"stencil": "Stencils", "interpolation": "Interpolant"}
_GEOMETRIES = {"scattered": "scattered, 2-D", "lattice": "lattice, 2-D", "sphere": "sphere"}
_CHEAPEST, _DEAREST = 1, 1e4


def plot_speed_map(speed_map: pd.DataFrame) -> Figure:
    """The cost of the default method over N, ε and geometry.

    Each cell is the time of `auto` as a multiple of a plain solve's: NumPy's batched solve for a
    row of `fd_matrix` on N nodes, and SciPy's interpolator for an interpolant. A cliff shows as a
    cell much brighter than its neighbours. An exclamation mark means an accuracy warning.
    """
    figure, axes = panels(len(_TASKS), len(_GEOMETRIES), size=(3.6, 2.5))
    scale, remaining = LogNorm(_CHEAPEST, _DEAREST), iter(axes)
    for task, task_label in _TASKS.items():
        for (geometry, label), panel in zip(_GEOMETRIES.items(), remaining, strict=False):
            rows = speed_map[(speed_map.task == task) & (speed_map.geometry == geometry)]
            _cells(panel, rows, scale)
            panel.set(title=f"{task_label}: {label}", xlabel=EPSILON, ylabel="N")
    colors = ScalarMappable(scale, COLORMAP)
    figure.colorbar(colors, ax=axes, label="Time / plain solve", extend="both", pad=0.02)
    return figure


def _cells(axes: Axes, rows: pd.DataFrame, scale: LogNorm) -> None:
    cells = rows.set_index(["nodes", "epsilon"])
    ratios, warned = (cells.seconds / cells.yardstick_seconds).unstack(), cells.warned.unstack()
    axes.grid(False)
    axes.imshow(ratios, cmap=COLORMAP, norm=scale, origin="lower", aspect="auto")
    for (row, column), ratio in np.ndenumerate(ratios.to_numpy()):
        text = format(ratio, ".1f" if ratio < 10 else ".0f") + "!" * int(warned.iloc[row, column])
        color = "white" if scale(ratio) < 0.55 else "black"
        axes.text(column, row, text, ha="center", va="center", fontsize=8, color=color)
    axes.set_xticks(range(ratios.shape[1]), [f"{value:g}" for value in ratios.columns])
    axes.set_yticks(range(len(ratios)), ratios.index)
