"""The Schwarz decomposition, which a claim of the paper and an application both use."""

from typing import Self

from pydantic import (
    Field,
    NonNegativeFloat,
    PositiveInt,
    model_validator,
)

from workflow.core.settings import Section
from workflow.toolkit.setting_types import Kernels


class Subdomain(Section):
    """Counts of the nodes nearest to its centre."""

    core: PositiveInt
    inner: PositiveInt
    size: PositiveInt

    @model_validator(mode="after")
    def _nested(self) -> Self:
        if not self.core <= self.inner < self.size:
            raise ValueError("needs core <= inner < size")
        return self


class SchwarzSettings(Section):
    """Poisson's equation in a disk, by overlapping Schwarz iteration."""

    kernels: Kernels
    subdomain: Subdomain
    small_subdomain: Subdomain
    nodes: int = Field(ge=100)
    epsilons: list[NonNegativeFloat] = Field(min_length=2)
    counts: list[PositiveInt] = Field(min_length=2)
    epsilon: NonNegativeFloat
    claim_nodes: int = Field(ge=100)


SECTIONS = {"schwarz": SchwarzSettings}
