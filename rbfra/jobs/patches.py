"""Many small interpolants, each on its own patch of the nodes, evaluated in batches."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from rbfra._types import Array
from rbfra.jobs.accuracy import run
from rbfra.jobs.neighbors import NodeSearch
from rbfra.jobs.query import Query
from rbfra.jobs.remedies import Remedies
from rbfra.jobs.tally import Tally
from rbfra.kernels import Kernel
from rbfra.parallel import for_each, slices
from rbfra.problems.interpolation import at_points, differentiated, values_problem
from rbfra.problems.problem import Problem
from rbfra.problems.unisolvence import check_unisolvent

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
    remedies: Remedies
    smoothing: Array | None = None

    def problem(self, members: Array) -> Problem:
        """The patches with these rows of node indices."""
        smoothing = None if self.smoothing is None else self.smoothing[members]
        return values_problem(
            self.nodes[members], self.data[members], self.kernel, self.degree, smoothing
        )

    def evaluate(self, members: Array, owners: Array, query: Query, tally: Tally) -> Array:
        """Patch `members[owners[i]]`, a row of node indices, at the query's point i.

        The shape is (E, points, operators, columns), in the units that `differentiated` gives.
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
            found = self._solve(members[owners[at[:, 0]]], points[at], len(starts), query, tally)
            values[:, at] = found.reshape(*found.shape[:2], kinds, width, -1).transpose(
                1, 0, 3, 2, 4
            )

        size, solves = members.shape[1], query.method.solves_per_problem(len(epsilons))
        for width in np.unique(widths).tolist():
            chosen = np.flatnonzero(widths == width)
            numbers = (size + width * kinds) * (size + solves * (self.data.shape[1] + 1))
            for_each(
                partial(work, chosen, width), slices(len(chosen), _NUMBERS_PER_BATCH // numbers)
            )
        return values

    def _solve(
        self, members: Array, points: Array, total: int, query: Query, tally: Tally
    ) -> Array:
        def describe(member: int) -> str:
            return f"the {members.shape[1]} nodes near x = {points[member, 0].tolist()}"

        problem = replace(self.problem(members), total_problems=total)
        check_unisolvent(problem, describe)
        problem, kinds = differentiated(problem, query.operators)
        problem = at_points(problem, points, kinds)
        result = run(query.method, problem, query.epsilons, describe, self.remedies)
        tally.add(problem, result)
        return result.values
