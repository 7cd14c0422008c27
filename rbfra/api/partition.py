"""Partition of unity: flat interpolants on overlapping balls, blended smoothly."""

from dataclasses import replace
from typing import Any, Literal

from numpy.typing import ArrayLike

from rbfra._types import Array
from rbfra.api import checks
from rbfra.api.interpolant import Interpolant, constructor, value_range
from rbfra.api.parameters import Parameters
from rbfra.drivers import leave_one_out
from rbfra.drivers.cover import Cover
from rbfra.drivers.diagnostics import check_fits
from rbfra.drivers.evaluation import ErrorAccumulator, Query
from rbfra.drivers.partition import Blend
from rbfra.drivers.patches import Patches
from rbfra.methods.method import Method

_DEFAULT_SIZES = {1: 10, 2: 40, 3: 70}


class PartitionOfUnityInterpolator(Interpolant):
    """s(x) = Σ wⱼ(x) sⱼ(x), where sⱼ interpolates the nodes in ball j (Wendland 2002).

    Each ball is centred on a node and holds `patch_size` nodes, so the cover follows their
    density. The weights are Wendland's C² function, scaled to sum to 1. A point outside every
    ball takes the value of the nearest. Time and memory grow linearly; the patches are solved
    as they are needed, on every call. An `operator` may have order up to 2.

    Parameters
    ----------
    y, d : array_like
        Nodes (N, dimension) and the values (N, ...) there.
    patch_size : int, optional
        Nodes in each ball: 10, 40 and 70 in one to three dimensions, and 100 beyond.
    smoothing, kernel, epsilon, degree, method, tol
        As for `RBFInterpolator`.

    Examples
    --------
    >>> y = np.random.default_rng(0).random((100, 2))
    >>> product = PartitionOfUnityInterpolator(y, y[:, 0] * y[:, 1], epsilon=0.01, patch_size=15)
    >>> product([[0.5, 0.5]]).round(4)
    array([0.25])
    """

    _max_order = 2  # The weights have no more derivatives.

    @constructor
    def __init__(
        self,
        y: ArrayLike,
        d: ArrayLike,
        *,
        patch_size: int | None = None,
        smoothing: ArrayLike = 0.0,
        kernel: str = "gaussian",
        epsilon: float | Literal["auto"],
        degree: int | None = None,
        method: str | Method = "auto",
        tol: float = 1e-10,
    ) -> None:
        super().__init__(y, d, kernel, method, tol)
        count, dimension = self.y.shape
        parameters = Parameters(epsilon, smoothing, self.y)
        if count < 2:
            raise ValueError("`y` must hold at least two points.")
        size = _DEFAULT_SIZES.get(dimension, 100) if patch_size is None else patch_size
        self.patch_size = min(checks.whole_number("patch_size", size, 2), count)
        self.degree = checks.polynomial_degree(
            degree,
            dimension,
            self.patch_size,
            "`y`" if self.patch_size == count else "`patch_size`",
        )
        self._advice = parameters.advice("a smaller `patch_size`")
        check_fits(self.patch_size, self._advice)
        self._cover = Cover(self.y, self.patch_size)
        patches = Patches(
            self.y, self.d, self._kernel, self.degree, self._advice, parameters.diagonal
        )

        def others_in_ball(chosen: Array) -> Array:
            node_index = self._cover.node_index[self._cover.best_balls(chosen)]
            leave_one_out.check_dispensable(
                patches.problem(node_index), parameters.wanted, "Give a number, or lower"
            )
            return node_index[node_index != chosen[:, None]].reshape(len(chosen), -1)

        if parameters.wanted:
            parameters.choose_locally(patches, min(self.patch_size, count - 1), others_in_ball)
        self.epsilon, self.smoothing = parameters.epsilon, parameters.smoothing
        self._patches = replace(patches, smoothing=parameters.diagonal)

    def _data_range(self) -> tuple[Any, Any]:
        return value_range(self.d, self.degree)

    def _fill(self, values: Array, query: Query) -> ErrorAccumulator:
        return Blend(self._patches, self._cover).fill(values, query)

    def _left_out(self, tol: float, accumulator: ErrorAccumulator) -> Array:
        return leave_one_out.of_partition(
            self._patches, self._cover, self.epsilon, tol, accumulator
        )
