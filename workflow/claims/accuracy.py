"""The claims of Sections 5.1.1 to 5.1.3. Contour-Padé is the algorithm as published."""

import numpy as np
import pandas as pd

from workflow.core.claim import Finding, claim, not_comparable, sweep, weigh, within
from workflow.toolkit.curves import by_method, solves_to_reach, span

CP = "cp-published"
COMPARED = [22, 32]


def _norms(convergence: pd.DataFrame, *keys: str) -> pd.DataFrame:
    return convergence.pivot(index=[*keys, "solves"], columns="method", values="error")


def _floor(convergence: pd.DataFrame) -> float:
    return float(convergence.query("method == 'ra' and solves >= 32")["error"].median())


@claim(
    "RA is stable down to ε = 0, and Direct is not",
    section="5.1.1",
    paper="Figure 7",
    rule="for each kernel and ε ≤ 0.1, RA's error is at most twice the exact interpolant's, and "
    "Direct's median is over ten times it",
    figure="fig07",
)
def stable_to_zero(target_error: pd.DataFrame) -> Finding:
    curves = by_method(target_error, "kernel").query("epsilon <= 0.1")
    ra = curves["ra"] / curves["exact"]
    direct = (curves["direct"] / curves["exact"]).groupby("kernel").median()
    return weigh(
        2 / ra.max(),
        direct.min() / 10,
        measured=f"RA at most {ra.max():.2f} times the exact interpolant's error, Direct at least "
        f"{direct.min():.0e} times",
        otherwise="RA leaves the exact interpolant, or Direct stays with it.",
    )


@claim(
    "The dip in the error belongs to the interpolant, not to RA",
    section="5.1.1",
    paper="Figure 7",
    rule="for each kernel the exact interpolant's error is least at an ε > 0, and RA's least "
    "error is within 10% of it",
    figure="fig07",
)
def dip_is_real(target_error: pd.DataFrame) -> Finding:
    curves = by_method(target_error, "kernel").groupby("kernel")
    places = pd.Series([epsilon for _, epsilon in curves["exact"].idxmin()])
    gap = (curves["ra"].min() / curves["exact"].min() - 1).abs().max()
    return weigh(
        0.1 / gap if places.min() > 0 else 0,
        measured=f"the exact dips lie at ε = {span(places, '.2f')}; RA's depth is within {gap:.1%}",
        otherwise="There is no dip, or RA's rounding error is as large as the error there.",
    )


@claim(
    "RA is more accurate than Contour-Padé at every ε",
    section="5.1.2",
    topic="its lead over Contour-Padé at every ε",
    paper="over the entire range, at K/2 = 22 and 32",
    rule="RA's error is the smaller at every ε inside the contour, at both K",
    figure="fig08",
)
def ra_beats_cp(exact_error: pd.DataFrame) -> Finding:
    curves = by_method(exact_error, "solves")
    gain = curves[CP] / curves["ra"]
    medians = gain.groupby("solves").median()
    return weigh(
        gain.min(),
        measured=f"ahead at {(gain > 1).mean():.0%} of the points, by at least {gain.min():.2g}; "
        + ", ".join(f"median {value:.2g} at K/2 = {solves}" for solves, value in medians.items()),
        otherwise="Wherever Contour-Padé has converged, both methods are at the rounding error of "
        "their samples, and either may lead.",
    )


@claim(
    "RA's lead over Contour-Padé grows with ε",
    section="5.1.2",
    topic="the growth of RA's lead with ε",
    paper="more prominent as ε grows",
    rule="at both K, a straight line through the logarithm of the lead rises, over all ε ≤ 1 "
    "inside the contour",
    figure="fig08",
)
def lead_grows(exact_error: pd.DataFrame) -> Finding:
    def growth(leads: pd.Series) -> float:
        epsilons = leads.index.get_level_values("epsilon")
        return float(np.exp(np.polyfit(epsilons, np.log(leads), 1)[0] * epsilons.max()))

    curves = by_method(exact_error, "solves").clip(upper=1e300)
    factors = (curves[CP] / curves["ra"]).groupby("solves").agg(growth)
    return weigh(
        factors.min(),
        measured=", ".join(f"{factor:.2g}-fold at K/2 = {k}" for k, factor in factors.items()),
        otherwise="The lead grows only while truncation limits Contour-Padé. On a wide contour "
        "its series has converged by K/2 = 32, and the lead is then level.",
    )


@claim(
    "Raising K helps Contour-Padé markedly, and RA little",
    section="5.1.2",
    topic="the effect of more samples",
    paper="from K/2 = 22 to 32, a pronounced effect against a minor one",
    rule="the two-norm error falls at least tenfold for Contour-Padé, and less than that for RA",
    figure="fig08",
)
def more_samples_help_cp(convergence: pd.DataFrame) -> Finding:
    norms = _norms(convergence)
    if not set(COMPARED) <= set(norms.index):
        return not_comparable("not measured", "It needs K/2 = 22 and 32.")
    fall = norms.loc[22] / norms.loc[32]
    return weigh(
        fall[CP] / 10,
        10 / fall["ra"],
        measured=f"{fall[CP]:.2g} times against {fall['ra']:.2g}",
        otherwise="Contour-Padé is near its floor at K/2 = 22 already, or far from it at 32. "
        "The radius and the nearest poles decide that.",
    )


