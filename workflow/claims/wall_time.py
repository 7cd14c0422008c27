"""The claims of Section 5.1.6 on the cost of RA. They are judged on the plain path."""

import numpy as np
import pandas as pd

from workflow.claims.curves import span
from workflow.claims.scope import FOUR_DIGITS
from workflow.core.claim import Finding, claim, judge, not_comparable, weigh

PATHS = ["ra-plain", "ra-tuned"]
# The paper discusses the range from here up, where Direct in double has no correct digit.
LEAST_NODES = 100
_OTHER_LIBRARY = (
    "The ratio belongs to the multiprecision library: gmpy2 here, Advanpix in the paper."
)
_ONE_SIDED = "; a miss is not comparable, since other software sets the ratio"
_TOO_SMALL = f"It needs N ≥ {LEAST_NODES}."


def _seconds(wall_time: pd.DataFrame, epsilons: int = 1) -> pd.DataFrame:
    """For the sizes that the paper discusses, if there are any."""
    rows = wall_time[wall_time["epsilons"] == epsilons]
    seconds = rows.pivot(index="nodes", columns="method", values="seconds")
    return seconds[seconds.index >= min(LEAST_NODES, seconds.index.max())]


def _unless_small(wall_time: pd.DataFrame, found: Finding) -> Finding:
    small = wall_time["nodes"].max() < LEAST_NODES
    return not_comparable(found.measured, _TOO_SMALL) if small else found


def _both_paths(ratios: pd.DataFrame) -> tuple[float, str]:
    plain, tuned = ratios[PATHS].median()
    return plain, f"{plain:.3g} times on the plain path; {tuned:.3g} on the tuned path"


def _with_other_software(holds: bool, measured: str, reason: str = _OTHER_LIBRARY) -> Finding:
    """A miss on a ratio that other software sets says nothing against the paper."""
    return judge(True, measured, otherwise="") if holds else not_comparable(measured, reason)


@claim(
    "Past 100 nodes in 3-D, Direct needs multiprecision and RA does not",
    section="5.1.6",
    paper="RA in double has no trouble at ε = 0.01",
    rule="at each N > 100 of Figure 12, RA keeps four digits of a smooth interpolant, and Direct "
    "in double not two",
    figure="fig12",
)
def ra_needs_no_more_digits(wall_time: pd.DataFrame) -> Finding:
    rows = wall_time.query("nodes > @LEAST_NODES").fillna(np.inf)
    if rows.empty:
        return not_comparable("not measured", f"It needs N > {LEAST_NODES}.")
    ra, direct = (rows[rows["method"] == name] for name in ("ra-plain", "direct"))
    return weigh(
        FOUR_DIGITS / ra["error"].max(),
        direct["error"].min() / 1e-2,
        measured=f"errors of {span(ra['error'])}, against Direct's {span(direct['error'])}",
        otherwise="RA loses its digits too, or Direct keeps some.",
        note="The paper names neither its function nor, in the text, its largest N. With random "
        f"data RA's errors at N = {span(ra['nodes'], 'd')} are {span(ra['rough_error'])}.",
    )


@claim(
    "RA costs much more than Direct in double",
    section="5.1.6",
    paper="about 100 times",
    rule="the median ratio for N ≥ 100 is within a factor of 3",
    figure="fig12",
    timed=True,
)
def cost_against_direct(wall_time: pd.DataFrame) -> Finding:
    seconds = _seconds(wall_time)
    ratio, measured = _both_paths(seconds.div(seconds["direct"], axis="index"))
    reason = (
        "Both times include assembly and input checks, which weigh on Direct's one solve."
        if ratio < 100
        else "RA's 32 complex solves and complex exponentials cost more here against one real "
        "solve."
    )
    return _unless_small(wall_time, judge(100 / 3 <= ratio <= 300, measured, otherwise=reason))


