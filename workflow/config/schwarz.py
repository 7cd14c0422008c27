"""Poisson's equation in a disk, by overlapping Schwarz iteration."""

from typing import Self

from pydantic import Field, NonNegativeFloat, PositiveInt, model_validator

from workflow.config.benchmark import Kernels
from workflow.core.settings import Section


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


class Settings(Section):
    kernels: Kernels
    subdomain: Subdomain
    small_subdomain: Subdomain
    nodes: int = Field(ge=100)
    epsilons: list[NonNegativeFloat] = Field(min_length=2)
    counts: list[PositiveInt] = Field(min_length=2)
    epsilon: NonNegativeFloat
    claim_nodes: int = Field(ge=100)