@claim(
    "RA converges faster in K than Contour-Padé",
    section="5.1.2",
    topic="RA's faster convergence",
    paper="rapidly, against much slower but geometrically",
    rule="RA reaches a two-norm error with fewer solves, for each of 1e-4 to 1e-8, the last power "
    "of ten above the paper's floor",
    figure="fig08",
)
def ra_converges_faster(convergence: pd.DataFrame) -> Finding:
    needed = pd.DataFrame({f"1e-{k}": solves_to_reach(convergence, 10.0**-k) for k in range(4, 9)})
    ra, rival = needed.rename_axis(columns="error").loc[["ra", CP]].T.to_dict("series").values()
    measured = f"K/2 = {span(ra, 'g')} against {span(rival, 'g')}"
    return sweep(
        rival.clip(upper=1e3) / (ra + 1),
        measured=measured.replace("inf", f"more than {convergence['solves'].max()}"),
        otherwise="On the widest contours Contour-Padé gets there as soon. On other nodes, the "
        "samples may be too inaccurate for either.",
    )


@claim(
    "RA's error in double precision levels off",
    section="5.1.2",
    topic="the floor of 1e-9",
    paper="around 1e-9",
    rule="the median two-norm error for K/2 ≥ 32 is within a factor of 10",
    figure="fig08",
)
def error_floor(convergence: pd.DataFrame) -> Finding:
    if np.isnan(floor := _floor(convergence)):
        return not_comparable("not measured", "It needs K/2 ≥ 32.")
    return weigh(
        within(10, floor, 1e-9),
        measured=f"{floor:.1e}",
        otherwise="The floor follows the conditioning on the contour, which the radius sets.",
    )


@claim(
    "That floor is the accuracy of Direct on the contour",
    section="5.1.2",
    topic="the cause of the floor",
    paper="about the same",
    rule="the floor is within a factor of 10 of the median error of the samples",
)
def floor_is_the_samples(convergence: pd.DataFrame, sample_errors: pd.DataFrame) -> Finding:
    floor, errors = _floor(convergence), sample_errors["error"]
    if np.isnan(floor):
        return not_comparable("not measured", "It needs K/2 ≥ 32.")
    return weigh(
        within(10, floor, errors.median()),
        measured=f"{floor:.1e} against {errors.median():.1e}; the samples range over "
        f"{span(errors)}",
        otherwise="The fit leans on the more accurate samples, near the real axis.",
    )


@claim(
    "The other kernels give similar results",
    section="5.1.2",
    topic="the likeness of the other kernels",
    paper="similar to the Gaussian's",
    rule="for IQ, IMQ and MQ, RA's two-norm error is below Contour-Padé's at K/2 = 22 and 32, and "
    "at 32 it is at most 100 times the Gaussian's floor",
    figure="plot_parameters",
)
def other_kernels_agree(kernel_convergence: pd.DataFrame, convergence: pd.DataFrame) -> Finding:
    norms = _norms(kernel_convergence[kernel_convergence["solves"].isin(COMPARED)], "kernel")
    if set(norms.index.get_level_values("solves")) != set(COMPARED):
        return not_comparable("not measured", "It needs K/2 = 22 and 32.")
    gain, ra = norms[CP] / norms["ra"], norms["ra"].xs(32, level="solves")
    return weigh(
        gain.min(),
        100 * _floor(convergence) / ra.max(),
        measured=f"RA ahead by {span(gain, '.2g')} times, with errors of {span(ra)}",
        otherwise="Well inside the rule's radius Contour-Padé has converged too, and the samples "
        "are less accurate, so either method may lead.",
    )


@claim(
    "Quad precision widens Direct's range of ε, but not to zero",
    section="5.1.3",
    paper="Figure 9 (a)",
    rule="the least ε > 0 at which Direct keeps four digits is at most half as large in quad as in "
    "double, and at ε = 0 quad keeps none",
    figure="fig09",
)
def quad_widens_direct(quad_error: pd.DataFrame) -> Finding:
    curves = by_method(quad_error)
    double, quad = (curves.index[curves[name] <= 1e-4].min() for name in ("direct", "direct-quad"))
    return weigh(
        double / quad / 2,
        curves["direct-quad"].iloc[0] / 0.1,
        measured=f"down to ε = {quad:g} in quad, and {double:g} in double",
        otherwise="Quad precision gains little, or everything.",
    )


@claim(
    "Quad precision lowers RA's floor, even for the samples alone",
    section="5.1.3",
    paper="much lower than in double; lowest with quad throughout",
    rule="the median error falls 100-fold with quad samples, and again with a quad fit",
    figure="fig09",
)
def quad_lowers_floor(quad_error: pd.DataFrame) -> Finding:
    double, samples, quad = by_method(quad_error)[["ra", "ra-quad-samples", "ra-quad"]].median()
    return weigh(
        double / samples / 100,
        samples / quad,
        measured=f"{double:.0e} in double, {samples:.0e} with quad samples, {quad:.0e} with quad "
        "throughout",
        otherwise="Truncation, not rounding, limits the fit.",
    )


@claim(
    "No fixed precision rescues Direct",
    section="5.1.3",
    paper="Figure 9 (b)",
    rule="at every D, Direct's error over 1e-5 ≤ ε ≤ 0.1 exceeds RA's largest in double",
    figure="fig09",
)
def no_precision_rescues_direct(digits_error: pd.DataFrame) -> Finding:
    worst = digits_error.fillna(np.inf).groupby(["method", "digits"])["error"].max()
    direct, ra = worst["direct"], worst["ra"].max()
    return weigh(
        direct.min() / ra,
        measured=f"Direct reaches {direct.iloc[-1]:.0e} with {direct.index[-1]} digits; "
        f"RA stays below {ra:.0e}",
        otherwise="With this many digits Direct fails only at an ε below 1e-5.",
    )
