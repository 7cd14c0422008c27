"""How often each method is right, flagged or silently wrong, and how far `auto` reaches."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from workflow.core.schema import Close, Envelope, Exact, Ignored, produces
from workflow.extras.reliability.attempt import attempt, judge, judge_auto
from workflow.extras.reliability.problems import draw_problem, reach_problem
from workflow.extras.reliability.settings import ReliabilitySettings

# The rivals' errors are amplified rounding, and their outcomes change with the BLAS.
_RIVALS = {"method": ["ra", "scipy"]}
_TOL = 1e-10
_UNCOMPARED = {"estimate": Ignored(), "route": Ignored(str), "seconds": Ignored()}


@produces(
    "True and estimated errors of auto, RA and SciPy on seeded problems.",
    keys={"problem": int, "method": str},
    values={
        "task": Exact(str),
        "geometry": Exact(str),
        "kernel": Exact(str),
        "dimension": Exact(int),
        "nodes": Exact(int),
        "flatness": Close(),
        "diverges": Exact(bool),
        "outcome": Exact(str, skip=_RIVALS),
        "error": Envelope(floor=_TOL, skip=_RIVALS),
        **_UNCOMPARED,
    },
)
def reliability(settings: ReliabilitySettings, answers: list[Path]) -> pd.DataFrame:
    exact = {int(k): v for path in answers for k, v in json.loads(path.read_text()).items()}
    return pd.DataFrame(
        [row for index in range(settings.problems) for row in _rows(settings, index, exact[index])]
    )


def _rows(
    settings: ReliabilitySettings, index: int, answer: list[float] | None
) -> Iterator[dict[str, Any]]:
    problem = draw_problem(settings.seed, index, settings.most_nodes)
    exact = None if answer is None else np.array(answer)
    verdicts = {"auto": judge_auto(problem, exact, settings.tol)}
    for rival in ["ra"] + ["scipy"] * (problem.task == "interpolation"):
        verdicts[rival] = judge(problem, attempt(problem, rival, settings.tol), exact, settings.tol)
    for method, verdict in verdicts.items():
        yield {
            "problem": index,
            "method": method,
            "task": problem.task,
            "geometry": problem.geometry,
            "kernel": problem.kernel,
            "dimension": problem.nodes.shape[1],
            "nodes": len(problem.nodes),
            "flatness": problem.epsilon * problem.diameter,
            "diverges": answer is None,
            **verdict,
        }


@produces(
    "Errors of auto on node sets several times the paper's limits.",
    keys={"dimension": int, "count": int, "kernel": str, "epsilon": float},
    values={"outcome": Exact(str), "error": Envelope(floor=_TOL), **_UNCOMPARED},
)
def reach(results: list[Path]) -> pd.DataFrame:
    return pd.DataFrame([row for path in results for row in json.loads(path.read_text())])


def reach_results(answers: Path) -> str:
    """One kernel's rows of `reach`, so that the kernels can run side by side."""
    rows = []
    for case, exact in json.loads(answers.read_text()):
        problem = reach_problem(**case)
        rows.append(case | judge(problem, attempt(problem, "auto", _TOL), np.array(exact), _TOL))
    return json.dumps(rows)
