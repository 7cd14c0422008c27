"""The nodes of the Poisson problem."""

from pydantic import NonNegativeInt, PositiveInt

from workflow.core.settings import Section


class Settings(Section):
    interior: PositiveInt
    boundary: PositiveInt
    seed: NonNegativeInt
