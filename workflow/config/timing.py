"""The wall times of Figure 12."""

from typing import Annotated

from pydantic import (
    AfterValidator,
    Field,
    PositiveInt,
)

from workflow.core.settings import Section, distinct

TimedCount = Annotated[int, Field(ge=5, le=1000)]


class TimingSettings(Section):
    """The wall times of Figure 12."""

    sizes: Annotated[list[TimedCount], Field(min_length=1), AfterValidator(distinct)]
    more_sizes: list[TimedCount]
    solves: Annotated[int, Field(ge=4, le=256)]
    digits: Annotated[int, Field(ge=34, le=1000)]
    most_quad_nodes: PositiveInt
    repeats: PositiveInt
    slow_repeats: PositiveInt


SECTIONS = {"timing": TimingSettings}
