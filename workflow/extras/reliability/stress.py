"""Silent errors and false alarms of `auto` on problems that are aimed at its estimates."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from workflow.core.schema import Close, Exact, Ignored, produces
from workflow.extras.reliability.attempt import badness, judge_auto
from workflow.extras.reliability.composite_truth import answer_to
from workflow.extras.reliability.settings import StressSettings
from workflow.extras.reliability.stress_problems import ALSO_AMONG_MANY, COSTLY, KINDS, draw_stress

_MANY = 20  # points


def examine(seed: int, kind: str, index: int, most_nodes: int) -> dict[str, Any]:
    """One row. A refusal of an answer that exists is a false alarm, as is a needless warning."""
    problem, tol = draw_stress(seed, kind, index, most_nodes)
    exact = answer_to(problem)
    verdict = judge_auto(problem, exact, tol)
    if kind in ALSO_AMONG_MANY:
        # The others are copies, since the promise is relative to a call's largest value.
        many = replace(problem, points=problem.points.repeat(_MANY, axis=0))
        among = judge_auto(many, None if exact is None else exact.repeat(_MANY), tol)
        verdict = max(verdict, among, key=badness)
    if verdict["outcome"] == "flagged" and exact is not None and not verdict["error"] > tol:
        verdict["outcome"] = "false alarm"
    return {
        "kind": kind,
        "problem": index,
        "task": problem.task,
        "kernel": problem.kernel,
        "nodes": problem.local_size or len(problem.nodes),
        "tol": tol,
        **verdict,
        "promise_kept": verdict["outcome"] not in ("wrong", "hung"),
    }


def stress_results(settings: StressSettings, shard: str) -> str:
    """Every kind is dealt out in turn, so that the shards take about as long as each other."""
    rows = []
    for kind in KINDS:
        count = settings.costly_problems if kind in COSTLY else settings.problems
        for index in range(int(shard), count, settings.shards):
            rows.append(examine(settings.seed, kind, index, settings.most_nodes))
    return json.dumps(rows)


@produces(
    "Outcomes of auto on kinds of problem that are aimed at its error estimates.",
    keys={"kind": str, "problem": int},
    values={
        "task": Exact(str),
        "kernel": Exact(str),
        "nodes": Exact(int),
        "tol": Close(),
        # A tol of 1e-15 is a few roundoffs, so rounding decides whether auto warns. Those rows are
        # checked by `promise_kept` alone: auto returned, and either met tol or said it had not.
        "outcome": Exact(str, skip={"tol": [1e-15]}),
        "promise_kept": Exact(bool),
        # `outcome` already says whether the error is within tol. Below that it is rounding noise.
        "error": Ignored(),
        "estimate": Ignored(),
        "route": Ignored(str),
        "seconds": Ignored(),
    },
)
def stress(results: list[Path]) -> pd.DataFrame:
    rows = [row for path in results for row in json.loads(path.read_text())]
    return pd.DataFrame(
        sorted(rows, key=lambda row: (list(KINDS).index(row["kind"]), row["problem"]))
    )
