"""A claim of the paper, and what was found when it was tested."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass

REPRODUCED, DIFFERS, NOT_COMPARABLE = "reproduced", "differs", "not comparable"


@dataclass(frozen=True)
class Finding:
    measured: str
    verdict: str
    reason: str = ""

    def __post_init__(self) -> None:
        if self.verdict != REPRODUCED and not self.reason:
            raise ValueError(f"the verdict {self.verdict!r} needs a reason")


def judge(holds: object, measured: str, *, otherwise: str, note: str = "") -> Finding:
    """`reproduced` (with `note`) if the rule holds, else `differs` for the reason `otherwise`."""
    return Finding(measured, REPRODUCED, note) if holds else Finding(measured, DIFFERS, otherwise)


def not_comparable(measured: str, reason: str) -> Finding:
    return Finding(measured, NOT_COMPARABLE, reason)


@dataclass(frozen=True)
class Claim:
    section: str
    statement: str
    paper: str
    rule: str
    figure: str
    timed: bool
    test: Callable[..., Finding]

    @property
    def tables(self) -> list[str]:
        return list(inspect.signature(self.test).parameters)


def claim(
    statement: str, *, section: str, paper: str, rule: str, figure: str = "", timed: bool = False
) -> Callable[[Callable[..., Finding]], Claim]:
    """Make a ledger row of a function whose parameters are named after the tables it reads.

    `figure` is the target of the figure that shows it. `timed` marks a verdict that rests on wall
    times, which `check` leaves out.
    """
    return lambda test: Claim(section, statement, paper, rule, figure, timed, test)
