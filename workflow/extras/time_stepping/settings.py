"""The map of growing modes."""

from typing import Annotated

from pydantic import (
    Field,
    PositiveFloat,
    PositiveInt,
)

from workflow.core.settings import Section


class GrowingModesSettings(Section):
    """The nodes and stencils over which the Laplacian's eigenvalues are mapped."""

    side: int = Field(ge=8, le=50)
    jitters: list[Annotated[float, Field(gt=0, lt=0.5)]] = Field(min_length=1)
    sizes: list[Annotated[int, Field(ge=7, le=64)]] = Field(min_length=1)
    flatnesses: list[PositiveFloat] = Field(min_length=1)
    seeds: PositiveInt


SECTIONS = {"growing_modes": GrowingModesSettings}
