"""The claims of Sections 1, 2 and 4.1 on flat interpolants and their matrices."""

from dataclasses import replace

import numpy as np
import pandas as pd

from workflow.claims.curves import span
from workflow.core.claim import (
    NOT_COMPARABLE,
    Finding,
    claim,
    judge,
    not_comparable,
    weigh,
    within,
)

PAPERS_EXPONENTS = {(1, 100): 198, (2, 100): 26, (3, 100): 14, (2, 62): 20}


@claim(
    "The flat limits of MQ and IQ can be far more accurate than the Gaussian's",
    section="1",
    paper="about 100 times, in Figure 8 of its 2004 predecessor",
    rule="10^1.5 times or more for that paper's test function, on either of its node sets, at its "
    "point or in the max norm; a miss is not comparable, since the cited figure was not available",
)
def flat_limit_depends_on_kernel(flat_limits: pd.DataFrame) -> Finding:
    def gains(rows: pd.DataFrame) -> pd.Series:
        errors = rows.groupby(["kernel", "nodes"])[["point_error", "error"]].min()
        lesser = np.maximum(errors.loc["multiquadric"], errors.loc["inverse_quadratic"])
        return (errors.loc["gaussian"] / lesser).stack()

    flat = gains(flat_limits[flat_limits["epsilon"] == 0])
    reason = (
        "The example that we can rebuild does not show it, but we have not seen the cited figure, "
        "which may use another function. With each kernel at its own best ε, the ratio is "
        f"{span(gains(flat_limits), '.2g')}."
    )
    found = weigh(flat.max() / 10**1.5, measured=f"{span(flat, '.2g')} times", otherwise=reason)
    return found if found.margin >= 1 else replace(found, verdict=NOT_COMPARABLE)


@claim(
    "cond A grows like ε^-p, with p set by N and the dimension",
    section="2",
    paper="p = 198, 26 and 14 at N = 100 in 1-D, 2-D and 3-D; 20 at N = 62 in 2-D",
    rule="every kernel's measured slope rounds to the paper's value",
    figure="fig01",
)
def condition_exponents(exponents: pd.DataFrame) -> Finding:
    slopes = exponents.set_index(["dimension", "nodes"])["slope"].sort_index()
    if not all(key in slopes.index for key in PAPERS_EXPONENTS):
        return not_comparable(f"up to N = {exponents['nodes'].max()}", "It needs N = 62 and 100.")
    return judge(
        all((slopes[key].round() == value).all() for key, value in PAPERS_EXPONENTS.items()),
        ", ".join(span(slopes[key], ".2f") for key in PAPERS_EXPONENTS),
        otherwise="A measured slope is not the paper's exponent.",
    )


@claim(
    "The exponent is the same for all four kernels",
    section="2",
    paper="independent of the kernel, in the steps of Table 2",
    rule="at every N and dimension, each slope rounds to the formula",
    figure="fig01",
)
def exponents_ignore_kernel(exponents: pd.DataFrame, exponent_formula: pd.DataFrame) -> Finding:
    both = exponents.merge(exponent_formula)
    gap = (both["slope"] - both["exponent"]).abs().max()
    measured = f"{len(both)} slopes, all within {gap:.0e} of the formula"
    return judge(gap < 0.5, measured, otherwise="A kernel departs from the formula.")


def _lebesgue(sensitivity: pd.DataFrame, geometry: str) -> pd.DataFrame:
    rows = sensitivity[sensitivity["geometry"] == geometry]
    return rows.pivot(index="epsilon", columns="kernel", values="lebesgue")


@claim(
    "The interpolant stays well conditioned while A does not",
    section="2",
    paper="perfectly well conditioned in the data",
    rule="on the 62 nodes, each kernel's Lebesgue constant at most doubles from ε = 0.1 to 1e-5",
)
def interpolant_is_well_conditioned(sensitivity: pd.DataFrame) -> Finding:
    constants = _lebesgue(sensitivity, "scattered")
    return weigh(
        2 * (constants.iloc[-1] / constants.max()).min(),
        measured=f"Lebesgue constants of {span(constants.stack(), '.0f')}",
        otherwise="The interpolant grows more sensitive as ε falls.",
    )


@claim(
    "Raising ε with N holds cond A steady, but stalls the Gaussian's convergence",
    section="2",
    paper="polynomial terms restore it, at an algebraic rate",
    rule="over a 16-fold refinement in 1-D, cond A and the error each change by less than a factor "
    "of 2, and with a quadratic the order is within 0.5 of 3",
)
def errors_stagnate(stagnation: pd.DataFrame) -> Finding:
    change = stagnation.max() / stagnation.min()
    order = np.log(change["polynomial_error"]) / np.log(change["nodes"])
    return judge(
        change["condition"] < 2 and change["error"] < 2 and abs(order - 3) < 0.5,
        f"cond A {span(stagnation['condition'], '.1f')}, error {span(stagnation['error'])}; "
        f"order {order:.2f} with a quadratic",
        otherwise="The error keeps falling, or the polynomial does not help.",
    )


@claim(
    "The flat limit usually exists, and for the Gaussian always",
    section="4.1",
    paper="ε = 0 is a removable singularity",
    rule="the Lebesgue constant changes by under 1% from ε = 1e-3 to 1e-5: for every kernel on the "
    "62 nodes, and for the Gaussian on a 5 × 5 lattice",
)
def origin_is_removable(sensitivity: pd.DataFrame) -> Finding:
    scattered, lattice = (
        constants.iloc[0] / constants.iloc[1]
        for constants in (_lebesgue(sensitivity, name) for name in ("scattered", "lattice"))
    )
    change = max((scattered - 1).abs().max(), abs(lattice["gaussian"] - 1))
    return judge(
        change < 0.01,
        f"a change of {change:.0e}; on the lattice the other kernels grow "
        f"{span(lattice.drop('gaussian'))} times",
        otherwise="An interpolant that should settle does not.",
    )


@claim(
    "Few poles lie near the origin, and many further out",
    section="4.1",
    paper="only a few near it; a very rapid increase",
    rule="at most 5 poles in ε² inside radius 0.96, and at least twice as many inside radius 2",
    figure="fig06",
)
def poles_multiply(pole_counts: pd.DataFrame) -> Finding:
    near, far = max(pole_counts["poles"].iloc[0], 1), pole_counts["poles"].iloc[-1]
    counts = [f"{row.poles} within {row.radius:g}" for row in pole_counts.itertuples()]
    return weigh(
        5 / near, far / near / 2, measured=", ".join(counts), otherwise="They are spread otherwise."
    )


@claim(
    "The contour of radius 0.96 is conditioned well enough to sample",
    section="4.1",
    paper="cond A about 1e12",
    rule="the median along the contour is within a factor of 10",
    figure="fig06",
)
def condition_on_contour(contour_condition: pd.DataFrame) -> Finding:
    condition = 10 ** contour_condition["log_condition"]
    return weigh(
        within(10, condition.median(), 1e12),
        measured=f"median {condition.median():.1e}, range {span(condition)}",
        otherwise="The nodes or the radius are not the paper's.",
    )
