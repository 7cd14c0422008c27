"""The claims of Sections 2, 4 and 5.1 on accuracy, and the two examples of the appendix."""

import numpy as np
import pandas as pd

from workflow.core.claim import Finding, claim, judge, not_comparable

PAPERS_EXPONENTS = {(1, 100): 198, (2, 100): 26, (3, 100): 14, (2, 62): 20}
PAPERS_POLE = 1.4617904771448
USELESS = 1e-2


def _curves(errors: pd.DataFrame, *keys: str) -> pd.DataFrame:
    """A column for each method and a row for each ε, inside the contour if the table has one."""
    if "radius" in errors:
        errors = errors[errors["epsilon"] < errors["radius"]]
    wide = errors.pivot(index=[*keys, "epsilon"], columns="method", values="error")
    return wide.fillna(np.inf)  # no answer is the worst answer


def _span(values: pd.Series, spec: str = ".0e") -> str:
    low, high = format(values.min(), spec), format(values.max(), spec)
    return low if low == high else f"{low} to {high}"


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
        ", ".join(_span(slopes[key], ".2f") for key in PAPERS_EXPONENTS),
        otherwise="A measured slope is not the paper's exponent.",
    )


@claim(
    "The exponent is the same for all four kernels",
    section="2",
    paper="independent of the kernel",
    rule="at every N and dimension, each slope rounds to the formula",
    figure="fig01",
)
def exponents_ignore_kernel(exponents: pd.DataFrame, exponent_formula: pd.DataFrame) -> Finding:
    both = exponents.merge(exponent_formula)
    gap = (both["slope"] - both["exponent"]).abs().max()
    measured = f"{len(both)} slopes, all within {gap:.0e} of the formula"
    return judge(gap < 0.5, measured, otherwise="A kernel departs from the formula.")


@claim(
    "The contour of radius 0.96 is conditioned well enough to sample",
    section="4.1",
    paper="cond A about 1e12",
    rule="the median along the contour is within a factor of 10",
    figure="fig06",
)
def condition_on_contour(contour_condition: pd.DataFrame) -> Finding:
    condition = 10 ** contour_condition["log_condition"]
    measured = f"median {condition.median():.1e}, range {_span(condition)}"
    holds = 1e11 <= condition.median() <= 1e13
    return judge(holds, measured, otherwise="The nodes or the radius are not the paper's.")


