"""The compiled entry points: move tasks into SIMD lanes, work on them, and move results out."""

from collections.abc import Callable
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from numba import njit

from rbfra._types import Array
from rbfra.arithmetic import lanes, ldl, vector_ir
from rbfra.arithmetic.lanes import (
    broadcast,
    constant,
    load,
    magnitude,
    maximum,
    plus_product,
    settled,
    store,
    zero,
)
from rbfra.arithmetic.ldl import back_substitute, eliminate, row_start
from rbfra.arithmetic.vector_ir import WIDTH
from rbfra.sampling import lane_assembly
from rbfra.sampling.lane_assembly import fill_kernel_row, fill_polynomial_row


@njit(error_model="numpy")
def _place_problem(geometry: Any, member: int, lane: int, scratch: Any) -> None:
    points, _, centers, term_values = geometry
    sources, _, _, coefficients = scratch
    count, dimension = points.shape[1:]
    for axis in range(dimension):
        for i in range(count):
            sources[i * dimension + axis, 0, lane] = points[member, i, axis]
        sources[count * dimension + axis, 0, lane] = centers[member, axis]
    for term in range(len(coefficients)):
        for word in range(coefficients.shape[1]):
            coefficients[term, word, lane] = term_values[member, term, word]


@njit(error_model="numpy")
def _assemble(
    matrix: Array, row: Array, size: int, kinds: Array, z: Any, table: Any, scratch: Any, real: Any
) -> Any:
    """Fill the lower triangle, and return the size of the largest kernel entry."""
    sources, point = scratch[:2]
    count, dimension = len(kinds), len(point)
    largest = magnitude(constant(0.0, real))
    for i in range(count):
        for axis in range(dimension):
            store(point, axis, load(sources, i * dimension + axis, real))
        start = row_start(i, size)
        fill_kernel_row(matrix, start, i + 1, kinds[i], kinds, z, table, scratch, real)
        for j in range(i + 1):
            largest = maximum(largest, magnitude(load(matrix, start + j, z)))
        if size > count:
            fill_polynomial_row(row, 0, size - count, kinds[i], z, table, scratch, real)
            for m in range(count, size):
                store(matrix, row_start(m, size) + i, load(row, m - count, z))
    for m in range(count, size):
        for j in range(count, m + 1):
            store(matrix, row_start(m, size) + j, constant(0.0, z))
    return largest


@njit(error_model="numpy")
def _solve_tasks(
    geometry: Any,
    table: Any,
    right: Any,
    tasks: Any,
    results: Any,
    space: Any,
    like: Any,
    real: Any,
) -> None:
    kinds = geometry[1]
    targets, target_kind, data, smoothing, probes = right
    members, squares = tasks
    solutions, spreads_out, pivots_out, growth_out = results
    matrix, inverses, spreads, single, small, scratch = space
    point = scratch[1]
    count, size, columns = len(kinds), solutions.shape[1], solutions.shape[2]
    given, parts = columns - probes.shape[1], matrix.shape[1]

    for first in range(0, len(members), WIDTH):
        # Lanes past the end repeat the last task.
        last = len(members) - 1
        for lane in range(WIDTH):
            task = min(first + lane, last)
            if first == 0 or members[task] != members[first + lane - WIDTH]:
                _place_problem(geometry, members[task], lane, scratch)
            for part in range(parts):
                single[0, part, lane] = squares[task, part]
        z = load(single, 0, like)
        store(small, 0, _assemble(matrix, inverses, size, kinds, z, table, scratch, real))

        for i in range(smoothing.shape[1]):
            for lane in range(WIDTH):
                point[0, 0, lane] = smoothing[members[min(first + lane, last)], i]
            diagonal = row_start(i, size) + i
            store(matrix, diagonal, load(matrix, diagonal, like) + load(point, 0, real))
            store(small, 0, maximum(load(small, 0, magnitude(z)), magnitude(load(point, 0, real))))

        start = row_start(size, size)
        for i in range(columns * size):
            store(matrix, start + i, constant(0.0, like))
        for lane in range(WIDTH):
            member = members[min(first + lane, last)]
            for axis in range(targets.shape[2]):
                point[axis, 0, lane] = targets[member, 0, axis]
            for column in range(data.shape[2]):
                for i in range(count):
                    matrix[start + column * size + i, 0, lane] = data[member, i, column]
        if targets.shape[2]:
            fill_kernel_row(matrix, start, count, target_kind, kinds, z, table, scratch, real)
            fill_polynomial_row(
                matrix, start + count, size - count, target_kind, z, table, scratch, real
            )

        # The probes are scaled by the spreads, so they can only follow the elimination.
        eliminate(matrix, 0, size + given, size, inverses, spreads, like)
        for column in range(given, columns):
            for i in range(size):
                for lane in range(WIDTH):
                    scaled = probes[i, column - given] * spreads[i, 0, lane] ** 0.5
                    matrix[start + column * size + i, 0, lane] = scaled
        eliminate(matrix, size + given, size + columns, size, inverses, spreads, like)
        for column in range(columns):
            back_substitute(matrix, size + column, size, like)

        widest = magnitude(constant(0.0, real))
        for i in range(count):
            widest = maximum(widest, load(spreads, i, widest))
        store(small, 1, widest)
        for lane in range(min(WIDTH, len(members) - first)):
            task = first + lane
            growth_out[task] = small[1, 0, lane] / small[0, 0, lane]
            for i in range(size):
                for column in range(columns):
                    for part in range(parts):
                        solutions[task, i, column, part] = matrix[
                            start + column * size + i, part, lane
                        ]
            for i in range(spreads_out.shape[1]):
                spreads_out[task, i] = spreads[i, 0, lane]
                for part in range(parts):
                    pivots_out[task, i, part] = inverses[i, part, lane]


