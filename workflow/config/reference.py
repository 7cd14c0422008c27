"""The values of ε at which the exact interpolant is computed, and so errors are measured."""

from typing import Annotated

from pydantic import Field

from workflow.core.settings import Section

Step = Annotated[float, Field(ge=0.001, le=0.1)]


class Settings(Section):
    digits: Annotated[int, Field(ge=160, le=2000)]
    gaussian_step: Step
    other_step: Step
    per_decade: Annotated[int, Field(ge=1, le=20)]
