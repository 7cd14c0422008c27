"""One job timed beside its yardstick."""

import warnings
from typing import NamedTuple

from numba.core.event import install_recorder

import rbfra
from workflow.core.timing import Call, against
from workflow.extras.speed.settings import SpeedSettings

_MOST_RACES = 4


class Timing(NamedTuple):
    seconds: float
    yardstick_seconds: float
    warned: bool


def race(job: Call, yardstick: Call, settings: SpeedSettings) -> Timing:
    """The time of each, and whether the job gave an AccuracyWarning."""
    # A warm-up would double the slow cases, so a race is run again only if it compiled code.
    for _ in range(_MOST_RACES):
        with (
            warnings.catch_warnings(record=True, action="always") as caught,
            install_recorder("numba:compiler_lock") as compilations,
        ):
            timing = against(
                job, yardstick, repeats=settings.repeats, enough_seconds=settings.enough_seconds
            )
        if not compilations.buffer:
            break
    warned = any(issubclass(warning.category, rbfra.AccuracyWarning) for warning in caught)
    return Timing(timing["seconds"], timing["yardstick_seconds"], warned)
