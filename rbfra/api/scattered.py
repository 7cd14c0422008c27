"""Interpolation of scattered values, with the interface of SciPy's `RBFInterpolator`."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from rbfra._types import Array
from rbfra.api import checks
from rbfra.api.coincidence import check_apart
from rbfra.api.interpolant import Evaluation, Interpolant, value_range
from rbfra.arithmetic.settings import with_own_settings
from rbfra.jobs.cross_validation import best_global_epsilon, best_local_epsilon
from rbfra.jobs.memory import check_fits
from rbfra.jobs.neighbors import NodeSearch
from rbfra.jobs.patches import Patches, nearby_pieces
from rbfra.jobs.remedies import Remedies
from rbfra.jobs.tally import Tally
from rbfra.methods.auto import Auto
from rbfra.methods.auto.shortcut import Shortcut
from rbfra.methods.method import Method
from rbfra.problems.interpolation import values_problem
from rbfra.problems.unisolvence import check_unisolvent
from rbfra.sampling.engine import DOUBLE


class RBFInterpolator(Interpolant):
    """Radial basis function interpolation that stays accurate as the kernel becomes flat.

    The interpolant is s(x) = Σ aᵢ φ(ε‖x - yᵢ‖) + p(x), where (A + diag(smoothing)) a + P b = d
    and Pᵀa = 0. The first seven arguments mean what they do in SciPy.

    Parameters
    ----------
    y : (N, dimension) array_like
        The nodes.
    d : (N, ...) array_like
        Real or complex values at the nodes.
    neighbors : int, optional
        Use only this many nearest nodes for each evaluation point.
    smoothing : float or (N,) array_like
        Zero interpolates; larger values tend to a least-squares polynomial.
    kernel : str
        "gaussian", "inverse_quadratic", "inverse_multiquadric" or "multiquadric", or "ga", "iq",
        "imq" or "mq".
    epsilon : float or "auto"
        The shape parameter, 0 included. "auto" chooses it by leave-one-out cross-validation
        and stores the choice in the attribute `epsilon`.
    degree : int, optional
        Degree of p: 0 by default, and -1 for no polynomial.
    method : str or method object
        "auto", "direct", "ra", "cp", "qr", "ga", "taylor", or an object such as `RA(samples=128)`.
    tol : float
        With "auto", the result is within `tol` of the exact interpolant, in the max norm over
        the evaluation points and relative to it, or else an `AccuracyWarning` says that it is not.

    Raises
    ------
    numpy.linalg.LinAlgError
        If nodes repeat without smoothing, or do not determine a polynomial of the given degree.
    MemoryError
        On construction, if the system cannot fit in memory.
    ValueError
        On any other bad input, and on evaluating at ε = 0 where the flat limit diverges.

    References
    ----------
    G. B. Wright and B. Fornberg, Stable computations with flat radial basis functions using
    vector-valued rational approximations, J. Comput. Phys. 331 (2017), 137-156.
    """

    @with_own_settings
    def __init__(
        self,
        y: ArrayLike,
        d: ArrayLike,
        neighbors: int | None = None,
        smoothing: ArrayLike = 0.0,
        kernel: str = "gaussian",
        epsilon: float | Literal["auto"] | None = None,
        degree: int | None = None,
        *,
        method: str | Method = "auto",
        tol: float = 1e-10,
    ) -> None:
        super().__init__(y, d, kernel, method, tol)
        count, dimension = self.y.shape
        choose = isinstance(epsilon, str) and epsilon == "auto"
        if not choose:
            self.epsilon = checks.one_epsilon(epsilon)
        amounts = checks.non_negative("smoothing", smoothing)
        if amounts.shape not in ((), (count,)):
            raise ValueError(
                f"Expected `smoothing` to be a scalar or have shape ({count},); "
                f"got {amounts.shape}."
            )
        self.smoothing = np.full(count, amounts)
        self.neighbors = None
        if neighbors is not None:
            wanted = count if neighbors == np.inf else neighbors
            self.neighbors = min(checks.whole_number("neighbors", wanted, 1), count)
        size = self.neighbors or count
        source = "`y`" if size == count else "`neighbors`"
        self.degree = checks.polynomial_degree(degree, dimension, size, source)
        diagonal = self.smoothing if np.count_nonzero(amounts) else None
        self._remedies = Remedies(
            "`neighbors`" if self.neighbors is None else "fewer `neighbors`",
            "`smoothing`" if diagonal is None else "more `smoothing`",
            check_apart("y", self.y, None if diagonal is None else np.flatnonzero(diagonal == 0)),
        )
        check_fits(size, self._remedies)

        if size == count:
            self._search = None
            self._problem = values_problem(
                self.y[None],
                self.d[None],
                self._kernel,
                self.degree,
                None if diagonal is None else diagonal[None],
            )
            check_unisolvent(self._problem, lambda _: "the nodes `y`")
            if choose:
                self.epsilon = best_global_epsilon(self._problem, self._remedies)
        else:
            self._search = NodeSearch(self.y)
            self._patches = Patches(
                self.y, self.d, self._kernel, self.degree, self._method, self._remedies, diagonal
            )
            if choose:
                self.epsilon = best_local_epsilon(self._patches, self._search, size)

    @with_own_settings
    def evaluate(self, x: ArrayLike) -> Evaluation:
        """The values at `x`, with an error estimate and the method and precision used."""
        automatic = self._search is None and isinstance(self._method, Auto)
        if automatic and Shortcut.suits(self._problem, self.epsilon):
            x = checks.point_list("x", x, self.y.shape[1])
            if (shortcut := self._memo.get(key := ("shortcut", self.epsilon))) is None:
                shortcut = self._memo[key] = Shortcut(self._problem, self.epsilon)
            found = shortcut(x)
            if found is not None and found[1] <= self.tol and not self._overshoots(found[0]).any():
                values = found[0].view(self.d_dtype).reshape(len(x), *self.d_shape)
                return Evaluation(values, found[1], "direct", DOUBLE)
        return super().evaluate(x)

    def _data_range(self) -> tuple[Any, Any]:
        return value_range(self.d, self.degree)

    def _fill(self, values: Array, points: Array, epsilons: Array) -> Tally:
        if self._search is None or self.neighbors is None:
            return self._fill_globally(self._problem, values, points, epsilons)
        tally = Tally(len(epsilons), values.shape[2])
        for piece in nearby_pieces(points):
            nearest = self._search.nearest(points[piece], self.neighbors)[1]
            nearest.sort(axis=1)
            # As single strings of bytes the rows sort several times faster.
            rows = nearest.view(np.dtype((np.void, nearest.strides[0]))).ravel()
            _, first, owners = np.unique(rows, return_index=True, return_inverse=True)
            values[:, piece] = self._patches.evaluate(
                nearest[first], owners, points[piece], epsilons, tally
            )
        return tally
