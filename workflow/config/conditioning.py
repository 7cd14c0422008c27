"""The condition number, of Figures 1, 6 and 10 (a)."""

from typing import Annotated

from pydantic import (
    AfterValidator,
    Field,
)

from workflow.core.settings import Section, distinct

SmallCount = Annotated[int, Field(ge=2, le=100)]


class ConditioningSettings(Section):
    """The condition number of A(ε): its growth as ε shrinks, its surface and its poles."""

    sizes: Annotated[list[SmallCount], Field(min_length=1), AfterValidator(distinct)] | None
    largest: SmallCount
    extent: Annotated[float, Field(ge=1.5, le=3)]
    grid: Annotated[int, Field(ge=5, le=501)]
    jitters: Annotated[int, Field(ge=1, le=1000)]
    seed: Annotated[int, Field(ge=0)]


SECTIONS = {"conditioning": ConditioningSettings}
