"""Partition of unity on scattered points in the unit square."""

from pydantic import Field, NonNegativeFloat, PositiveInt

from workflow.core.settings import Section


class Settings(Section):
    counts: list[PositiveInt] = Field(min_length=2)
    epsilon: NonNegativeFloat
