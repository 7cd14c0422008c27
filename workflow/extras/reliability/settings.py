"""The problems on which `method="auto"` is examined."""

from pydantic import (
    Field,
    NonNegativeFloat,
    NonNegativeInt,
    PositiveInt,
)

from workflow.core.settings import Section


class ReliabilitySettings(Section):
    """The seeded problems on which `method="auto"` is examined."""

    seed: NonNegativeInt
    problems: PositiveInt
    most_nodes: int = Field(ge=8, le=400)
    shards: PositiveInt
    tol: float = Field(ge=1e-14, lt=1)


class Size(Section):
    dimension: PositiveInt
    nodes: int = Field(ge=2)


class ReachSettings(Section):
    """The largest problems on which `method="auto"` is examined."""

    sizes: list[Size] = Field(min_length=1)
    epsilons: list[NonNegativeFloat] = Field(min_length=1)


class StressSettings(Section):
    """The problems that are aimed at the error estimates of `method="auto"`."""

    seed: NonNegativeInt
    problems: PositiveInt
    costly_problems: PositiveInt
    most_nodes: int = Field(ge=40, le=400)
    shards: PositiveInt


SECTIONS = {"reliability": ReliabilitySettings, "reach": ReachSettings, "stress": StressSettings}
