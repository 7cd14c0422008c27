"""Flat kernels against polyharmonic splines."""

from pydantic import (
    Field,
    NonNegativeFloat,
    PositiveInt,
)

from workflow.core.settings import Section
from workflow.toolkit.setting_types import Kernel


class Contest(Section):
    counts: list[PositiveInt] = Field(min_length=1)
    kernel: Kernel
    epsilons: list[NonNegativeFloat]
    fd_sizes: list[PositiveInt]
    hfd_sizes: list[tuple[PositiveInt, PositiveInt]]
    splines: list[tuple[PositiveInt, PositiveInt, PositiveInt]]


class PolyharmonicSettings(Section):
    """Flat kernels against polyharmonic splines, on two boundary value problems."""

    disk: Contest
    shell: Contest


SECTIONS = {"polyharmonic": PolyharmonicSettings}
