"""The evidence for the promise of `method="auto"`."""

import pandas as pd

from workflow.core.markdown import markdown_table
from workflow.core.paper import FOUR_DIGITS
from workflow.core.tables import metadata

_OUTCOMES = {"right": "Right", "flagged": "Flagged", "wrong": "Silently wrong"}
_METHODS = {
    "auto": "auto",
    "ra": "The paper's RA",
    "scipy": "SciPy",
}
_HARD = {
    "near a root": "One value, 1e-14 to 1e-4 of the data",
    "far targets": "Points up to 1e20 away, often at ε = 0",
    "large ε": "ε × diameter up to 1e8, where derivatives' terms cancel",
    "symmetric nodes": "Cubes, simplices and polygons, whose equal terms round alike",
    "Hermite data": "Orders up to 4, with coefficients from 1e-25 to 1e25",
    "vector fields": "Divergence-free and curl-free, down to ε = 0",
    "neighbors": "Batches of small systems",
    "partition": "Blends of patches",
    "partition near a root": "A blend far smaller than its patches' values",
    "extreme units": "Neighbour searches in units of 2⁻⁹⁰⁰ to 2⁹⁰⁰",
    "surface stencils at ε = 0": "Meshed tori and spheres, degenerate up to rounding",
    "derivatives": "Of one system, of `neighbors` and of a partition, some of harmonic data",
    "normals": "Curved surfaces, and tilted lattices that are exact or rounded",
    "array coefficients": "Terms that are missing at some points, and limits that diverge",
    "leave-one-out": "Down to ε = 0, also on lattices and with `neighbors`",
    "partial smoothing": "Some nodes interpolated, and others smoothed by 1e-14 to 1",
    "smoothed derivatives and fields": "The smoothing of each condition has its own units",
    "orders up to 8": "Weights that nearly cancel, and stencils too small for the order",
    "any tolerance": "Loose tolerances on limits that diverge, and tight ones on any nodes",
    "one point outside a line": "Alone and among many, where terms of high degree have grown",
    "one point outside a lattice": "The same, up to 30 half-widths away",
    "many nodes": "Long sums, in every precision",
    "plotting grids": "Only double, and pieces of the grid that are nearly zero",
}


def page_reliability(
    reliability: pd.DataFrame, stress: pd.DataFrame, reach: pd.DataFrame
) -> dict[str, object]:
    settings = metadata(reliability)["parameters"]
    auto = reliability.query("method == 'auto'")
    ratios = (auto["error"] / auto["estimate"])[auto["error"] > 1e-14].dropna()
    named = reliability.assign(method=reliability["method"].map(_METHODS))
    return {
        "settings": settings,
        "auto": auto,
        "ratios": ratios,
        "stress": stress,
        "reach": reach,
        "by_method": _tally(named, "method"),
        "by_geometry": _tally(auto, "geometry"),
        "by_task": _tally(auto, "task"),
        "by_kind": _stress(stress),
        "by_size": _reach(reach),
    }


def _tally(table: pd.DataFrame, by: str) -> str:
    counts = pd.crosstab(table[by], table["outcome"])
    counts = counts.reindex(index=table[by].unique(), columns=list(_OUTCOMES), fill_value=0)
    counts.insert(0, "Problems", counts.sum(axis=1))
    accurate = (table["error"] <= FOUR_DIGITS) | (table["outcome"] == "right")
    counts["Right to four digits"] = accurate.groupby(table[by]).sum()
    return markdown_table(counts.rename(columns=_OUTCOMES).reset_index(names=by.capitalize()))


def _stress(stress: pd.DataFrame) -> str:
    outcomes = _OUTCOMES | {"false alarm": "False alarm", "hung": "Hung"}
    rows = [
        {
            "Kind": kind,
            "What is hard": _HARD[str(kind)],
            "Most nodes": group["nodes"].max(),
            **{label: (group["outcome"] == key).sum() for key, label in outcomes.items()},
        }
        for kind, group in stress.groupby("kind", sort=False)
    ]
    return markdown_table(pd.DataFrame(rows))


def _reach(reach: pd.DataFrame) -> str:
    rows = [
        {
            "Dimension": dimension,
            "Nodes": count,
            "ε": epsilon,
            "Right": f"{(group['outcome'] == 'right').sum()} of {len(group)}",
            "Error": group["error"].max(skipna=False),
            "Seconds": group["seconds"].max(),
            "Route": group["route"][group["seconds"].idxmax()],
        }
        for (dimension, count, epsilon), group in reach.groupby(["dimension", "count", "epsilon"])
    ]
    return markdown_table(pd.DataFrame(rows), {"Error": ".1e", "Seconds": ".2f"})
