"""The restricted likelihood of an ε and an amount of smoothing λ.

The data are taken as a polynomial plus a Gaussian process of covariance σ²(A + λI). Let C have
orthonormal columns that annihilate the polynomials, CᵀAC = V diag(μ) Vᵀ of order n, and z = VᵀCᵀd.
With the best σ², minus twice the log-likelihood of Cᵀd is, up to a constant, the deviance

    n log Σ zᵢ²/(μᵢ + λ) + Σ log(μᵢ + λ).

So one eigendecomposition scores every λ. Several blocks of nodes count as independent and share σ².
"""

from dataclasses import replace
from math import comb
from typing import NamedTuple

import numpy as np
from scipy.linalg import orth
from scipy.sparse import csr_array
from scipy.spatial.distance import cdist

from rbfra._types import Array
from rbfra.drivers.cross_validation import less_mean
from rbfra.drivers.gaps import farthest_first, typical_gap
from rbfra.drivers.neighbors import NodeSearch
from rbfra.drivers.patches import Patches
from rbfra.problems.matrices import Rows, polynomial_blocks
from rbfra.problems.problem import Problem

# In parts of ‖A‖. Below the first, an eigenvalue in double has fewer than three digits.
_AMOUNTS = np.geomspace(1e-13, 1e3, 16 * 8 + 1)
# A block keeps at least so many groups, and twice as many as it has polynomial terms.
_LEAST_GROUPS = 16
# The likelihood assumes that the kernel suits the data, and can mislead where it does not, as on
# axes in unlike units. So a choice may miss by at most this factor more than the best one tried.
_DOUBT = 1.15
# For a local fit the likelihood is that of so many blocks of so many nodes, for any patches.
_BLOCKS, _BLOCK_SIZE = 8, 256


class Scan(NamedTuple):
    """For one ε. Each array has an entry for each amount of smoothing, in ascending order."""

    amounts: Array
    deviances: Array
    misses: Array  # the root mean square of the leave-one-out errors, over that of the mean

    def likeliest(self, least_miss: float = np.inf) -> tuple[float, float]:
        """The least deviance and its amount, among those that miss by little more than the best.

        `least_miss` is that of any other ε. Of equally likely amounts, the largest wins.
        """
        allowed = self.misses <= _DOUBT * min(least_miss, self.misses.min())
        deviances = np.where(allowed, self.deviances, np.inf)
        at = np.flatnonzero(deviances <= deviances.min() + 1e-3)[-1]
        return float(deviances[at]), float(self.amounts[at])

    def miss(self, amount: float) -> float:
        return float(np.interp(amount, self.amounts, self.misses))


class Block:
    """One system's conditions. Row i of the matrix and of `data` is divided by `weights[i]`.

    `data` has the columns of the whole data set, each of size 1, and `deviations` is that less
    the whole set's mean.
    """

    def __init__(self, problem: Problem, weights: Array, data: Array, deviations: Array) -> None:
        self.problem, self._weights = problem, weights
        self._rows = Rows(problem, 0)
        # The multiquadric is a covariance only for combinations that annihilate constants.
        degree = max(problem.degree, 0 if problem.kernel.sign < 0 else -1)
        self.polynomials = polynomial_blocks(replace(problem, degree=degree))[0] / weights[:, None]
        self.data, self.deviations = data, deviations

    def matrix(self, epsilon: float) -> Array:
        count = len(self._weights)
        matrix = self._rows.at(self.problem.scaled(np.array([epsilon])).item())[:count, :count]
        if not np.isfinite(matrix).all():
            raise ValueError(
                f"`epsilon` = {epsilon:g} overflows when measured by the nodes' extent. "
                "Use a smaller one."
            )
        return matrix / self._weights / self._weights[:, None]

    def averaging(self, radius: float | None) -> csr_array:
        """Orthonormal rows, each constant on one group: conditions of one kind near one centre.

        The centres are more than `radius` apart. With None, each condition is its own group.
        """
        sources, groups = self.problem.sources, np.arange(len(self._weights))
        if radius is not None:
            least = max(_LEAST_GROUPS, 2 * self.polynomials.shape[1])
            for _, span in sources.spans():
                points = sources.points[0, span]
                order, distances = farthest_first(points, len(points))
                apart = np.count_nonzero(np.ldexp(distances, self.problem.exponent[0]) > radius)
                centers = points[order[: max(apart, least)]]
                groups[span] = span.start + cdist(points, centers).argmin(axis=1)
        _, groups, sizes = np.unique(groups, return_inverse=True, return_counts=True)
        return csr_array((sizes[groups] ** -0.5, (groups, np.arange(len(groups)))))


