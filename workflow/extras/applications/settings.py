"""Applications of the library."""

from pydantic import (
    Field,
    NonNegativeFloat,
    PositiveFloat,
    PositiveInt,
)

from workflow.core.settings import Section


class ApplicationsSettings(Section):
    """Hermite and vector-field interpolation, and `vvra` on other functions."""

    epsilons: list[NonNegativeFloat] = Field(min_length=1)
    hermite_nodes: PositiveInt
    field_nodes: PositiveInt
    resolvent_size: int = Field(ge=8)
    noise_levels: list[PositiveFloat] = Field(min_length=1)


class PartitionSettings(Section):
    """Partition of unity on scattered points in the unit square."""

    counts: list[PositiveInt] = Field(min_length=2)
    epsilon: NonNegativeFloat


class LaplaceBeltramiSettings(Section):
    """The Laplace–Beltrami operator on a sphere and a torus."""

    counts: list[PositiveInt] = Field(min_length=2)
    size: int = Field(ge=6)
    rows: PositiveInt
    epsilons: list[NonNegativeFloat] = Field(min_length=1)


SECTIONS = {
    "applications": ApplicationsSettings,
    "partition": PartitionSettings,
    "laplace_beltrami": LaplaceBeltramiSettings,
}
