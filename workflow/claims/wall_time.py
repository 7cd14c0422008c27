"""The claims of Section 5.1.6 on the cost of RA. They are judged on the plain path."""

import pandas as pd

from workflow.core.claim import Finding, claim, judge, not_comparable

PATHS = ["ra-plain", "ra-tuned"]
# The paper discusses the range from here up, where Direct in double has no correct digit.
LEAST_NODES = 100


def _seconds(wall_time: pd.DataFrame, epsilons: int) -> pd.DataFrame:
    rows = wall_time[wall_time["epsilons"] == epsilons]
    return rows.pivot(index="nodes", columns="method", values="seconds")


def _within(ratios: pd.DataFrame, least: float, most: float, below: str, above: str) -> Finding:
    large = ratios[ratios.index >= LEAST_NODES]
    plain, tuned = (ratios if large.empty else large)[PATHS].median()
    measured = f"{plain:.3g} times on the plain path; {tuned:.3g} on the tuned path"
    if large.empty:
        return not_comparable(measured, f"It needs N ≥ {LEAST_NODES}.")
    return judge(least <= plain <= most, measured, otherwise=below if plain < least else above)


@claim(
    "RA costs much more than Direct in double",
    section="5.1.6",
    paper="about 100 times",
    rule="the median ratio for N ≥ 100 is within a factor of 3",
    figure="fig12",
    timed=True,
)
def cost_against_direct(wall_time: pd.DataFrame) -> Finding:
    seconds = _seconds(wall_time, 1)
    return _within(
        seconds.div(seconds["direct"], axis="index"),
        100 / 3,
        300,
        "Both times include assembly and input checks, which weigh on Direct's one solve.",
        "RA's 32 complex solves and complex exponentials cost more here against one real solve.",
    )


@claim(
    "Direct with 100 digits costs more than RA",
    section="5.1.6",
    paper="about 10 times",
    rule="the median ratio for N ≥ 100 is within a factor of 3",
    figure="fig12",
    timed=True,
)
def cost_against_multiprecision(wall_time: pd.DataFrame) -> Finding:
    seconds = _seconds(wall_time, 1)
    return _within(
        seconds.rdiv(seconds["direct-mp"], axis="index"),
        10 / 3,
        30,
        "The ratio depends on the multiprecision library. The paper used Advanpix. This is gmpy2, "
        "with a symmetric factorisation that halves the work.",
        "The ratio depends on the multiprecision library. The paper used Advanpix, which is "
        "compiled throughout. Here each gmpy2 operation passes through a Python object.",
    )


@claim(
    "Ten values of ε cost RA hardly more than one",
    section="5.1.6",
    paper="virtually no additional cost",
    rule="the median ratio for N ≥ 100 is at most 1.5",
    figure="fig12",
    timed=True,
)
def cost_of_ten(wall_time: pd.DataFrame) -> Finding:
    ratios = _seconds(wall_time, 10) / _seconds(wall_time, 1)
    return _within(ratios, 0, 1.5, "", "Evaluating the approximant is not negligible here.")
