"""Where the Laplacian's matrix has growing modes."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from workflow.plots.style import (
    EPSILON,
    panels,
)


def plot_growing_modes(growing_modes: pd.DataFrame) -> Figure:
    """Where the Laplacian's matrix has growing modes.

    Each cell counts the eigenvalues with a positive real part, in the worst of the node sets
    drawn. Only blank cells are safe for the heat equation. The stencils are Gaussian with a
    quadratic polynomial, and h is the mean spacing of the nodes.
    """
    table = growing_modes.query("degree == 2")
    groups = table.groupby(["domain", "nodes"], sort=False)
    figure, axes = panels(2, table.nodes.nunique(), size=(2.5, 2.3), sharex=True, sharey=True)
    for panel, ((domain, nodes), part) in zip(axes, groups, strict=True):
        counts = part.pivot_table("growing", "size", "flatness", aggfunc="max")
        shades = np.log(counts.where(counts > 0))
        panel.imshow(shades, "Oranges", vmin=-2, vmax=7, origin="lower", aspect="auto")
        for (row, column), count in np.ndenumerate(counts):
            panel.text(column, row, str(count or ""), ha="center", va="center", size=8)
        panel.set_xticks(range(counts.shape[1]), [f"{value:g}" for value in counts])
        panel.set_yticks(range(len(counts)), list(map(str, counts.index)))
        panel.set(title=f"{domain}, {nodes}", xlabel=f"{EPSILON}$h$", ylabel="Stencil size")
        panel.grid(False)
        panel.label_outer()
    return figure
