"""Flat kernels against polyharmonic splines, on two boundary value problems."""

from pydantic import Field, NonNegativeFloat, PositiveInt

from workflow.config.benchmark import Kernel
from workflow.core.settings import Section


class Contest(Section):
    counts: list[PositiveInt] = Field(min_length=1)
    kernel: Kernel
    epsilons: list[NonNegativeFloat]
    fd_sizes: list[PositiveInt]
    hfd_sizes: list[tuple[PositiveInt, PositiveInt]]
    splines: list[tuple[PositiveInt, PositiveInt, PositiveInt]]


class Settings(Section):
    disk: Contest
    shell: Contest
