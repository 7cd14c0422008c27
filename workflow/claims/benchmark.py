"""The claims that the paper makes about RA and the other stable methods, but does not measure."""

import pandas as pd

from workflow.core.claim import Finding, claim, judge, not_comparable
from workflow.plots.style import KERNEL_LABELS

USABLE_ERROR = 1e-6
PAPER_LIMITS = {2: 100, 3: 300}
PAPER_RATIOS = {
    ("ra-plain", "qr"): (2, 3),
    ("ra-plain", "ga"): (10, 10),
    ("ga", "direct-plain"): (10, 10),
}


def cost_ratio(benchmark_work: pd.DataFrame, slower: str, faster: str) -> pd.Series:
    """One solver's time over another's, for each Gaussian case."""
    rows = benchmark_work.query("kernel == 'gaussian' and setting == 'default'")
    seconds = rows.pivot(index=["task", "dimension"], columns="solver", values="seconds")
    return seconds[slower] / seconds[faster]


def largest_usable(benchmark_limits: pd.DataFrame) -> pd.Series:
    """The largest N tried that keeps six digits, by solver, dimension and kernel; 0 if none."""
    rows = benchmark_limits[~benchmark_limits.status.isin(["unsupported", "skipped"])]
    usable = rows.nodes.where(rows.error <= USABLE_ERROR, 0)
    return usable.groupby([rows.solver, rows.dimension, rows.kernel]).max()


def surface_loss(benchmark_surfaces: pd.DataFrame, geometry: str) -> pd.Series:
    """Each solver's median over ε of the error on a surface over that in the ball."""
    errors = benchmark_surfaces.pivot(
        index=["solver", "epsilon"], columns="geometry", values="error"
    )
    errors = errors.clip(lower=1e-16)
    return (errors[geometry] / errors.volume).groupby("solver").median()


@claim(
    "RA costs more than RBF-QR and RBF-GA",
    section="5.1",
    paper="2 to 3 times RBF-QR; 10 times RBF-GA, which is 10 times Direct",
    rule="each ratio within a factor of two, for RA and Direct on the plain path, as the median "
    "over interpolants and stencils in 2-D and 3-D",
    figure="plot_work_precision",
    timed=True,
)
def cost_against_stable_methods(benchmark_work: pd.DataFrame) -> Finding:
    ratios = {pair: cost_ratio(benchmark_work, *pair).median() for pair in PAPER_RATIOS}
    against_qr, against_ga, ga_to_direct = ratios.values()
    tuned = cost_ratio(benchmark_work, "ra", "ga")
    remark = (
        f"on the tuned path RA takes {tuned.min():.2f} to {tuned.max():.1f} times RBF-GA's time"
    )
    return judge(
        all(low / 2 <= ratios[pair] <= 2 * high for pair, (low, high) in PAPER_RATIOS.items()),
        f"{against_qr:.1f} times RBF-QR; {against_ga:.1f} times RBF-GA, "
        f"which is {ga_to_direct:.1f} times Direct",
        otherwise="The paper quotes timings of other codes. Here RBF-QR shares RBF-GA's "
        f"factorisation, and RA's time includes the search for its radius; {remark}",
        note=remark,
    )


@claim(
    "RA in double is limited to few nodes",
    section="1",
    paper="about 100 in 2-D, 300 in 3-D",
    rule="for each kernel, the largest N tried at which RA keeps six digits is within a factor of "
    "two of the paper's",
    figure="plot_node_limits",
)
def largest_usable_size(benchmark_limits: pd.DataFrame) -> Finding:
    found = largest_usable(benchmark_limits)["ra"].reset_index(name="nodes")
    measured = ", ".join(
        f"{nodes} in {dimension}-D ({KERNEL_LABELS[kernel]})"
        for dimension, kernel, nodes in found.itertuples(index=False)
    )
    tried = benchmark_limits.groupby("dimension").nodes.max()
    if any(tried.get(dimension, 0) <= 2 * size for dimension, size in PAPER_LIMITS.items()):
        return not_comparable(measured, "the sizes tried do not go past twice the paper's limits")
    remark = "RA can fail at fewer nodes, where N is the dimension of a space of polynomials"
    return judge(
        (found.nodes / found.dimension.map(PAPER_LIMITS)).between(0.5, 2).all(),
        measured,
        otherwise="There is no sharp limit. On these smooth data the error levels off near the "
        "rule's six digits, so the size found is sensitive to that threshold; stencil weights "
        f"lose their digits sooner. {remark}",
        note=remark,
    )


@claim(
    "Accuracy degrades for nodes on a surface",
    section="6",
    paper="for RA, as for CP, RBF-QR and RBF-GA",
    rule="RA's error on a spherical cap is at least ten times that for as many nodes in a ball, "
    "as the median over ε",
    figure="plot_surfaces",
)
def surfaces_degrade(benchmark_surfaces: pd.DataFrame) -> Finding:
    loss = surface_loss(benchmark_surfaces, "sphere")
    labels = {"ra": "RA", "cp": "CP", "qr": "RBF-QR", "ga": "RBF-GA"}
    return judge(
        loss["ra"] >= 10,
        "error grows by "
        + ", ".join(
            f"{loss[name]:.0e} ({label})" for name, label in labels.items() if name in loss
        ),
        otherwise="RA is about as accurate on this cap as in the ball",
    )
