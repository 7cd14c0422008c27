"""The largest problems on which `method="auto"` is examined."""

from pydantic import Field, NonNegativeFloat, PositiveInt

from workflow.core.settings import Section


class Size(Section):
    dimension: PositiveInt
    nodes: int = Field(ge=2)


class Settings(Section):
    sizes: list[Size] = Field(min_length=1)
    epsilons: list[NonNegativeFloat] = Field(min_length=1)
