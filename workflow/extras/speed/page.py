"""The page that holds each job's cost against its target."""

from typing import NamedTuple

import pandas as pd

from workflow.core.markdown import markdown_table
from workflow.core.tables import metadata


class Target(NamedTuple):
    job: str
    against: str
    ratio: float


_METHODS = {
    "auto": "auto",
    "direct-mp": "Direct, gmpy2, 100 digits",
    "python-flint": "Direct, python-flint, 100 digits",
}
_BATCHED_SOLVE = "`numpy.linalg.solve` on a batch of systems of that size"
TARGETS = {
    "scattered_stencils": Target("`fd_matrix` on scattered nodes", _BATCHED_SOLVE, 15),
    "structured_stencils": Target("`fd_matrix` on a lattice or a sphere", _BATCHED_SOLVE, 75),
    "interpolation": Target("Interpolation", "SciPy on as many nodes", 100),
    "flat_point": Target("A call at one point, flat kernel", "SciPy's call", 40),
    "easy_point": Target("A call at one point, peaked kernel", "SciPy's call", 8),
    "chosen_epsilon": Target('`epsilon="auto"`', "One SciPy solve and evaluation", 2000),
    "many_columns": Target("Many columns, one point at a time", "SciPy", 4),
    "gradient": Target("An interpolant's gradient", "Its values", 4),
    "surface_stencils": Target("`fd_matrix` with `normals`", "As many planar stencils", 1),
    "cold_start": Target("The README's example, empty cache", "`import scipy.interpolate`", 5),
    "first_call": Target(
        "A first call at 1,000 points, empty cache", "`import scipy.interpolate`", 8
    ),
    "paper_stencil": Target("The paper's HFD stencil by RA", "Its 64 LAPACK solves", 1 / 5),
}


def page_speed(
    speed_targets: pd.DataFrame, speed_map: pd.DataFrame, auto_cost: pd.DataFrame
) -> dict[str, object]:
    settings = metadata(speed_targets)["parameters"]
    columns = settings["columns"]
    cases = speed_targets.assign(ratio=speed_targets.seconds / speed_targets.yardstick_seconds)
    warned = int(speed_targets.warned.sum() + speed_map.warned.sum())
    return {
        "speed_targets": speed_targets,
        "speed_map": speed_map,
        "auto_cost": auto_cost,
        "settings": settings,
        "columns": columns,
        "warned": warned,
        "summary": summary(cases),
        "missed": _missed(cases),
        "easy": _easy(auto_cost.query("case == 'easy'")),
        "flat": _flat(auto_cost.query("case == 'flat'")),
        "details": _details(cases),
        "map": metadata(speed_map)["parameters"]["map"],
    }


def summary(cases: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for job, group in cases.groupby("job", sort=False):
        target, ratios = TARGETS[str(job)], group.ratio.dropna()
        rows.append(
            {
                "Job": target.job,
                "Against": target.against,
                "Target": _times(target.ratio),
                "Median": _times(ratios.median()),
                "Worst": _times(ratios.max()),
                "Cases within target": f"{_within(group).sum()} of {len(group)}",
                "Verdict": _verdict(group),
            }
        )
    return pd.DataFrame(rows)


def _within(group: pd.DataFrame) -> pd.Series:
    return (group.ratio <= TARGETS[group.job.iloc[0]].ratio) & ~group.warned


def _verdict(group: pd.DataFrame) -> str:
    measured = group.ratio.notna()
    if not _within(group)[measured].all():
        return "missed"
    return "met" if measured.all() else "met where measured" if measured.any() else "not measured"


def _times(ratio: float) -> str:
    if pd.isna(ratio):
        return "–"
    if ratio < 0.5:
        return f"1/{1 / ratio:.3g}"
    return f"{ratio:.3g}" if ratio < 100 else f"{ratio:,.0f}"


def _missed(cases: pd.DataFrame) -> list[tuple[str, str, str]]:
    """Each job that misses its target: its key, its name, and its worst case if it has several."""
    return [
        (str(job), TARGETS[str(job)].job, group.case[group.ratio.idxmax()] * (len(group) > 1))
        for job, group in cases.groupby("job", sort=False)
        if _verdict(group) == "missed"
    ]


def _details(cases: pd.DataFrame) -> str:
    sections = []
    for job, group in cases.groupby("job", sort=False):
        table = pd.DataFrame(
            {
                "Case": group.case + group.warned.map({True: " (warned)", False: ""}),
                "Time (ms)": 1e3 * group.seconds,
                "Yardstick (ms)": 1e3 * group.yardstick_seconds,
                "Ratio": group.ratio.map(_times),
            }
        )
        formats = dict.fromkeys(["Time (ms)", "Yardstick (ms)"], ",.5g")
        rounded = table.assign(**{name: table[name].map(_three_digits) for name in formats})
        sections.append(f"### {TARGETS[str(job)].job}\n\n{markdown_table(rounded, formats)}")
    return "\n\n".join(sections)


def _three_digits(value: float) -> float:
    return float(f"{value:.3g}")


def _easy(cost: pd.DataFrame) -> str:
    times = 1e3 * cost.pivot(index=["kernel", "dimension", "nodes"], columns="method")["seconds"]
    table = pd.DataFrame(
        {
            "auto (ms)": times["auto"],
            "SciPy (ms)": times["scipy"],
            "Ratio": times["auto"] / times["scipy"],
        }
    )
    formats = dict.fromkeys(table, ".2f")
    return markdown_table(table.reset_index(names=["Kernel", "Dimension", "Nodes"]), formats)


def _flat(cost: pd.DataFrame) -> str:
    table = {
        "Method": cost["method"].map(_METHODS),
        "Error": cost["error"],
        "Time (ms)": 1e3 * cost["seconds"],
        "Against auto": cost["seconds"] / cost.set_index("method")["seconds"]["auto"],
    }
    formats = {"Error": ".1e", "Time (ms)": ".2f", "Against auto": ".1f"}
    return markdown_table(pd.DataFrame(table), formats)
