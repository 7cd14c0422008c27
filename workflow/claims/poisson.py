"""The claims of Section 5.2."""

import numpy as np
import pandas as pd

from workflow.core.claim import Finding, claim, judge, not_comparable

PAPER_NODES = 500_000


def direct_limit(poisson_error: pd.DataFrame) -> float:
    """The least epsilon from which on every solve with Direct's weights is within 10% of RA's.

    NaN unless Direct was seen both to work and to fail, since the limit is then not bracketed.
    """
    errors = poisson_error.pivot(index="epsilon", columns="method", values="error")
    tried = errors.loc[poisson_error.epsilon[poisson_error.method == "direct"]]
    failed = tried.index[~((tried.direct / tried.ra - 1).abs() <= 0.1)]
    return float(tried.index[tried.index > failed.max()].min())


def _other_size(poisson_error: pd.DataFrame, measured: str) -> Finding | None:
    nodes = int(poisson_error.nodes.iloc[0])
    if nodes == PAPER_NODES:
        return None
    return not_comparable(f"{measured} on {nodes:,} nodes", f"the paper has {PAPER_NODES:,} nodes")


@claim(
    "RA's HFD weights are stable for all ε",
    section="5.2",
    paper="no less accurate than Direct's in its safe region, down to ε = 0",
    rule="RA's largest error, ε = 0 included, is at most ten times Direct's least, "
    "and Direct loses every digit somewhere",
    figure="fig14",
)
def hfd_weights_stable(poisson_weights: pd.DataFrame) -> Finding:
    errors = poisson_weights.pivot(index="epsilon", columns="method", values="error")
    worst, safe = errors.ra.max(skipna=False), errors.direct.min()
    return judge(
        errors.index.min() == 0 and worst <= 10 * safe and errors.direct.max() > 0.1,
        f"RA at most {worst:.0e}; Direct from {safe:.0e} to {errors.direct.max():.0e}",
        otherwise="RA's weights are less accurate than Direct's best, or Direct never fails",
    )


@claim(
    "RA lowers the Poisson error at values of ε that Direct cannot reach",
    section="5.2",
    paper="by nearly two orders of magnitude",
    rule="the least error with RA is 10^1.5 or more times below the least where Direct works "
    "(converges to within 10% of RA's error)",
    figure="fig14",
)
def poisson_gain(poisson_error: pd.DataFrame, poisson_weights: pd.DataFrame) -> Finding:
    ra = poisson_error[poisson_error.method == "ra"].set_index("epsilon").error
    limit = direct_limit(poisson_error)
    if np.isnan(limit):
        return not_comparable("no limit found", "Direct was not seen both to work and to fail")
    gain = ra[ra.index >= limit].min() / ra.min()
    measured = (
        f"{gain:.1f} times ({ra.min():.1e} at ε = {ra.idxmin():g}; Direct works from ε = {limit:g})"
    )
    direct = poisson_weights[poisson_weights.method == "direct"].dropna().sort_values("epsilon")

    def weight_error(epsilon: float) -> float:
        return float(np.exp(np.interp(epsilon, direct.epsilon, np.log(direct.error))))

    reason = (
        "Direct's solution outlasts its weights, which are wrong by "
        f"{weight_error(limit):.0e} at ε = {limit:g}: a backward-stable solve errs in directions "
        "that smooth functions barely feel."
    )
    hundredfold = ra.index[(ra.index > limit) & (ra >= 100 * ra.min())].min()
    if np.isfinite(hundredfold):
        reason += (
            " The paper does not define where Direct is safe. Its hundredfold gain does appear if "
            f"Direct is given up at ε = {hundredfold:g}, where the weights' error is "
            f"{weight_error(hundredfold):.0e}."
        )
    return _other_size(poisson_error, measured) or judge(
        gain >= 10**1.5, measured, otherwise=reason
    )


@claim(
    "BiCGSTAB with ILU(0) solves the Poisson system in few iterations",
    section="5.2",
    paper="27.5 on average",
    rule="every solve with RA's weights converges, and the mean is within a factor of 1.5, "
    "since the paper's nodes and their order are unknown",
    figure="fig14",
)
def poisson_iterations(poisson_error: pd.DataFrame) -> Finding:
    ra = poisson_error[poisson_error.method == "ra"]
    mean, failures = ra.iterations.mean(), int((ra.outcome != "converged").sum())
    measured = f"{mean:.1f} on average ({ra.iterations.min():g} to {ra.iterations.max():g})"
    return _other_size(poisson_error, measured) or judge(
        not failures and 1 / 1.5 <= mean / 27.5 <= 1.5,
        measured,
        otherwise=f"{failures} solves did not converge"
        if failures
        else "ILU(0) depends on the nodes and their order, and ours are not the paper's",
    )
