"""The seeded data sets."""

from typing import Literal, Self, get_args

from pydantic import (
    Field,
    PositiveInt,
    model_validator,
)

from workflow.core.settings import Section

Spread = Literal["noisy", "clean", "unlike units"]
Clustered = Literal[
    "nested grid", "survey lines", "repeated sites", "nearly repeated sites", "graded"
]


class Case(Section):
    kind: Spread | Clustered
    dimension: int = Field(ge=1, le=20)
    nodes: int = Field(ge=60, le=2000)
    seeds: PositiveInt

    @model_validator(mode="after")
    def _clusters_are_planar(self) -> Self:
        if self.kind in get_args(Clustered) and self.dimension != 2:
            raise ValueError(f"'{self.kind}' needs dimension 2")
        return self


class MeasuredDataSettings(Section):
    """The seeded data on which the automatic choices are compared with other fits."""

    cases: list[Case] = Field(min_length=1)


SECTIONS = {"measured_data": MeasuredDataSettings}