@njit(error_model="numpy")
def _evaluate_tasks(
    geometry: Any,
    table: Any,
    targets: Any,
    tasks: Any,
    values: Array,
    space: Any,
    like: Any,
    real: Any,
) -> None:
    """Here the lanes hold different targets of one task."""
    kinds = geometry[1]
    points, target_kinds = targets
    members, squares, solutions = tasks
    row, single, scratch = space
    point = scratch[1]
    count, size, columns = len(kinds), solutions.shape[1], solutions.shape[2]
    for task in range(len(members)):
        member = members[task]
        if task == 0 or member != members[task - 1]:
            for lane in range(WIDTH):
                _place_problem(geometry, member, lane, scratch)
        z = broadcast(squares, task, like)
        first = 0
        while first < len(target_kinds):
            kind, width = target_kinds[first], 1
            limit = min(WIDTH, len(target_kinds) - first)
            while width < limit and target_kinds[first + width] == kind:
                width += 1
            for lane in range(WIDTH):
                for axis in range(len(point)):
                    point[axis, 0, lane] = points[member, first + min(lane, width - 1), axis]
            fill_kernel_row(row, 0, count, kind, kinds, z, table, scratch, real)
            fill_polynomial_row(row, count, size - count, kind, z, table, scratch, real)
            for column in range(columns):
                total = constant(0.0, like)
                for i in range(size):
                    coefficient = broadcast(solutions, (task * size + i) * columns + column, like)
                    total = plus_product(total, load(row, i, like), coefficient)
                store(single, 0, settled(total))
                for lane in range(width):
                    for part in range(single.shape[1]):
                        values[task, first + lane, column, part] = single[0, part, lane]
            first += width


@cache
def drivers(words: int, is_complex: bool) -> tuple[Callable[..., None], Callable[..., None]]:
    """`_solve_tasks` and `_evaluate_tasks` for one number type, compiled once and kept on disk."""
    # Numba's cache watches this file only, but it does key on the values in a closure.
    sources = (Path(str(module.__file__)) for module in (lanes, ldl, vector_ir, lane_assembly))
    version = int(sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:15], 16) + 1

    @njit(cache=True, nogil=True, error_model="numpy")
    def solve(geometry: Any, table: Any, right: Any, tasks: Any, results: Any, space: Any) -> None:
        if version:
            like, real = zero(words, is_complex), zero(words, False)
            _solve_tasks(geometry, table, right, tasks, results, space, like, real)

    @njit(cache=True, nogil=True, error_model="numpy")
    def evaluate(
        geometry: Any, table: Any, targets: Any, tasks: Any, values: Array, space: Any
    ) -> None:
        if version:
            like, real = zero(words, is_complex), zero(words, False)
            _evaluate_tasks(geometry, table, targets, tasks, values, space, like, real)

    return solve, evaluate
