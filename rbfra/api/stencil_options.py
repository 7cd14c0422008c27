"""The options that the four stencil functions share, checked and made into a job."""

from math import prod
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rbfra._types import Array
from rbfra.api import checks
from rbfra.api.coefficients import GivenOperator
from rbfra.jobs.stencils import StencilJob
from rbfra.kernels import get_kernel
from rbfra.methods.method import Method, get_method
from rbfra.operators import Operator, OperatorLike, VaryingOperator, laplacian


class Shape(NamedTuple):
    batch: tuple[int, ...]  # of the targets
    explicit: int
    implicit: int
    dimension: int

    def given(self, operator: OperatorLike) -> GivenOperator:
        return GivenOperator(operator, self.dimension, 2 if self.implicit else 4)


def stencil_job(
    shape: Shape,
    given: GivenOperator,
    normals: ArrayLike | None,
    kernel: str,
    epsilon: ArrayLike,
    degree: int | None,
    method: str | Method,
    tol: float,
    workers: int | None,
    progress: bool,
) -> StencilJob:
    operator = given.over(shape.batch)
    terms = operator
    if not isinstance(terms, VaryingOperator):
        terms = VaryingOperator.repeating(terms, 1)
    if shape.implicit:
        _check_compact(terms)
    directions = None if normals is None else _directions(normals, shape)
    if directions is not None:
        _check_intrinsic(terms, laplacian(shape.dimension))
    dimension = shape.dimension - (directions is not None)
    return StencilJob(
        count=prod(shape.batch),
        explicit=shape.explicit,
        implicit=shape.implicit,
        operator=operator,
        normals=directions,
        kernel=get_kernel(kernel),
        method=get_method(method, tol),
        tol=tol,
        epsilon=checks.epsilon_list("epsilon", epsilon),
        degree=checks.polynomial_degree(
            degree, dimension, shape.explicit + shape.implicit, "each stencil"
        ),
        workers=None if workers is None else checks.whole_number("workers", workers, 1),
        progress=progress,
    )


def _check_compact(operator: VaryingOperator) -> None:
    if operator.coefficients.dtype.kind == "c":
        raise ValueError("`operator` must have real coefficients if there are implicit nodes.")
    if not operator.coefficients[:, operator.orders > 0].any(axis=1).all():
        raise ValueError(
            "`operator` must hold a derivative, at every target, if there are implicit nodes."
        )


def _directions(normals: ArrayLike, shape: Shape) -> Array:
    if shape.dimension < 2:
        raise ValueError("`normals` need points in at least two dimensions.")
    given, wanted = checks.finite_array("normals", normals), (*shape.batch, shape.dimension)
    try:
        if given.shape[-1:] != wanted[-1:]:
            raise ValueError
        directions = np.broadcast_to(given, wanted)
    except ValueError:
        raise ValueError(
            f"`normals` must have one vector for each target: shape {wanted}. "
            f"Got shape {given.shape}."
        ) from None
    if not (nonzero := given.any(axis=-1)).all():
        place = tuple(np.argwhere(~nonzero)[0].tolist())
        raise ValueError(f"{checks.indexed('normals', place)} is zero, and so has no direction.")
    return directions.reshape(-1, shape.dimension)


def _check_intrinsic(operator: VaryingOperator, allowed: Operator) -> None:
    """Beyond first derivatives, only the Laplacian is fixed by the values on a surface."""
    higher = [index for index in operator.indices if sum(index) > 1]
    columns, parts = operator.coefficients[:, operator.orders > 1], [index for index, _ in allowed]
    if higher and (higher != parts or (columns != columns[:, :1]).any()):
        culprit = next((index for index in higher if index not in parts), higher[-1])
        raise ValueError(
            f"The term {culprit} of `operator` has no meaning on a surface. With `normals`, it "
            "may hold the value, first derivatives, and a multiple of the whole Laplacian."
        )
