"""What one call asks of an interpolant, and its evaluation when there is a single system."""

from typing import Any, NamedTuple

from rbfra._types import Array
from rbfra.jobs.accuracy import run
from rbfra.jobs.remedies import Remedies
from rbfra.jobs.tally import Tally
from rbfra.methods.auto import Auto
from rbfra.methods.method import Method, get_method
from rbfra.operators import Operator, partial
from rbfra.parallel import slices
from rbfra.problems.interpolation import at_points, differentiated
from rbfra.problems.problem import Problem

TIGHTEST_TOL = 1e-15
_ENTRIES_PER_PIECE = 2**18


class Query(NamedTuple):
    """Its answer has shape (E, M, operators, columns)."""

    points: Array
    epsilons: Array
    operators: tuple[Operator, ...]  # of one order, and held to `tol` together
    method: Method
    tol: float

    @property
    def asks_for_values(self) -> bool:
        return self.operators == (partial(self.points.shape[1]),)

    def tightened(self, tol: float) -> "Query":
        """With the smaller `tol`, as far as that goes. A named method has none to change."""
        tol = max(tol, TIGHTEST_TOL)
        chosen = "auto" if isinstance(self.method, Auto) else self.method
        return self._replace(method=get_method(chosen, tol), tol=tol)


def fill_globally(
    values: Array,
    query: Query,
    problem: Problem,
    memo: dict[Any, Any],
    remedies: Remedies,
    components: int = 1,
) -> Tally:
    """Evaluate one system in pieces that share its solves."""
    (count, total, _, columns), points = values.shape, query.points
    problem, kinds = differentiated(problem, query.operators, components)
    tally = Tally(count, problem.sample_shape[1])
    step = _ENTRIES_PER_PIECE // len(kinds) // max(problem.size, 4 * columns, count)
    for piece in slices(total, max(step, 512 // columns, 8)):
        part = at_points(problem, points[None, piece], kinds, total, memo)
        result = run(query.method, part, query.epsilons, lambda _: "these nodes", remedies)
        tally.add(part, result)
        by_kind = result.values[0].reshape(count, len(kinds), -1, result.values.shape[3])
        values[:, piece] = by_kind.swapaxes(1, 2).reshape(values[:, piece].shape)
    return tally
