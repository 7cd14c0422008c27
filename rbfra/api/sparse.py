"""Sparse differentiation matrices on nearest-neighbour stencils."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from rbfra._types import Array
from rbfra.api import checks
from rbfra.api.coincidence import check_apart
from rbfra.api.stencil_options import Shape, stencil_job
from rbfra.arithmetic.settings import with_own_settings
from rbfra.jobs.neighbors import NodeSearch
from rbfra.jobs.remedies import Remedies
from rbfra.jobs.stencils import StencilJob, Stencils
from rbfra.methods.method import Method
from rbfra.operators import OperatorLike
from rbfra.parallel import slices

Matrices: TypeAlias = csr_array | list[csr_array]
_ROWS_SORTED_AT_A_TIME = 4096


@with_own_settings
def fd_matrix(
    targets: ArrayLike,
    nodes: ArrayLike,
    size: int,
    operator: OperatorLike,
    *,
    normals: ArrayLike | None = None,
    kernel: str = "gaussian",
    epsilon: ArrayLike,
    degree: int | None = -1,
    method: str | Method = "auto",
    tol: float = 1e-10,
    workers: int | None = None,
    progress: bool = False,
) -> Matrices:
    """The matrix D with Lg(targets) ≈ D g(nodes), each row on the `size` nearest nodes.

    `targets` has shape (P, dimension) and `nodes` (N, dimension). The result is a (P, N) CSR
    array, or a list of them for a list of ε. A coefficient of `operator` may have shape (P,), and
    `normals` has the shape of `targets`. All else is as for `fd_weights`.
    """
    stencils = _NearestStencils(targets, nodes, size, 0)
    given = stencils.shape.given(operator)
    job = stencil_job(
        stencils.shape, given, normals, kernel, epsilon, degree, method, tol, workers, progress
    )
    return stencils.matrices(job)[0]


@with_own_settings
def hfd_matrices(
    targets: ArrayLike,
    nodes: ArrayLike,
    size: int,
    implicit_size: int,
    operator: OperatorLike,
    *,
    kernel: str = "gaussian",
    epsilon: ArrayLike,
    degree: int | None = -1,
    method: str | Method = "auto",
    tol: float = 1e-10,
    workers: int | None = None,
    progress: bool = False,
) -> tuple[Matrices, Matrices]:
    """Matrices (D, Ḋ) with Lg(targets) ≈ D g(nodes) + Ḋ Lg(nodes).

    The implicit nodes are the `implicit_size` nearest that are not at the target itself, and
    must be fewer than `size`. All else is as for `fd_matrix` and `hfd_weights`.
    """
    stencils = _NearestStencils(targets, nodes, size, implicit_size)
    given = stencils.shape.given(operator)
    if any(given.shapes):
        raise ValueError(
            "`operator` must have the same coefficients at all targets here, since a row applies "
            "it at its implicit nodes too. hfd_weights gives each stencil an operator of its own."
        )
    job = stencil_job(
        stencils.shape, given, None, kernel, epsilon, degree, method, tol, workers, progress
    )
    return stencils.matrices(job)


class _NearestStencils:
    def __init__(self, targets: ArrayLike, nodes: ArrayLike, size: int, implicit_size: int) -> None:
        self._nodes = checks.point_list("nodes", nodes)
        count, dimension = self._nodes.shape
        self._targets = checks.point_list("targets", targets, dimension)
        size = checks.whole_number("size", size, 1)
        implicit_size = checks.whole_number("implicit_size", implicit_size, 0)
        if size > count:
            raise ValueError(f"`size` is {size}, but there are only {count} `nodes`.")
        if implicit_size >= size:
            raise ValueError(
                f"`implicit_size` must be less than `size`, {size}; got {implicit_size}."
            )
        check_apart("nodes", self._nodes)
        self.shape = Shape((len(self._targets),), size, implicit_size, dimension)

    def matrices(self, job: StencilJob) -> tuple[Matrices, Matrices]:
        rows, search = len(self._targets), NodeSearch(self._nodes)
        index_type = np.int32 if max(rows * job.explicit, len(self._nodes)) < 2**31 else np.int64
        explicit = np.empty((rows, job.explicit), index_type)
        implicit = np.empty((rows, job.implicit), index_type)

        def geometry(piece: slice) -> Stencils:
            centers = self._targets[piece]
            # Nearest first is an order in which elimination seldom needs pivoting.
            distances, nearest = search.nearest(centers, job.explicit)
            at_center = distances[:, :1] == 0
            explicit[piece] = nearest
            implicit[piece] = np.where(
                at_center, nearest[:, 1 : job.implicit + 1], nearest[:, : job.implicit]
            )
            return Stencils(centers, self._nodes[explicit[piece]], self._nodes[implicit[piece]])

        remedies = Remedies(
            "a smaller `size`", offers_normals=job.normals is None and not job.implicit
        )
        weights = job.run(geometry, lambda row: f"the stencil of targets[{row}]", remedies)
        return self._assemble(weights[0], explicit, job), self._assemble(weights[1], implicit, job)

    def _assemble(self, weights: Array, columns: Array, job: StencilJob) -> Matrices:
        rows, width = columns.shape
        # Ascending columns are CSR's canonical form.
        for piece in slices(rows, _ROWS_SORTED_AT_A_TIME):
            order = np.argsort(columns[piece])
            columns[piece] = np.take_along_axis(columns[piece], order, axis=1)
            for values in weights:
                values[piece] = np.take_along_axis(values[piece], order, axis=1)
        # Each matrix owns its index arrays, since SciPy's in-place methods change them.
        matrices = [
            csr_array(
                (
                    values.ravel(),
                    columns.flatten() if at else columns.ravel(),
                    np.arange(rows + 1, dtype=columns.dtype) * width,
                ),
                shape=(rows, len(self._nodes)),
            )
            for at, values in enumerate(weights)
        ]
        return matrices if job.epsilon.ndim else matrices[0]
