"""One job timed beside its yardstick."""

import warnings
from collections.abc import Callable
from typing import NamedTuple

from numba.core.event import install_recorder

import rbfra
from workflow.config.speed import Settings
from workflow.core.timing import seconds_of

Call = Callable[[], object]
# A yardstick is quick, and a slow first call of it would flatter the job.
_LEAST_YARDSTICK_CALLS = 3


class Timing(NamedTuple):
    seconds: float
    yardstick_seconds: float
    warned: bool


def race(job: Call, yardstick: Call, settings: Settings) -> Timing:
    """The best time of each, and whether the job gave an AccuracyWarning."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        seconds = _best_seconds(job, settings, 1)
    warned = any(issubclass(warning.category, rbfra.AccuracyWarning) for warning in caught)
    return Timing(seconds, _best_seconds(yardstick, settings, _LEAST_YARDSTICK_CALLS), warned)


def _best_seconds(call: Call, settings: Settings, least_calls: int) -> float:
    # A warm-up would double the slow cases, so only a call that compiled or loaded code is one.
    with install_recorder("numba:compiler_lock") as compilations:
        first = seconds_of(call)
    times = [] if compilations.buffer else [first]
    while len(times) < least_calls or (
        len(times) < settings.repeats and sum(times) < settings.enough_seconds
    ):
        times.append(seconds_of(call))
    return min(times)
