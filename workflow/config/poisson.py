"""The Poisson problem of Section 5.2: its stencils, its solver and the values of epsilon."""

from typing import Annotated, Literal, Self

from pydantic import (
    AfterValidator,
    Field,
    NonNegativeFloat,
    PositiveFloat,
    PositiveInt,
    model_validator,
)

from workflow.core.settings import Section


def _increasing(values: list[float]) -> list[float]:
    if not values or values != sorted(set(values)):
        raise ValueError("must be a list of increasing values")
    return values


Increasing = AfterValidator(_increasing)
Epsilons = Annotated[list[NonNegativeFloat], Increasing]


class Stencil(Section):
    kernel: Literal["gaussian", "inverse_quadratic", "inverse_multiquadric", "multiquadric"]
    size: PositiveInt
    implicit_size: PositiveInt
    samples: Annotated[int, Field(ge=8, multiple_of=2)]

    @model_validator(mode="after")
    def _implicit_nodes_are_among_the_neighbours(self) -> Self:
        if self.implicit_size >= self.size:
            raise ValueError("implicit_size must be less than size")
        return self


class Settings(Section):
    stencil: Stencil
    epsilons: Epsilons
    direct_epsilons: Epsilons
    tolerance: PositiveFloat
    max_iterations: PositiveInt
    shards: PositiveInt
    solve_jobs: PositiveInt
    weight_epsilons: Epsilons
    reference_digits: Annotated[int, Field(ge=100)]
    convergence_interiors: Annotated[list[PositiveInt], Increasing]
    convergence_epsilons: Epsilons

    @model_validator(mode="after")
    def _compared_values_are_solved_by_ra(self) -> Self:
        for name in ("direct_epsilons", "convergence_epsilons"):
            if not set(getattr(self, name)) <= set(self.epsilons):
                raise ValueError(f"{name} must be among epsilons")
        return self
