"""Many small interpolants, each on its own patch of the nodes, evaluated in batches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from rbfra._types import Array
from rbfra.drivers.diagnostics import Advice, run
from rbfra.drivers.evaluation import ErrorAccumulator, Query
from rbfra.drivers.neighbors import NodeSearch
from rbfra.kernels import Kernel
from rbfra.lazy import cached_property
from rbfra.operators import balanced, order_of
from rbfra.parallel import for_each, slices
from rbfra.problems.exact_ranks import check_unisolvent
from rbfra.problems.interpolation import at_points, differentiated, values_problem
from rbfra.problems.problem import NEGLIGIBLE, Problem, frame

# Patches are batched with others that have about as many points, padded to one of these.
_WIDTHS = (8, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512)
_POINTS_AT_A_TIME = 2**15
_NUMBERS_PER_BATCH = 2**21


def nearby_pieces(points: Array) -> Iterator[Array]:
    """Indices of bounded groups of nearby points, so that a patch is seldom solved twice."""
    many = len(points) > _POINTS_AT_A_TIME
    order = NodeSearch(points).tree.indices if many else np.arange(len(points))
    for piece in slices(len(points), _POINTS_AT_A_TIME):
        yield order[piece]


@dataclass(frozen=True, eq=False)
class Patches:
    nodes: Array
    data: Array
    kernel: Kernel
    degree: int
    advice: Advice
    smoothing: Array | None = None

    def problem(self, node_index: Array) -> Problem:
        """The patches with these rows of node indices."""
        smoothing = None if self.smoothing is None else self.smoothing[node_index]
        return values_problem(
            self.nodes[node_index], self.data[node_index], self.kernel, self.degree, smoothing
        )

    @cached_property
    def _unit(self) -> int:
        """The exponent of the whole set of nodes."""
        return int(frame(self.nodes[None])[0][0])

    def evaluate(
        self,
        node_index: Array,
        owners: Array,
        query: Query,
        accumulator: ErrorAccumulator,
        less: Sequence[Array] = (),
    ) -> Array:
        """Patch `node_index[owners[i]]`, a row of node indices, at the query's point i.

        The shape is (E, points, operators, columns), in the units that `differentiated` gives.
        For one ε, the sum of earlier results in `less` is taken off before rounding.
        """
        points, epsilons, kinds = query.points, query.epsilons, len(query.operators)
        values = np.empty((len(epsilons), len(points), kinds, self.data.shape[1]))
        order = np.argsort(owners, kind="stable")
        sorted_owners = owners[order]
        rank = np.arange(len(order)) - np.searchsorted(sorted_owners, sorted_owners)
        starts = np.flatnonzero(rank % _WIDTHS[-1] == 0)
        lengths = np.diff(starts, append=len(order))
        widths = np.take(_WIDTHS, np.searchsorted(_WIDTHS, lengths))

        def work(chosen: Array, width: int, piece: slice) -> None:
            runs = chosen[piece]
            at = order[starts[runs, None] + np.minimum(np.arange(width), lengths[runs, None] - 1)]
            words = [
                word[0, at].swapaxes(1, 2).reshape(len(at), kinds * width, -1) for word in less
            ]
            patches = node_index[owners[at[:, 0]]]
            found = self._solve(patches, points[at], len(starts), query, accumulator, words)
            values[:, at] = found.reshape(*found.shape[:2], kinds, width, -1).transpose(
                1, 0, 3, 2, 4
            )

        size, solves = node_index.shape[1], query.method.solves_per_problem(len(epsilons))
        for width in np.unique(widths).tolist():
            chosen = np.flatnonzero(widths == width)
            numbers = (size + width * kinds) * (size + solves * (self.data.shape[1] + 1))
            for_each(
                partial(work, chosen, width), slices(len(chosen), _NUMBERS_PER_BATCH // numbers)
            )
        return values

    def _solve(
        self,
        node_index: Array,
        points: Array,
        total: int,
        query: Query,
        accumulator: ErrorAccumulator,
        less: Sequence[Array],
    ) -> Array:
        def describe(member: int) -> str:
            return f"the {node_index.shape[1]} nodes near x = {points[member, 0].tolist()}"

        problem = replace(self.problem(node_index), total_problems=total)
        check_unisolvent(problem, describe)
        # What counts as zero is measured in the extent of all the nodes, and not of a small patch.
        first = query.operators[:1]
        data_shift = problem.shift + balanced(first, self._unit)[1] - order_of(first) * self._unit
        problem, kinds = differentiated(problem, query.operators)
        smaller = int(np.clip((data_shift - problem.shift).min(), -900, 0))
        problem = replace(at_points(problem, points, kinds), zero=NEGLIGIBLE * 2.0**smaller)
        if less:
            subtracted = np.ldexp(np.stack(less, axis=1), -problem.shift[:, None])
            problem = replace(problem, subtracted=subtracted, zero=NEGLIGIBLE ** len(less))
        result = run(query.method, problem, query.epsilons, describe, self.advice)
        accumulator.add(problem, result, data_shift)
        return result.values
