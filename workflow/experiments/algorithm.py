"""Figures 3, 4 and 5: the samples and matrices of real fits."""

import numpy as np
import pandas as pd

from rbfra.methods.rational.shared import contour_points
from workflow.config.disk import DiskSettings
from workflow.core.schema import Close, Exact, produces
from workflow.experiments.disk.setup import chosen
from workflow.experiments.fit_steps import fit_steps

# K, M and n of the fit that Figures 4 and 5 draw, small enough for each entry to be seen.
SMALL_SAMPLES, SMALL_ENTRIES, SMALL_DEGREE = 12, 3, 3


@produces(
    "The points of the contour at which RA solves.",
    keys={"index": int},
    values={"real": Close(), "imag": Close()},
)
def contour_samples(settings: DiskSettings, disk_nodes: pd.DataFrame) -> pd.DataFrame:
    points = chosen(settings, disk_nodes)[1] * contour_points(2 * settings.solves)
    return pd.DataFrame({"index": range(len(points)), "real": points.real, "imag": points.imag})


@produces(
    "The matrices of a small fit after each step, entry by entry.",
    keys={"step": str, "row": int, "column": int},
    values={"unknown": Exact(str), "magnitude": Close(rtol=1e-3, atol=1e-5)},
)
def fit_matrices(settings: DiskSettings, disk_nodes: pd.DataFrame) -> pd.DataFrame:
    (disk, radius), points = chosen(settings, disk_nodes), contour_points(SMALL_SAMPLES)
    values = disk.samples(radius * points)
    values = values[:, np.argsort(-np.abs(values).mean(axis=0))[:SMALL_ENTRIES]]
    terms = SMALL_SAMPLES - SMALL_DEGREE
    numerators = [f"a_{entry + 1}" for entry in range(SMALL_ENTRIES) for _ in range(terms)]
    denominator = ["b"] * SMALL_DEGREE
    unknowns = {"denominator_system": denominator, "numerator_system": numerators}
    return pd.DataFrame(
        {
            "step": step,
            "row": row,
            "column": column,
            "unknown": [*unknowns.get(step, numerators + denominator), "f"][column],
            "magnitude": abs(entry),
        }
        for step, matrix in vars(fit_steps(points, values, SMALL_DEGREE)).items()
        for (row, column), entry in np.ndenumerate(matrix)
    )
