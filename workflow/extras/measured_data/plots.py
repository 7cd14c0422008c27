"""The automatic choices on measured data, beside their rivals."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from workflow.plots.style import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    PURPLE,
    VERMILION,
    legend_below,
    panels,
)

_FITS = {
    "one system": (BLACK, "*"),
    "one system, MQ": (BLUE, "o"),
    "scikit-learn": (VERMILION, "D"),
    "thin-plate spline": (GREEN, "^"),
    "nearest datum": (PURPLE, "x"),
    "mean": (GREY, "|"),
}


def plot_measured_data(measured_data: pd.DataFrame) -> Figure:
    """The automatic choices on noisy and clustered data.

    The median error at new points and the median time, with ε and the smoothing both chosen by
    the library for the Gaussian and the multiquadric (MQ). The rivals are a Gaussian process, a
    smoothed thin-plate spline, the nearest datum and the data's mean.
    """
    measured_data = measured_data.query("kind != 'clean'")  # Its errors would dwarf the scale.
    case = measured_data.apply(lambda row: f"{row.kind}, {row.nodes} in {row.dimension}-D", axis=1)
    medians = measured_data.groupby([case, "method"], sort=False)[["error", "seconds"]].median()
    figure, axes = panels(1, 2, size=(5.0, 1.2 + 0.3 * case.nunique()), sharey=True)
    labels = {"error": "Root-mean-square error", "seconds": "Seconds"}
    for panel, (column, label) in zip(axes, labels.items(), strict=True):
        values = medians[column].unstack().loc[case.unique()]
        for at, (method, (color, marker)) in enumerate(_FITS.items()):
            heights = np.arange(len(values)) + (at - 2.5) / 10
            if values[method].notna().any():  # a rival's package may be missing
                panel.plot(values[method], heights, marker, color=color, label=method, markersize=5)
        panel.set(xscale="log", xlabel=label, ylim=(len(values) - 0.5, -0.5))
        panel.set_yticks(range(len(values)), values.index)
        panel.tick_params(axis="x", which="minor", labelbottom=False)
    legend_below(figure, 6)
    return figure
