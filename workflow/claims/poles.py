"""The claims of Sections 5.1.4 and 5.1.5: on true poles, and on spurious ones."""

import pandas as pd

from workflow.core.claim import Finding, claim, not_comparable, sweep, weigh
from workflow.core.paper import FOUR_DIGITS, PAPERS_POLE
from workflow.toolkit.curves import by_method, span


@claim(
    "The interpolant has a pole on the imaginary axis",
    section="5.1.4",
    paper="1.4617904771448i",
    rule="none: its digits need the paper's exact nodes",
    figure="fig10",
)
def pole_location(imaginary_pole: pd.DataFrame) -> Finding:
    poles = imaginary_pole.set_index("copy")["pole"]
    moved = poles.drop(0)
    includes = "includes" if moved.min() <= PAPERS_POLE <= moved.max() else "does not include"
    return not_comparable(
        f"{poles[0]:.13f}i",
        "The nodes were read from a figure. Moving them within that uncertainty moves the pole "
        f"over {span(moved, '.3f')} in {len(moved)} trials, which {includes} the paper's value.",
    )


@claim(
    "Beside the pole Contour-Padé is useless, even with K doubled",
    section="5.1.4",
    topic="the failure of Contour-Padé beside a pole, if it follows its published rule",
    paper="entirely useless",
    rule="its median error misses four digits at both K. As its authors require, it assumes at "
    "least as many poles as lie inside the contour, up to eight, and takes them from one entry or "
    "from all",
    figure="fig10",
)
def cp_fails_beside_pole(pole_count_error: pd.DataFrame) -> Finding:
    named = pole_count_error.rename(columns={"entries": "entries used", "poles": "poles assumed"})
    errors = named.groupby(["entries used", "poles assumed"])["error"].min()
    inside = pole_count_error["inside"].iloc[0]
    enough = errors.index.get_level_values("poles assumed") >= inside
    fewer = errors[~enough].groupby("poles assumed").agg(span)
    return sweep(
        errors[enough] / FOUR_DIGITS,
        measured=f"errors of {span(errors[enough])}, at the better K; {inside} poles lie inside",
        otherwise="Section 4 of the 2004 paper asks for a degree that matches or exceeds the "
        "number of poles, and gives a test for it. With fewer the error is "
        + ", ".join(f"{error} ({poles})" for poles, error in fewer.items())
        + ". So the paper's result fits a code that found too few, as the rank test of CP() does "
        "here. The paper warns of that weakness, and the 2004 paper of so close a contour. The "
        "code that it ran is not available.",
    )


@claim(
    "RA finds the poles more robustly than Contour-Padé",
    section="1",
    topic="RA's better poles",
    paper="a more robust algorithm for the poles",
    rule="on the 62 nodes, RA's denominator locates the poles inside the contour more closely, for "
    "each K and each radius from 0.9 to 1.4",
)
def ra_finds_poles(pole_misses: pd.DataFrame) -> Finding:
    named = pole_misses.rename(columns={"solves": "K/2"})
    misses = named.pivot(index=["radius", "K/2"], columns="method", values="miss")
    return sweep(
        misses["cp-published"] / misses["ra"],
        measured=f"RA misses by {span(misses['ra'])}, and Contour-Padé by "
        f"{span(misses['cp-published'])}",
        otherwise="With the fewest solves neither locates them well, and either may be the nearer.",
    )


@claim(
    "Beside the pole RA is unharmed",
    section="5.1.4",
    paper="as good as on a contour clear of poles",
    rule="at the same K, the median error is at most ten times that on Figure 8's contour",
    figure="fig10",
)
def ra_survives_pole(pole_error: pd.DataFrame, exact_error: pd.DataFrame) -> Finding:
    curves = [by_method(errors, "solves")["ra"] for errors in (pole_error, exact_error)]
    both = pd.concat(curves, axis="columns").dropna()
    if both.empty:
        return not_comparable("not measured", "The two contours share no K.")
    near, clear = both.median()
    return weigh(
        10 * clear / near,
        measured=f"{near:.0e}, against {clear:.0e}",
        otherwise="The larger contour holds more poles.",
    )


@claim(
    "One shared denominator is more accurate than one per entry",
    section="5.1.5",
    topic="the tenfold gain from a shared denominator",
    paper="by at least an order of magnitude",
    rule="the median ratio of the errors is at least 10",
    figure="fig11",
)
def shared_beats_per_entry(per_entry_error: pd.DataFrame) -> Finding:
    curves = by_method(per_entry_error)
    gain = curves["ra-per-entry"] / curves["ra"]
    return weigh(
        gain.median() / 10,
        measured=f"median ratio {gain.median():.2g}, range {span(gain, '.2g')}",
        otherwise="Between its spikes the per-entry fit is near the samples' rounding error too.",
    )


@claim(
    "The shared denominator puts no Froissart doublet near the real axis",
    section="5.1.5",
    topic="the absence of Froissart doublets",
    paper="none seen; per entry, some on or near the real axis",
    rule="inside the contour and in every ordering of the nodes, a spurious zero lies within 0.05 "
    "radii of the real axis for the per-entry fits, and none does for the shared one",
    figure="fig11",
)
def no_doublets(doublets: pd.DataFrame) -> Finding:
    distances = doublets.pivot(index="ordering", columns="method", values="distance")
    shared, single = distances["ra"].min(), distances["ra-per-entry"].max()
    return weigh(
        shared / 0.05,
        0.05 / max(single, 1e-9),
        measured=f"over {len(distances)} orderings, none inside the contour nearer than "
        f"{shared:.2f} radii; per entry, always one "
        + (f"within {single:.2g}" if single else "on the axis"),
        otherwise="The shared denominator has more zeros than there are poles to spend them on.",
    )
