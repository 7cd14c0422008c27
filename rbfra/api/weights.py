"""RBF-FD and RBF-HFD weights for given stencils."""

from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from rbfra._types import Array
from rbfra.api import checks
from rbfra.api.stencil_options import Shape, stencil_job
from rbfra.arithmetic.settings import with_own_settings
from rbfra.exceptions import singular
from rbfra.jobs.duplicates import find_duplicate
from rbfra.jobs.remedies import Remedies
from rbfra.jobs.stencils import StencilJob, Stencils
from rbfra.methods.method import Method
from rbfra.operators import OperatorLike


@with_own_settings
def fd_weights(
    center: ArrayLike,
    nodes: ArrayLike,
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
) -> Array:
    """Weights w such that Lg(center) ≈ Σ wᵢ g(nodesᵢ), exactly so for the nodes' kernels.

    Parameters
    ----------
    center : (..., dimension) array_like
        Where the operator is applied; it need not be a node.
    nodes : (..., N, dimension) array_like
        Leading axes broadcast against those of `center`.
    operator : str, tuple or mapping
        "laplacian", a multi-index such as (1, 0) for ∂/∂x, or a mapping from multi-indices to
        coefficients. Its order is at most 4. A coefficient may be complex, and may be an array
        that broadcasts against the leading axes.
    normals : (..., dimension) array_like, optional
        The nodes lie on a surface with this normal at `center`, of any length and sign. Then
        "laplacian" is the Laplace–Beltrami operator, and first derivatives are the components of
        the surface gradient. `epsilon` and `degree` refer to the tangent plane.
    kernel, method, tol
        As for `RBFInterpolator`. Each stencil is held to `tol` on its own.
    epsilon : float or (E,) array_like
        One shape parameter or several, 0 included. Flat ones share a contour.
    degree : int
        The weights are also exact for polynomials up to this degree; -1 for none.
    workers : int, optional
        Threads. By default NUMBA_NUM_THREADS or OMP_NUM_THREADS if set, and else every core.
    progress : bool
        Show a progress bar.

    Returns
    -------
    (..., N) ndarray, or (E, ..., N) for several ε.

    Warns
    -----
    AccuracyWarning
        If a stencil misses `tol`.
    OvershootWarning
        If a stencil's exact weights are so large that rounding in g would swamp the result, or
        if with `normals` a node lies more than 45° off the tangent plane.
    """
    stencils = _Stencils(center, nodes, None, operator, normals)
    job = stencil_job(
        stencils.shape,
        stencils.operator,
        normals,
        kernel,
        epsilon,
        degree,
        method,
        tol,
        workers,
        progress,
    )
    return stencils.weights(job)[0]


@with_own_settings
def hfd_weights(
    center: ArrayLike,
    nodes: ArrayLike,
    implicit_nodes: ArrayLike,
    operator: OperatorLike,
    *,
    kernel: str = "gaussian",
    epsilon: ArrayLike,
    degree: int | None = -1,
    method: str | Method = "auto",
    tol: float = 1e-10,
    workers: int | None = None,
    progress: bool = False,
) -> tuple[Array, Array]:
    """Compact weights (w, ẇ): Lg(center) ≈ Σ wᵢ g(nodesᵢ) + Σ ẇⱼ Lg(implicit_nodesⱼ).

    `implicit_nodes` has shape (..., L, dimension) and may repeat nodes, but not the centre. The
    operator's order is at most 2, and its coefficients are real. Arrays give each stencil its own
    L, the same at its centre and its implicit nodes. All else is as for `fd_weights`; ẇ has shape
    (..., L).

    References
    ----------
    G. B. Wright and B. Fornberg, Scattered node compact finite difference-type formulas
    generated from radial basis functions, J. Comput. Phys. 212 (2006), 99-123.
    """
    stencils = _Stencils(center, nodes, implicit_nodes, operator, None)
    job = stencil_job(
        stencils.shape,
        stencils.operator,
        None,
        kernel,
        epsilon,
        degree,
        method,
        tol,
        workers,
        progress,
    )
    return stencils.weights(job)


class _Stencils:
    """The caller's arrays, broadcast against each other but never copied whole."""

    def __init__(
        self,
        center: ArrayLike,
        nodes: ArrayLike,
        implicit_nodes: ArrayLike | None,
        operator: OperatorLike,
        normals: ArrayLike | None,
    ) -> None:
        explicit = checks.finite_array("nodes", nodes)
        if explicit.ndim < 2 or 0 in explicit.shape[-2:]:
            raise ValueError(f"`nodes` must have shape (..., N, dimension); got {explicit.shape}.")
        dimension = explicit.shape[-1]
        centers = checks.finite_array("center", center)
        if centers.shape[-1:] != (dimension,):
            raise ValueError(
                f"`center` must have shape (..., {dimension}), to match `nodes`; "
                f"got {centers.shape}."
            )
        implicit = np.empty((0, dimension))
        if implicit_nodes is not None:
            implicit = checks.finite_array("implicit_nodes", implicit_nodes)
        if implicit.ndim < 2 or implicit.shape[-1] != dimension:
            raise ValueError(
                f"`implicit_nodes` must have shape (..., L, {dimension}); got {implicit.shape}."
            )
        arrays = centers[..., None, :], explicit, implicit
        try:
            self.batch = np.broadcast_shapes(*(array.shape[:-2] for array in arrays))
        except ValueError:
            raise ValueError(
                "The leading axes of `center`, `nodes` and any `implicit_nodes` must broadcast; "
                f"got {', '.join(str(array.shape[:-2]) for array in arrays)}."
            ) from None
        shape = Shape(self.batch, explicit.shape[-2], implicit.shape[-2], dimension)
        self.operator = shape.given(operator)
        more = () if normals is None else checks.finite_array("normals", normals).shape[:-1]
        # What does not broadcast is refused later, by name.
        with suppress(ValueError):
            self.batch = np.broadcast_shapes(self.batch, more, *self.operator.shapes)
        self.shape = shape._replace(batch=self.batch)
        self._arrays = [np.broadcast_to(a, (1, *self.batch, *a.shape[-2:])) for a in arrays]

    def _place(self, stencil: int) -> tuple[int, ...]:
        return tuple(map(int, np.unravel_index(stencil, self.batch)))

    def _describe(self, stencil: int) -> str:
        return checks.indexed("stencil ", self._place(stencil)) if self.batch else "this stencil"

    def _geometry(self, piece: slice) -> Stencils:
        index = np.unravel_index(np.arange(piece.start, piece.stop), (1, *self.batch))
        centers, explicit, implicit = (array[index] for array in self._arrays)
        for name, points in (("nodes", explicit), ("implicit_nodes", implicit)):
            if duplicate := find_duplicate(points):
                member, i, j = duplicate
                where = self._describe(piece.start + member)
                raise singular(f"{name}[{i}] and {name}[{j}] of {where} are duplicates.")
        if (at_center := (implicit == centers).all(axis=2)).any():
            member, j = np.argwhere(at_center)[0]
            raise ValueError(
                f"implicit_nodes[{j}] of {self._describe(piece.start + member)} is at `center`, "
                "which would make the formula say nothing."
            )
        return Stencils(centers[:, 0], explicit, implicit)

    def weights(self, job: StencilJob) -> tuple[Array, Array]:
        remedies = Remedies(
            "fewer `nodes`", offers_normals=job.normals is None and not job.implicit
        )
        explicit, implicit = job.run(self._geometry, self._describe, remedies)
        leading = job.epsilon.shape + self.batch
        return explicit.reshape(*leading, job.explicit), implicit.reshape(*leading, job.implicit)