class Sample(NamedTuple):
    """The blocks whose likelihood stands for that of the data."""

    blocks: list[Block]
    gap: float  # the typical one between the nodes, in the caller's units
    most: float  # smoothing

    @classmethod
    def of_system(cls, problem: Problem, weights: Array) -> "Sample":
        assert problem.data is not None
        data = _of_size_one(problem.data[0] / weights[:, None])
        block = Block(problem, weights, data, less_mean(data, problem.sources.kinds))
        gap = np.ldexp(typical_gap(problem.sources.points[0])[0], problem.exponent[0])
        return cls([block], float(gap), _most(block, problem.sources.runs[0][1]))

    @classmethod
    def of_patches(cls, patches: Patches, size: int) -> "Sample":
        """Blocks lie around points between the nodes, so that each region counts for its area."""
        nodes, (count, dimension) = patches.nodes, patches.nodes.shape
        gap, centers = typical_gap(nodes)
        members = max(_BLOCK_SIZE, 2 * comb(dimension + patches.degree, dimension))
        node_index = np.arange(count)[None]
        if count > 2 * members:
            search, chosen = NodeSearch(nodes), list[Array]()
            for center in centers:
                if len(chosen) < _BLOCKS and not any(center in block for block in chosen):
                    chosen.append(search.nearest(nodes[center, None], members)[1][0])
            node_index = np.array(chosen)
        data = _of_size_one(patches.data)
        deviations = less_mean(data, np.zeros(count))
        blocks = [
            Block(patches.problem(rows[None]), np.ones(len(rows)), data[rows], deviations[rows])
            for rows in node_index
        ]
        return cls(blocks, gap, _most(blocks[0], size))


def _of_size_one(data: Array) -> Array:
    largest = np.abs(data).max(axis=0)
    return data / np.where(largest > 0, largest, 1)


def _most(block: Block, values: int) -> float:
    """The limit on the smoothing, for systems that hold so many plain values.

    Without a constant term the multiquadric's matrix has one eigenvalue below -`values`. Smoothing
    near that size would make it singular.
    """
    return values / 10 if block.problem.degree < 0 and block.polynomials.any() else np.inf


class _Averaged:
    """A block as its groups' means show it. Their noise is still λI."""

    def __init__(self, block: Block, radius: float | None) -> None:
        self._block, self._averaging = block, block.averaging(radius)
        polynomials = self._averaging @ block.polynomials
        lengths = np.linalg.norm(polynomials, axis=0)
        self._basis = orth(polynomials[:, lengths > 0] / lengths[lengths > 0])
        data = self._averaging @ block.data
        self.contrasts = data - self._basis @ (self._basis.T @ data)
        rounding = np.linalg.norm(self.contrasts, axis=0) <= 1e-14 * np.linalg.norm(data, axis=0)
        self.contrasts[:, rounding] = 0
        self.deviations = self._averaging @ block.deviations
        self.sizes = np.diff(self._averaging.indptr)
        self.modes = len(data) - self._basis.shape[1]

    def spectrum(self, epsilon: float) -> tuple[Array, Array, float]:
        """μ, the eigenvectors CV, and ‖A‖."""
        matrix, basis = self._block.matrix(epsilon), self._basis
        norm = float(np.abs(matrix).sum(axis=1).max()) or 1.0
        matrix = self._averaging @ (self._averaging @ matrix).T
        # Projected out and then lifted above the spectrum, the polynomials come last.
        matrix -= basis @ (basis.T @ matrix)
        matrix -= (matrix @ basis - 2 * norm * basis) @ basis.T
        eigenvalues, vectors = np.linalg.eigh(matrix)
        return np.maximum(eigenvalues[: self.modes], 0), vectors[:, : self.modes], norm


class Likelihood:
    """Of the means over groups of this radius."""

    def __init__(self, sample: Sample, radius: float | None) -> None:
        parts = (_Averaged(block, radius) for block in sample.blocks)
        self._parts, self._most = [part for part in parts if part.modes], sample.most
        self.modes = sum(part.modes for part in self._parts)
        self.groups = sum(len(part.sizes) for part in self._parts)
        self._scans: dict[float, Scan] = {}

    def scan(self, epsilon: float) -> Scan:
        if epsilon not in self._scans:
            self._scans[epsilon] = self._scan(epsilon)
        return self._scans[epsilon]

    def _scan(self, epsilon: float) -> Scan:
        spectra = [part.spectrum(epsilon) for part in self._parts]
        amounts = max(norm for *_, norm in spectra) * _AMOUNTS
        amounts = amounts[amounts <= max(self._most, amounts[0])]
        columns = self._parts[0].contrasts.shape[1]
        misfits, (log_det, squares) = np.zeros((columns, len(amounts))), np.zeros((2, len(amounts)))
        of_mean = 0.0
        for part, (eigenvalues, vectors, _) in zip(self._parts, spectra, strict=True):
            damping, z = 1 / (eigenvalues[:, None] + amounts), vectors.T @ part.contrasts
            misfits += z.T**2 @ damping
            log_det -= np.log(damping).sum(axis=0)
            # Rippa's formula. A group that the polynomial needs cannot be left out.
            spared = (vectors**2).sum(axis=1) > 1e-10
            rows, shares = vectors[spared], 1 / part.sizes[spared]
            diagonal = rows**2 @ damping
            for column in z.T:
                squares += shares @ (rows @ (damping * column[:, None]) / diagonal) ** 2
            of_mean += (shares @ part.deviations[spared] ** 2).sum()
        # Each column has its own σ². One that the polynomial meets exactly says nothing.
        misfits = misfits[misfits[:, 0] > 0]
        deviances = np.zeros(len(amounts))
        if len(misfits):
            deviances = self.modes * np.log(misfits).mean(axis=0) + log_det
        return Scan(amounts, deviances, np.sqrt(squares / (of_mean or np.inf)))
