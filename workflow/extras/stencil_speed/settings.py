"""The benchmark of HFD weights."""

from typing import Annotated

from pydantic import (
    Field,
    NonNegativeInt,
    PositiveInt,
)

from workflow.config.poisson import Stencil
from workflow.core.settings import Section
from workflow.toolkit.setting_types import Increasing


class StencilSpeedSettings(Section):
    """The benchmark of HFD weights: the paper's stencil, and a small one for the long series."""

    seed: NonNegativeInt
    repeats: PositiveInt
    size: Annotated[int, Field(ge=2)]
    implicit_size: PositiveInt
    samples: Annotated[int, Field(ge=8, multiple_of=2)]
    tuned_stencils: PositiveInt
    plain_stencils: PositiveInt
    exact_stencils: PositiveInt
    multiply_size: PositiveInt
    scaling_stencil: Stencil
    scaling_counts: Annotated[list[PositiveInt], Increasing]


SECTIONS = {"stencil_speed": StencilSpeedSettings}
