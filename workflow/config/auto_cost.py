"""What `method="auto"` costs."""

from pydantic import Field, PositiveInt

from workflow.core.settings import Section


class Settings(Section):
    counts: list[PositiveInt] = Field(min_length=1)
    repeats: PositiveInt
