"""The Laplace–Beltrami operator on a sphere and a torus."""

from pydantic import Field, NonNegativeFloat, PositiveInt

from workflow.core.settings import Section


class Settings(Section):
    counts: list[PositiveInt] = Field(min_length=2)
    size: int = Field(ge=6)
    rows: PositiveInt
    epsilons: list[NonNegativeFloat] = Field(min_length=1)
