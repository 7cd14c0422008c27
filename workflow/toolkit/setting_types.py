"""Types of setting that several sections share."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from workflow.toolkit.labels import KERNEL_LABELS

_SHORT_NAMES = {short.lower(): name for name, short in KERNEL_LABELS.items()}

Kernel = Annotated[
    Literal["gaussian", "inverse_quadratic", "inverse_multiquadric", "multiquadric"],
    BeforeValidator(lambda name: _SHORT_NAMES.get(str(name).lower(), str(name).lower())),
]
Kernels = Annotated[list[Kernel], Field(min_length=1)]
Size = Annotated[int, Field(ge=5, le=2000)]
Sizes = Annotated[list[Size], Field(min_length=2)]
Dimension = Annotated[int, Field(ge=2, le=3)]


def _increasing(values: list[float]) -> list[float]:
    if not values or values != sorted(set(values)):
        raise ValueError("must be a list of increasing values")
    return values


Increasing = AfterValidator(_increasing)
