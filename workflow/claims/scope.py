"""The claims on where the printed algorithm applies, and where it stops."""

import numpy as np
import pandas as pd

from workflow.claims.curves import fills_a_space, last_crossing, span
from workflow.core.claim import Finding, claim, not_comparable, weigh, within
from workflow.plots.style import KERNEL_LABELS

FOUR_DIGITS = 1e-4
PAPER_LIMITS = {2: 100, 3: 300}
_WORKS = "at ε = 0.001, for all four kernels, RA keeps four digits and Direct none"


def _applies(task_error: pd.DataFrame, *tasks: str, note: str = "") -> Finding:
    errors = task_error.fillna(np.inf).groupby(["method", "task"])["error"]
    ra, direct = errors.max()["ra"][list(tasks)], errors.min()["direct"][list(tasks)]
    return weigh(
        FOUR_DIGITS / ra.max(),
        direct.min() / 0.1,
        measured="errors up to " + ", ".join(f"{error:.0e} ({task})" for task, error in ra.items()),
        otherwise="RA loses its digits on one of them, or Direct keeps some.",
        note=note,
    )


@claim(
    "RA applies at once to polynomial terms, Hermite data and matrix-valued kernels",
    section="1",
    paper="immediately",
    rule=f"on random data {_WORKS}",
)
def applies_to_other_interpolants(task_error: pd.DataFrame) -> Finding:
    return _applies(task_error, "polynomial terms", "Hermite data", "divergence-free", "curl-free")


@claim(
    "RA applies in any dimension",
    section="1",
    paper="any dimension, and any smooth kernel",
    rule=f"on random data in 1-D, 4-D and 6-D {_WORKS}",
)
def applies_in_any_dimension(task_error: pd.DataFrame) -> Finding:
    return _applies(task_error, "1-D", "4-D", "6-D")


@claim(
    "RA applies to the partition of unity",
    section="1",
    paper="since its node sets are small",
    rule=f"on random data with 25 nodes a patch, {_WORKS}",
)
def applies_to_partitions(task_error: pd.DataFrame) -> Finding:
    large = task_error.query("task == 'patches of 40' and method == 'ra'")["error"]
    note = (
        f"With 40 nodes a patch the errors are {span(large)}: one-sided patches at the boundary "
        "reach the limit on N early."
    )
    return _applies(task_error, "patches of 25", note=note)


@claim(
    "RA applies to domain decomposition",
    section="1",
    paper="since its node sets are small",
    rule="in Schwarz iteration for Poisson's equation with 32 nodes a subdomain, at ε = 0.001, for "
    "GA and IQ, RA keeps four digits of the solution and Direct none",
)
def applies_to_subdomains(schwarz_printed: pd.DataFrame) -> Finding:
    rows = schwarz_printed.fillna(np.inf)
    small = rows["size"] == rows["size"].min()
    ra, direct = (rows[small & (rows["method"] == name)]["error"] for name in ("ra", "direct"))
    large = rows[~small & (rows["method"] == "ra")]["error"]
    return weigh(
        FOUR_DIGITS / ra.max(),
        direct.min() / 0.1,
        measured=f"errors of {span(ra)}",
        otherwise="RA loses its digits, or Direct keeps some.",
        note=f"With {rows['size'].max()} nodes a subdomain the errors are {span(large)}.",
    )


@claim(
    "RA gives FD and HFD weights, also when they must be exact for constants",
    section="4.2",
    paper="equally applicable",
    rule=f"for the Laplacian on 25 nodes {_WORKS}",
)
def applies_to_weights(task_error: pd.DataFrame) -> Finding:
    return _applies(task_error, "FD", "FD with a constant", "HFD", "HFD with a constant")


def size_limits(node_limit: pd.DataFrame, task: str, error: float) -> pd.Series:
    """The N at which each curve passes `error` for good. NaN if it does not end above it."""
    rows = node_limit[(node_limit["task"] == task) & ~fills_a_space(node_limit)]
    curves = rows.set_index("nodes").fillna(np.inf).groupby(["dimension", "kernel"])["error"]
    return curves.agg(
        lambda curve: last_crossing(curve, error) if curve.iloc[-1] > error else np.nan
    )


@claim(
    "RA in double is limited to few nodes",
    section="1",
    paper="about 100 in 2-D, 300 in 3-D",
    rule="for each kernel, Laplacian weights lose their fourth digit within a factor of two of the "
    "paper's N; counts that fill a polynomial space are left to the findings",
    figure="plot_node_limit",
)
def largest_usable_size(node_limit: pd.DataFrame) -> Finding:
    tried = node_limit.groupby("dimension")["nodes"].max()
    if any(tried.get(dimension, 0) < 2 * size for dimension, size in PAPER_LIMITS.items()):
        measured = f"up to N = {tried.max()}"
        return not_comparable(measured, "The sizes tried do not reach twice the paper's limits.")

    def listed(error: float) -> str:
        limits = size_limits(node_limit, "stencil", error).items()
        return ", ".join(
            f"{nodes:.0f} in {dimension}-D ({KERNEL_LABELS[kernel]})".replace("nan", "none found")
            for (dimension, kernel), nodes in limits
        )

    limits = size_limits(node_limit, "stencil", FOUR_DIGITS)
    others = f"The sixth digit goes at {listed(1e-6)}, and the second at {listed(1e-2)}."
    return weigh(
        *(within(2, nodes, PAPER_LIMITS[dimension]) for (dimension, _), nodes in limits.items()),
        measured=listed(FOUR_DIGITS),
        otherwise=others,
        note=others,
    )


@claim(
    "Accuracy degrades for nodes on a surface",
    section="6",
    paper="for RA, as for CP, RBF-QR and RBF-GA",
    rule="RA's error on a spherical cap is at least ten times that for as many nodes in a "
    "ball, as the median over ε",
    figure="plot_surfaces",
)
def surfaces_degrade(benchmark_surfaces: pd.DataFrame) -> Finding:
    labels = {"ra-plain": "RA", "cp-published": "CP", "qr": "RBF-QR", "ga": "RBF-GA"}
    if "ra-plain" not in set(benchmark_surfaces["solver"]):
        return not_comparable("not measured", "It needs the solver ra-plain.")
    errors = benchmark_surfaces.pivot(
        index=["solver", "epsilon"], columns="geometry", values="error"
    ).clip(lower=1e-16)
    loss = (errors["sphere"] / errors["volume"]).groupby("solver").median()
    return weigh(
        loss["ra-plain"] / 10,
        measured="error grows by "
        + ", ".join(
            f"{factor:.0e} ({labels[name]})" for name, factor in loss.items() if name in labels
        ),
        otherwise="RA is about as accurate on this cap as in the ball.",
    )
