"""Hermite and vector-field interpolation, and `vvra` on other functions."""

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from workflow.core.settings import Section


class Settings(Section):
    epsilons: list[NonNegativeFloat] = Field(min_length=1)
    hermite_nodes: PositiveInt
    field_nodes: PositiveInt
    resolvent_size: int = Field(ge=8)
    noise_levels: list[PositiveFloat] = Field(min_length=1)
