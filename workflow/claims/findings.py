"""What we noticed beyond the paper's claims. None of it is counted."""

import numpy as np
import pandas as pd

from workflow.claims.poisson import direct_limit, gain_beyond, log_interpolated
from workflow.core.claim import observation
from workflow.core.failures import bands
from workflow.toolkit.curves import by_method, solves_to_reach, span, within_limits


@observation("RA loses every digit, silently, in bands of N well inside the paper's limit")
def bands_of_n(node_limit: pd.DataFrame) -> str:
    rows = within_limits(node_limit).query("task in ['fd', 'rough']")
    lost = (rows["error"] > 0.1).groupby([rows["dimension"], rows["nodes"]]).mean() >= 0.5
    places = [
        f"N = {bands(sizes.index.get_level_values('nodes'))} in {dimension}-D"
        for dimension, sizes in lost[lost].groupby("dimension")
    ]
    return (
        f"For FD weights and random data, half or more of the cases have no correct digit at "
        f"{', and at '.join(places) or 'no N of this run'}. The manual's page on the limit on N "
        "explains why, and what to do."
    )


@observation("A stronger Contour-Padé ties with RA on one contour only")
def improved_cp(
    convergence: pd.DataFrame,
    wide_convergence: pd.DataFrame,
    single_runs: pd.DataFrame,
    pole_error: pd.DataFrame,
) -> str:
    def needed(table: pd.DataFrame) -> str:
        solves = solves_to_reach(table, 1e-8)
        most = f"over {table['solves'].max()}"
        return f"{solves['cp']:g} solves against RA's {solves['ra']:g}".replace("inf", most)

    wins = (single_runs["least_ratio"] > 1).groupby(single_runs["rival"]).agg(["sum", "size"])
    return (
        "The library's CP() improves on the published method by multiplying the samples by the "
        "denominator before it expands them. It reaches an error of 1e-8 with "
        f"{needed(convergence)} on Figure 8's contour, but with {needed(wide_convergence)} at "
        f"radius {wide_convergence['radius'].iloc[0]:g}. Beside the pole its median error is "
        f"{by_method(pole_error, 'solves')['cp'].median():.0e}, which its rank tolerance decides. "
        f"RA leads it at every ε in {wins.loc['cp', 'sum']} of {wins.loc['cp', 'size']} single "
        f"runs, and leads the published form in {wins.loc['cp-published', 'sum']}."
    )


@observation("Direct's weights can be wrong and still solve the Poisson problem well")
def solution_outlasts_weights(poisson_error: pd.DataFrame, poisson_weights: pd.DataFrame) -> str:
    limit = direct_limit(poisson_error)
    if np.isnan(limit):
        return "Direct's solution was not seen both to work and to fail at these settings."
    weights = log_interpolated(by_method(poisson_weights)["direct"], limit)
    return (
        f"At ε = {limit:g}, Direct's weights in Figure 14a have a relative error of {weights:.0e}. "
        "Yet down to that ε, the Poisson solution from Direct's weights (by the library's solver, "
        "which seldom pivots) has an error within 10% of that from RA's. Going on to smaller ε "
        f"with RA lowers the error only {gain_beyond(poisson_error, limit):.1f} times more. A "
        "backward-stable solve errs in directions that smooth functions barely feel."
    )


@observation("The shared denominator does have spurious zeros, far from the real axis")
def distant_doublets(doublets: pd.DataFrame) -> str:
    counts = doublets.pivot(index="ordering", columns="method", values="count")
    return (
        "A zero of the denominator is spurious if the interpolant has no pole there. "
        f"{(counts['ra'] > 0).sum()} of {len(counts)} orderings of the nodes put some inside the "
        f"contour, {counts['ra'].max()} at most. Fits with one denominator for each entry have "
        f"{span(counts['ra-per-entry'], 'd')} in all."
    )