@claim(
    "RA is stable down to ε = 0, and Direct is not",
    section="5.1.1",
    paper="Figure 7",
    rule="for each kernel and ε ≤ 0.1, RA's error is at most twice the exact interpolant's, and "
    "Direct's median is over ten times it",
    figure="fig07",
)
def stable_to_zero(target_error: pd.DataFrame) -> Finding:
    curves = _curves(target_error, "kernel").query("epsilon <= 0.1")
    ra = curves["ra"] / curves["exact"]
    direct = (curves["direct"] / curves["exact"]).groupby("kernel").median()
    return judge(
        ra.max() <= 2 and direct.min() > 10,
        f"RA at most {ra.max():.2f} times the exact interpolant's error, Direct at least "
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
    curves = _curves(target_error, "kernel").groupby("kernel")
    places = pd.Series([epsilon for _, epsilon in curves["exact"].idxmin()])
    gap = (curves["ra"].min() / curves["exact"].min() - 1).abs().max()
    return judge(
        places.min() > 0 and gap <= 0.1,
        f"the exact dips lie at ε = {_span(places, '.2f')}; RA's depth is within {gap:.1%}",
        otherwise="RA's rounding error is as large as the interpolant's error at the dip.",
    )


@claim(
    "RA is more accurate than Contour-Padé at every ε",
    section="5.1.2",
    paper="over the entire range, at K/2 = 22 and 32",
    rule="RA's error is below that of both variants at every ε inside the contour",
    figure="fig08",
)
def ra_beats_cp(exact_error: pd.DataFrame) -> Finding:
    curves = _curves(exact_error, "solves")
    gain = curves[["cp", "cp-authors"]].div(curves["ra"], axis="index")
    return judge(
        (gain > 1).all(axis=None),
        f"RA is ahead at {(gain > 1).all(axis='columns').mean():.0%} of the points; median gain "
        f"{gain['cp'].median():.2g}, or {gain['cp-authors'].median():.0e} with the "
        "authors' pole test",
        otherwise="Both methods reach the rounding error of their samples, where either may lead.",
    )


@claim(
    "RA converges faster in K than Contour-Padé",
    section="5.1.2",
    paper="rapidly, against much slower",
    rule="RA reaches a two-norm error of 1e-8 with fewer solves than either variant",
    figure="fig08",
)
def ra_converges_faster(convergence: pd.DataFrame) -> Finding:
    reached = convergence[convergence["error"] <= 1e-8].groupby("method")["solves"].min()
    ra, cp, authors = reached.reindex(["ra", "cp", "cp-authors"]).fillna(np.inf)
    limit = f"more than {convergence['solves'].max()}"
    measured = f"K/2 = {ra:g} for RA, {cp:g} for CP, {authors:g} with the authors' pole test"
    return judge(
        ra < min(cp, authors),
        measured.replace("inf", limit),
        otherwise="It holds against the authors' variant, whose pole test overlooks a weak pole "
        "inside the contour. Without that test Contour-Padé finds the pole, and converges as fast "
        "as RA to a somewhat higher floor.",
    )


@claim(
    "RA's error in double precision levels off",
    section="5.1.2",
    paper="around 1e-9",
    rule="the median two-norm error for K/2 ≥ 32 is within a factor of 10",
    figure="fig08",
)
def error_floor(convergence: pd.DataFrame) -> Finding:
    floor = convergence.query("method == 'ra' and solves >= 32")["error"].median()
    if np.isnan(floor):
        return not_comparable("not measured", "It needs K/2 ≥ 32.")
    holds = 1e-10 <= floor <= 1e-8
    return judge(holds, f"{floor:.1e}", otherwise="The samples are rounded differently.")


@claim(
    "Quad precision lowers RA's floor, even for the samples alone",
    section="5.1.3",
    paper="much lower than in double; lowest with quad throughout",
    rule="the median error falls 100-fold with quad samples, and again with a quad fit",
    figure="fig09",
)
def quad_lowers_floor(quad_error: pd.DataFrame) -> Finding:
    double, samples, quad = _curves(quad_error)[["ra", "ra-quad-samples", "ra-quad"]].median()
    return judge(
        100 * samples <= double and quad < samples,
        f"{double:.0e} in double, {samples:.0e} with quad samples, {quad:.0e} with quad throughout",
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
    return judge(
        direct.min() > ra,
        f"Direct reaches {direct.iloc[-1]:.0e} with {direct.index[-1]} digits; "
        f"RA stays below {ra:.0e}",
        otherwise="With this many digits Direct fails only at an ε below 1e-5.",
    )


@claim(
    "The interpolant has a pole on the imaginary axis",
    section="5.1.4",
    paper="1.4617904771448i",
    rule="equal to the digits given, which needs the paper's exact nodes",
    figure="fig10",
)
def pole_location(imaginary_pole: pd.DataFrame) -> Finding:
    poles = imaginary_pole.set_index("copy")["pole"]
    measured, moved = f"{poles[0]:.13f}i", poles.drop(0)
    if abs(poles[0] - PAPERS_POLE) < 1e-13:
        return judge(True, measured, otherwise="")
    includes = "includes" if moved.min() <= PAPERS_POLE <= moved.max() else "does not include"
    return not_comparable(
        measured,
        "The nodes were read from a figure. Moving them within that uncertainty moves the pole "
        f"over {_span(moved, '.3f')} in {len(moved)} trials, which {includes} the paper's value.",
    )


def _useless(pole_error: pd.DataFrame, method: str, otherwise: str) -> Finding:
    medians = _curves(pole_error, "solves")[method].groupby("solves").median()
    measured = ", ".join(f"{error:.0e} at K/2 = {solves}" for solves, error in medians.items())
    return judge(medians.min() > USELESS, measured, otherwise=otherwise)


@claim(
    "Beside the pole Contour-Padé is useless, even with K doubled",
    section="5.1.4",
    paper="entirely useless",
    rule="with its authors' pole test, the median error is above 1e-2 at both K",
    figure="fig10",
)
def cp_fails_beside_pole(pole_error: pd.DataFrame) -> Finding:
    return _useless(pole_error, "cp-authors", "It keeps some digits.")


@claim(
    "That failure belongs to Contour-Padé itself, not to one variant",
    section="5.1.4",
    paper="entirely useless; the variant is not stated",
    rule="without the pole test too, the median error is above 1e-2 at both K",
    figure="fig10",
)
def every_cp_fails_beside_pole(pole_error: pd.DataFrame) -> Finding:
    reason = (
        "The authors' test takes the aliasing from the nearby pole as a sign that there are no "
        "poles. Without it, Contour-Padé cancels that pole and keeps some digits."
    )
    return _useless(pole_error, "cp", reason)


@claim(
    "Beside the pole RA is unharmed",
    section="5.1.4",
    paper="as good as on a contour clear of poles",
    rule="at the same K, the median error is at most ten times that on the radius-0.96 contour",
    figure="fig10",
)
def ra_survives_pole(pole_error: pd.DataFrame, exact_error: pd.DataFrame) -> Finding:
    both = pd.concat(
        {
            "near": _curves(pole_error, "solves")["ra"],
            "clear": _curves(exact_error, "solves")["ra"],
        },
        axis="columns",
    ).dropna()
    if both.empty:
        return not_comparable("not measured", "The two contours share no K.")
    near, clear = both.median()
    measured = f"{near:.0e}, against {clear:.0e}"
    return judge(near <= 10 * clear, measured, otherwise="The larger contour holds more poles.")


@claim(
    "One shared denominator is more accurate than one per entry",
    section="5.1.5",
    paper="by at least an order of magnitude",
    rule="the median ratio of the errors is at least 10",
    figure="fig11",
)
def shared_beats_per_entry(per_entry_error: pd.DataFrame) -> Finding:
    curves = _curves(per_entry_error)
    gain = curves["ra-per-entry"] / curves["ra"]
    return judge(
        gain.median() >= 10,
        f"median ratio {gain.median():.2g}, range {_span(gain, '.2g')}",
        otherwise="Between its spikes the per-entry fit is near the samples' rounding error too.",
    )


@claim(
    "The shared denominator has no Froissart doublets",
    section="5.1.5",
    paper="none seen; per entry, some on or near the real axis",
    rule="inside the contour and within 0.05 of the real axis, the shared denominator has no "
    "spurious zero and the per-entry ones have some",
    figure="fig11",
)
def no_doublets(fitted_poles: pd.DataFrame) -> Finding:
    fitted_poles["near"] = fitted_poles["spurious"] & (fitted_poles["imag"] < 0.05)
    counts = fitted_poles.groupby("method")[["near", "spurious"]].sum()
    (shared, shared_all), (single, single_all) = counts.loc[["ra", "ra-per-entry"]].to_numpy()
    return judge(
        shared == 0 < single,
        f"{shared} shared and {single} per entry; anywhere inside the contour, {shared_all} and "
        f"{single_all}",
        otherwise="The shared denominator has more zeros than there are poles to spend them on.",
    )


@claim(
    "Example 1: interpolation on 60 Halton nodes",
    section="Appendix",
    paper="least error 2.82e-7, at ε = 0.31",
    rule="equal to the digits given",
    figure="plot_appendix",
)
def example_1(example_interpolation: pd.DataFrame) -> Finding:
    best = example_interpolation.loc[example_interpolation["error"].idxmin()]
    measured = f"{best['error']:.2e} at ε = {best['epsilon']:.2f}".replace("e-0", "e-")
    return judge(measured == "2.82e-7 at ε = 0.31", measured, otherwise="The digits differ.")


@claim(
    "Example 2: the flat limit gives the classical 19-point weights",
    section="Appendix",
    paper="4.38e-13, which is rounding error",
    rule="below 1e-11",
    figure="plot_appendix",
)
def example_2(example_weights: pd.DataFrame) -> Finding:
    distance = example_weights.set_index("epsilon").loc[0.0, "distance"]
    return judge(distance < 1e-11, f"{distance:.2e}", otherwise="It is above rounding level.")
