"""The compiled engine: one solve in each SIMD lane, in double or double-double."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from rbfra._types import Array
from rbfra.compiled.assembly import Geometry, Outputs, RightSides, Scratch, Space, Table, Tasks
from rbfra.compiled.cache import Compiled
from rbfra.compiled.direct import drivers
from rbfra.compiled.lanes import separate_workspaces, workspaces
from rbfra.compiled.vector_ir import WIDTH
from rbfra.double_double import halves
from rbfra.kernels import get_kernel
from rbfra.parallel import available_workers, for_each, slices
from rbfra.problems.interpolation import at_points, values_problem
from rbfra.problems.problem import Problem
from rbfra.problems.terms import BARE_KERNEL, Coefficients, build_table, table_key
from rbfra.solvers.dense import DenseEngine
from rbfra.solvers.engine import DOUBLE, DOUBLE_DOUBLE, Engine, Samples, Solution, random_columns
from rbfra.solvers.factors import log_product

# More than one group of the widest lanes, for both ε and targets.
_COUNT = 9
_MEAN, _HALF_DIFFERENCE = 0.5, 0.25


def gets_known_answer(engine: Engine, is_complex: bool, evaluates: bool) -> bool:
    """Check the coefficients of two Gaussians at 0 and 1, or with `evaluates` their sum."""
    nodes = np.array([[[0.0], [1.0]]])
    data = _MEAN + _HALF_DIFFERENCE * (1 - 2 * nodes)
    # Nodes and data of this size are already in the problem's own units.
    problem = values_problem(nodes, data, get_kernel("gaussian"), -1)
    # The flattest ε loses ten digits, which only a true double-double can spare.
    epsilons = np.geomspace(0.5 if engine.digits == DOUBLE else 1e-5, 1.5, _COUNT)
    epsilons = epsilons * (np.exp(0.5j) if is_complex else 1)
    z = epsilons[:, None] ** 2
    even, odd = _MEAN / (1 + np.exp(-z)), -_HALF_DIFFERENCE / np.expm1(-z)
    exact = even + odd * [1, -1]
    if evaluates:
        x = np.linspace(-0.25, 1.25, _COUNT)
        problem = at_points(problem, x[None, :, None])
        first, second = np.exp(-z * x**2), np.exp(-z * (x - 1) ** 2)
        exact = even * (first + second) + odd * second * np.expm1(z * (1 - 2 * x))
    with separate_workspaces():
        found = engine.sample_grid(problem, epsilons[None]).values[0, :, :, 0]
    return bool((np.abs(found - exact).max(axis=1) <= 1e-13 * np.abs(exact).max(axis=1)).all())


# A lane whose elimination grew by more than this is solved again with pivoting.
MAX_GROWTH = 1e4
# Multiply-adds per piece of work: enough to pay for a thread, few enough to answer Ctrl-C.
_PIECE = 1e8


class _Packed(NamedTuple):
    table: Table
    coefficients: Coefficients
    measures: Array  # for one entry of each block


@lru_cache(maxsize=64)
def _pack(*key: Any) -> _Packed:
    """Lay a term table out as `compiled.assembly` reads it."""
    kernel, (radial, polynomial) = key[0], build_table(*key)
    blocks = [row + rest for row, rest in zip(radial, polynomial, strict=True)]
    top = np.array([[max((t.derivative for t in b), default=0) for b in row] for row in blocks])
    bounds = np.zeros((*top.shape, top.max() + 2), np.int64)
    terms: list[Any] = []
    for row, column in np.ndindex(top.shape):
        for k in range(top.max() + 2):
            bounds[row, column, k] = len(terms)
            terms += [term for term in blocks[row][column] if term.derivative == k]
    axes = np.full((len(terms), max(len(term.axes) for term in terms) + 1), -1)
    for factors, term in zip(axes, terms, strict=True):
        factors[: len(term.axes)] = term.axes
    # An entry's measures are its squared distance and a factor for each derivative that it has.
    bare = np.array([[block == BARE_KERNEL for block in row] for row in blocks])
    measures = np.where(bare, 1, 1 + np.maximum((np.diff(bounds) > 0).sum(axis=2), 1))
    top[bare] = -1
    table = Table(int(2 * (kernel.power or 0)), top, bounds, axes)
    return _Packed(table, Coefficients.of(terms), measures)


@dataclass(frozen=True)
class CompiledEngine(Engine):
    """`digits` is DOUBLE or DOUBLE_DOUBLE; samples are rounded to double either way.

    Without `diagnose`, a solution has no row scales or determinant. Complex ε must keep
    1 + (εr)² in the right half-plane, as any contour inside the kernel's singularities does.
    """

    diagnose: bool = True

    @property
    def _words(self) -> int:
        return 1 if self.digits == DOUBLE else 2

    @property
    def roundoff(self) -> float:
        return 2.0**-53 if self.digits == DOUBLE else 2.0**-104

    def _squares(self, epsilons: Array) -> Array:
        """ε² in the lanes' layout. Complex ε are rounded anyway, as points of a circle."""
        z = epsilons * epsilons
        parts = np.zeros((len(z), 2 if z.dtype.kind == "c" else 1, self._words))
        parts[:, :, 0] = z.view(float).reshape(len(z), -1)
        if self._words == 2 and z.dtype.kind != "c":
            # What the square rounded away shows near a root.
            high, low = halves(epsilons)
            parts[:, 0, 1] = (high * high - z) + 2 * high * low + low * low
        return parts.reshape(len(z), -1)

    def _rounded(self, parts: Array) -> Array:
        leading = np.ascontiguousarray(parts[..., :: self._words])
        return (leading.view(complex) if leading.shape[-1] == 2 else leading)[..., 0]

    def _prepare(self, problem: Problem) -> tuple[Geometry, Table, list[tuple[int, int]]]:
        packed = _pack(*table_key(problem))
        terms = _dense(packed.coefficients.at(problem, slice(None)).words)
        geometry = Geometry(
            _dense(problem.sources.points),
            problem.sources.kinds,
            _dense(problem.center),
            terms,
        )
        dimension = problem.dimension
        lengths = (problem.sources.count + 1) * dimension, dimension, dimension, terms.shape[1]
        return geometry, packed.table, [(n, self._words) for n in lengths]

    def solve(
        self, problem: Problem, problem_index: Array, epsilons: Array, probes: int
    ) -> Solution:
        geometry, table, scratch = self._prepare(problem)
        squares, size = self._squares(epsilons), problem.size
        (tasks, parts), columns = squares.shape, problem.sample_shape[1] + probes
        target = None if problem.data is not None else problem.targets
        right = RightSides(
            _dense(target.points) if target else np.empty((0, 0, 0)),
            target.runs[0][0] if target else -1,
            np.empty((0, 0, 0)) if problem.data is None else _dense(problem.data),
            np.empty((0, 0)) if problem.smoothing is None else _dense(problem.smoothing),
            random_columns(size, probes),
        )
        reported = size if self.diagnose else 0
        results = Outputs(
            np.empty((tasks, size, columns, parts)),
            np.empty((tasks, reported)),
            np.empty((tasks, reported, parts)),
            np.empty(tasks),
        )
        driver = _DRIVERS[self.digits, epsilons.dtype.kind == "c"][0]
        run, cost = _run_length(problem_index), size**2 * (size / 6 + columns + 10)

        def work(piece: slice) -> None:
            shapes = {
                "matrix": (size * (size + 1) // 2 + size * columns, parts),
                "inverses": (size, parts),
                "ldl_growth": (size, 1),
                "single": (1, parts),
                "largest": (2, 1),
                "measures": (_measure_count(problem, triangle=True), self._words),
                "target": (problem.dimension, self._words),
            }
            arrays = workspaces(*(shapes[name] for name in Space._fields), *scratch)
            space = Space(*arrays[: len(shapes)]), Scratch(*arrays[len(shapes) :])
            order = _lane_order(piece.stop - piece.start, run)
            here = Tasks(_dense(problem_index[piece]), squares[piece])
            out = Outputs(*(result[piece] for result in results))
            driver(geometry, table, right, here, order, out, *space)

        self._spread(work, tasks, cost, WIDTH * (run if WIDTH * run * cost <= _PIECE else 1))
        unrounded, ldl_growth, inverse_pivots, growth = results
        log_determinant = -log_product(self._rounded(inverse_pivots))
        solution = Solution(
            self._rounded(unrounded), np.sqrt(ldl_growth), log_determinant, unrounded
        )
        if self.digits == DOUBLE:
            self._pivot_bad_lanes(problem, problem_index, epsilons, probes, solution, growth)
        return solution

    def _pivot_bad_lanes(
        self,
        problem: Problem,
        problem_index: Array,
        epsilons: Array,
        probes: int,
        solution: Solution,
        growth: Array,
    ) -> None:
        # A zero pivot spoils the whole solution, so one entry of it tells.
        bad = ~((growth <= MAX_GROWTH) & np.isfinite(solution.coefficients[:, 0, 0]))
        if bad.any():
            pivoted = DenseEngine().solve(problem, problem_index[bad], epsilons[bad], probes)
            # In double these are a view of the unrounded coefficients.
            solution.coefficients[bad] = pivoted.coefficients
            if self.diagnose:
                solution.row_scales[bad] = pivoted.row_scales
                solution.log_determinant[bad] = pivoted.log_determinant

    def evaluate(
        self, problem: Problem, problem_index: Array, epsilons: Array, solution: Solution
    ) -> Samples:
        assert problem.targets is not None
        geometry, table, scratch = self._prepare(problem)
        squares, targets = (
            self._squares(epsilons),
            (_dense(problem.targets.points), problem.targets.kinds),
        )
        tasks, size, columns, parts = solution.unrounded.shape
        values = np.empty((tasks, problem.targets.count, columns, parts))
        driver = _DRIVERS[self.digits, epsilons.dtype.kind == "c"][1]

        def work(piece: slice) -> None:
            here = Tasks(_dense(problem_index[piece]), squares[piece]), solution.unrounded[piece]
            measures = _measure_count(problem, triangle=False), self._words
            space = workspaces((size, parts), (1, parts), measures, *scratch)
            driver(geometry, table, *targets, *here, values[piece], *space[:3], Scratch(*space[3:]))

        self._spread(work, tasks, problem.targets.count * size * (columns + 20), 1)
        return Samples(self._rounded(values), solution)

    def _spread(
        self, work: Callable[[slice], None], tasks: int, cost: float, multiple: int
    ) -> None:
        """Share tasks of `cost` multiply-adds each among threads, if there is enough work."""
        step = _PIECE / (cost * (1 if self.digits == DOUBLE else 8))
        if available_workers() == 1:
            step *= 16
        for_each(work, slices(tasks, multiple * (1 + int(step / multiple))))


def _compile(engine: CompiledEngine, is_complex: bool) -> list[Compiled]:
    solve, evaluate = drivers(engine._words, is_complex)
    proof = partial(gets_known_answer, engine, is_complex)
    return [
        Compiled(solve, partial(proof, False), seconds=7),
        Compiled(evaluate, partial(proof, True), seconds=2),
    ]


_DRIVERS = {
    (digits, is_complex): _compile(CompiledEngine(digits), is_complex)
    for digits in (DOUBLE, DOUBLE_DOUBLE)
    for is_complex in (False, True)
}


def real_code(digits: int, evaluates: bool) -> list[Compiled]:
    """What `CompiledEngine` runs at real ε."""
    return _DRIVERS[digits, False][: 1 + evaluates]


def _run_length(problem_index: Array) -> int:
    """How many consecutive tasks the first problem has. In a grid of ε, all have that many."""
    others = np.flatnonzero(problem_index != problem_index[:1])
    return int(others[0]) if len(others) else 1


def _lane_order(tasks: int, run: int) -> Array:
    """The task of each group and lane. Spare lanes repeat the last task.

    Where it can, a lane keeps its problem for a whole run, so that `WIDTH` problems are measured
    at once, and only once.
    """
    order = np.minimum(np.arange(tasks + -tasks % WIDTH), tasks - 1)
    whole = tasks - tasks % (WIDTH * run)
    order[:whole] = order[:whole].reshape(-1, WIDTH, run).transpose(0, 2, 1).ravel()
    return order.reshape(-1, WIDTH)


def _measure_count(problem: Problem, triangle: bool) -> int:
    """Room for measuring any one row, and with `triangle` the matrix as well."""
    per_entry, runs = _pack(*table_key(problem)).measures, problem.sources.runs
    total = int(per_entry.max()) * problem.sources.count
    for kind, rows in runs if triangle else ():
        total += per_entry[kind, kind] * (rows * (rows + 1) // 2)
        total += sum(per_entry[kind, other] * rows * count for other, count in runs if other < kind)
    return total


def _dense(array: Array) -> Array:
    """Numba compiles anew for every layout and for read-only arrays, so always pass the same."""
    return array if array.flags.c_contiguous and array.flags.writeable else array.copy()
