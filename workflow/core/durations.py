"""How long each rule took when the references were made. It orders the jobs and times the run."""

import json
import statistics
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

from workflow.core.paths import REFERENCE, write_text
from workflow.core.recipe import digest

_FILE = "seconds.json"


@cache
def _committed(scale: str) -> dict[str, dict[str, float]]:
    """For each rule, its number of `jobs` and the mean `seconds` of one."""
    with suppress(OSError, ValueError):
        return json.loads((REFERENCE / scale / _FILE).read_text(encoding="utf-8"))
    return {}


def expected_seconds(scale: str, rule: str) -> float:
    """Of one job, or 0 if none was ever timed."""
    return _committed(scale).get(rule, {}).get("seconds", 0)


def total_seconds(scale: str, rule: str) -> float:
    """Of all the rule's jobs."""
    return expected_seconds(scale, rule) * _committed(scale).get(rule, {}).get("jobs", 0)


def _measured(scale: str) -> Path:
    return Path("data", "tables", scale, ".seconds")


def record_seconds(scale: str, rule: str, wildcards: Mapping[str, str], seconds: float) -> None:
    write_text(_measured(scale) / rule / digest(wildcards), str(seconds))


def store_seconds(scale: str, rules: list[str], folder: Path) -> None:
    """Write the file of this scale into `folder`. A rule that did not run here keeps its entry."""
    known = dict(_committed(scale))
    for rule in rules:
        if times := [float(path.read_text()) for path in _measured(scale).glob(f"{rule}/[!.]*")]:
            known[rule] = {"jobs": len(times), "seconds": round(statistics.mean(times))}
    lines = (f"  {json.dumps(rule)}: {json.dumps(known[rule])}" for rule in rules if rule in known)
    write_text(folder / _FILE, "{\n" + ",\n".join(sorted(lines)) + "\n}\n")
