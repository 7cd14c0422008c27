"""The seeded problems on which `method="auto"` is examined."""

from pydantic import Field, NonNegativeInt, PositiveInt

from workflow.core.settings import Section


class Settings(Section):
    seed: NonNegativeInt
    problems: PositiveInt
    most_nodes: int = Field(ge=8, le=400)
    shards: PositiveInt
    tol: float = Field(ge=1e-14, lt=1)