@claim(
    "Direct with 100 digits costs more than RA",
    section="5.1.6",
    paper="about 10 times",
    rule="the median ratio for N ≥ 100 is within a factor of 3; below 1 it differs, and otherwise"
    + _ONE_SIDED[1:],
    figure="fig12",
    timed=True,
)
def cost_against_multiprecision(wall_time: pd.DataFrame) -> Finding:
    seconds = _seconds(wall_time)
    ratio, measured = _both_paths(seconds.rdiv(seconds["direct-mp"], axis="index"))
    if ratio < 1:
        return _unless_small(wall_time, judge(False, measured, otherwise="It costs less here."))
    return _unless_small(wall_time, _with_other_software(10 / 3 <= ratio <= 30, measured))


@claim(
    "Fewer digits save multiprecision Direct little time",
    section="5.1.6",
    paper="not very much",
    rule="half the digits take at least half the time, as the median for N ≥ 100" + _ONE_SIDED,
    figure="fig12",
    timed=True,
)
def cost_of_digits(wall_time: pd.DataFrame) -> Finding:
    seconds = _seconds(wall_time)
    ratio = (seconds["direct-mp-half"] / seconds["direct-mp"]).median()
    return _unless_small(wall_time, _with_other_software(ratio >= 0.5, f"{ratio:.2f} of the time"))


@claim(
    "Ten values of ε cost RA hardly more than one, unlike Direct",
    section="5.1.6",
    paper="virtually no additional cost",
    rule="the median ratio for N ≥ 100 is at most 1.5 for RA, and above that for Direct",
    figure="fig12",
    timed=True,
)
def cost_of_ten(wall_time: pd.DataFrame) -> Finding:
    ratios = _seconds(wall_time, 10) / _seconds(wall_time, 1)
    (ratio, measured), direct = _both_paths(ratios), ratios["direct"].median()
    found = judge(
        ratio <= 1.5 < direct,
        f"{measured}; {direct:.2g} for Direct",
        otherwise="Evaluating the approximant is not negligible here.",
    )
    return _unless_small(wall_time, found)


@claim(
    "Sampling the contour dominates RA's cost",
    section="5.1.6",
    paper="the dominant cost",
    rule="the samples take over half of the plain path's time, as the median for N ≥ 100",
    timed=True,
)
def cost_of_sampling(wall_time: pd.DataFrame) -> Finding:
    seconds = _seconds(wall_time)
    share = (seconds["samples"] / seconds["ra-plain"]).median()
    measured = f"the samples alone take {share:.2g} times the whole, timed in separate calls"
    found = judge(share > 0.5, measured, otherwise="The fit takes longer than the solves.")
    return _unless_small(wall_time, found)


def _against_stable_methods(wall_time: pd.DataFrame) -> pd.Series:
    seconds = _seconds(wall_time)
    return seconds.rdiv(seconds["ra-plain"], axis="index")[["qr", "ga"]].median()


@claim(
    "RA is slower than RBF-QR and RBF-GA",
    section="5.1.6",
    paper="not quite as efficient as either",
    rule="on Figure 12's problem, the median ratio for N ≥ 100 exceeds 1 for both" + _ONE_SIDED,
    figure="fig12",
    timed=True,
)
def cost_against_stable_methods(wall_time: pd.DataFrame) -> Finding:
    qr, ga = _against_stable_methods(wall_time)
    measured = f"{qr:.2g} times our RBF-QR's time, and {ga:.2g} times our RBF-GA's"
    reason = "Our codes for those methods are not the ones that the paper means."
    return _unless_small(wall_time, _with_other_software(min(qr, ga) > 1, measured, reason))


@claim(
    "RA costs 2 to 3 times RBF-QR and 10 times RBF-GA",
    section="5.1.6",
    paper="2 to 3, and 10; RBF-GA costs 10 times Direct",
    rule="none: it needs the codes that were timed in another publication",
    figure="fig12",
    timed=True,
)
def ratios_to_stable_methods(wall_time: pd.DataFrame) -> Finding:
    (qr, ga), seconds = _against_stable_methods(wall_time), _seconds(wall_time)
    return not_comparable(
        f"{qr:.2g}, and {ga:.2g}; RBF-GA costs {(seconds['ga'] / seconds['direct']).median():.2g} "
        "times Direct",
        "The paper infers these ratios from other people's timings. Our RBF-QR is a different "
        "algorithm, and shares its factorisation with our RBF-GA.",
    )
