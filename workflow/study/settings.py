"""The method comparison on a user's nodes."""

from typing import Annotated, Any

from pydantic import Field

from workflow.core.settings import Section
from workflow.toolkit.setting_types import Kernel


class Settings(Section):
    shortcuts = ("nodes", "values", "columns", "kernel", "size", "sample")
    # Snakemake reads these three as YAML, so they may be anything: see workflow.study.request.
    nodes: Any
    values: Any
    columns: Any
    kernel: Kernel | None
    size: Annotated[int, Field(ge=3, le=200)] | None
    sample: Annotated[int, Field(ge=1, le=2000)]
    epsilons: Annotated[int, Field(ge=2, le=200)]
    grid: Annotated[int, Field(ge=5, le=400)]
