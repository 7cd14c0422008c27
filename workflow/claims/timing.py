"""The claims of Section 5.1.6 on the cost of RA. They are judged on the printed algorithm."""

import numpy as np
import pandas as pd

from workflow.core.claim import Finding, claim, not_comparable, sweep
from workflow.toolkit.curves import span

_EVERY_SIZE = "at every 25th N up to 300, without the library's checks of its input"
_NO_RULE = "none: other people's software sets the ratio"
_OTHER_LIBRARY = "The paper timed Advanpix, a commercial toolbox, and we time gmpy2."
_SECOND_FACTORISATION = (
    "Fewer digits can even take longer: if they leave the matrix singular to rounding, our LDLᵀ "
    "breaks down, and the solve starts again with pivoted LU, which is twice the work."
)
_OTHER_CODES = (
    "The paper takes these costs from another publication, whose codes we do not have. Our RBF-QR "
    "is a different algorithm, and shares its factorisation with our RBF-GA."
)


def _seconds(wall_time: pd.DataFrame, epsilons: int = 1) -> pd.DataFrame:
    rows = wall_time[wall_time["epsilons"] == epsilons]
    return rows.pivot(index="nodes", columns="method", values="seconds")


def _ratio(wall_time: pd.DataFrame, method: str, other: str) -> pd.Series:
    seconds = _seconds(wall_time)
    return (seconds[method] / seconds[other]).dropna()


def _times(wall_time: pd.DataFrame, method: str, other: str) -> str:
    return f"{span(_ratio(wall_time, method, other), '.3g')} times"


@claim(
    "RA costs much more than Direct in double",
    section="5.1.6",
    topic="RA's cost against Direct",
    paper="about 100 times",
    rule=f"the ratio is within a factor of 3, {_EVERY_SIZE}",
    figure="fig12",
    timed=True,
)
def cost_against_direct(wall_time: pd.DataFrame) -> Finding:
    ratios = _ratio(wall_time, "ra-bare", "direct-bare")
    return sweep(
        3 * np.minimum(ratios / 100, 100 / ratios),
        measured=f"{span(ratios, '.3g')} times; through the library, "
        f"{_times(wall_time, 'ra-plain', 'direct')}",
        otherwise="The ratio rests on the cost of complex exponentials and solves against real "
        "ones, which differs between NumPy and MATLAB.",
    )


@claim(
    "Ten values of ε cost RA hardly more than one, unlike Direct",
    section="5.1.6",
    topic="the cost of more values of ε",
    paper="virtually no additional cost",
    rule=f"the ratio is at most 1.5 for RA, and above that for Direct, {_EVERY_SIZE}",
    figure="fig12",
    timed=True,
)
def cost_of_ten(wall_time: pd.DataFrame) -> Finding:
    ratios = _seconds(wall_time, 10) / _seconds(wall_time, 1)
    return sweep(
        np.minimum(1.5 / ratios["ra-bare"], ratios["direct-bare"] / 1.5),
        measured=f"{span(ratios['ra-bare'], '.2f')} times, and "
        f"{span(ratios['direct-bare'], '.1f')} for Direct",
        otherwise="Evaluating the approximant is not negligible, or the timing was disturbed.",
    )


@claim(
    "Sampling the contour dominates RA's cost",
    section="5.1.6",
    topic="the cost of sampling",
    paper="the dominant cost",
    rule=f"the samples take over half of the time, {_EVERY_SIZE}",
    timed=True,
)
def cost_of_sampling(wall_time: pd.DataFrame) -> Finding:
    shares = _ratio(wall_time, "samples", "ra-bare")
    return sweep(
        shares / 0.5,
        measured=f"the samples alone take {span(shares, '.2f')} times the whole, timed apart",
        otherwise="On so few nodes the fit takes longer than the solves.",
    )


@claim(
    "Direct with 100 digits costs more than RA",
    section="5.1.6",
    group="software",
    paper="about 10 times",
    rule=_NO_RULE,
    figure="fig12",
    timed=True,
)
def cost_against_multiprecision(wall_time: pd.DataFrame) -> Finding:
    return not_comparable(_times(wall_time, "direct-mp", "ra-plain"), _OTHER_LIBRARY)


@claim(
    "Fewer digits save multiprecision Direct little time",
    section="5.1.6",
    group="software",
    paper="not very much",
    rule=_NO_RULE,
    figure="fig12",
    timed=True,
)
def cost_of_digits(wall_time: pd.DataFrame) -> Finding:
    measured = f"half the digits take {_times(wall_time, 'direct-mp-half', 'direct-mp')} as long"
    return not_comparable(measured, f"{_OTHER_LIBRARY} {_SECOND_FACTORISATION}")


@claim(
    "RA costs 2 to 3 times RBF-QR and 10 times RBF-GA",
    section="5.1.6",
    group="software",
    paper="2 to 3, and 10; RBF-GA costs 10 times Direct",
    rule=_NO_RULE,
    figure="fig12",
    timed=True,
)
def ratios_to_stable_methods(wall_time: pd.DataFrame) -> Finding:
    qr, ga = (_times(wall_time, "ra-plain", method) for method in ("qr", "ga"))
    measured = f"{qr}, and {ga}; RBF-GA costs {_times(wall_time, 'ga', 'direct')} Direct"
    return not_comparable(measured, _OTHER_CODES)
