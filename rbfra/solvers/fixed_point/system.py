"""Problems that share ε, a unit and a precision, assembled and solved in fixed point."""

from collections.abc import Iterator
from functools import partial
from math import log
from typing import NamedTuple

import numpy as np

from rbfra._types import Array
from rbfra.compiled.fixed import TILE, arrays, precision_bits
from rbfra.compiled.fixed.cholesky import Systems
from rbfra.compiled.vector_ir import WIDTH
from rbfra.parallel import for_each, slices
from rbfra.problems.problem import Problem, Sites
from rbfra.solvers.engine import random_columns
from rbfra.solvers.fixed_point.assembly import Assembler

# Two probes fall short by this margin about once in a million times. Digits are cheap here.
FIXED_POINT_PROBES, TWO_PROBE_MARGIN = 2, 1e3
# A probe is this many bits above the roundoff, and overflows unless cond A is 18 bits below it.
PROBE_BITS = 40
# An inverse's diagonal may lose so many, and is then right to 1e-12.
_CANCELLED_BITS = 11
# Entries are made about this many bytes at a time, to stay in the cache.
_BYTES_AT_A_TIME = 2**19


class LaneLayout(NamedTuple):
    """How tasks and rows are spread over the lanes. `problem_index` is (groups, lanes)."""

    problem_index: Array
    height: int

    def of_row(self, row: int) -> int | slice:
        """The lanes of its block that hold this row."""
        return row % self.height if self.height > 1 else slice(None)

    def across(self, array: Array) -> Array:
        """From (batch, ...) to (groups, ..., lanes)."""
        return np.moveaxis(array[self.problem_index], 1, -1)

    def blocks(self, array: Array) -> Array:
        """From (groups, rows, ..., lanes) to blocks of rows. The last row fills the last block."""
        if self.height == 1:
            return array
        rows = np.minimum(np.arange(-(-array.shape[1] // WIDTH) * WIDTH), array.shape[1] - 1)
        stacked = array[:, rows, ..., 0].reshape(1, -1, WIDTH, *array.shape[2:-1])
        return np.ascontiguousarray(np.moveaxis(stacked, 2, -1))

    def tasks(self, array: Array, rows: int) -> Array:
        """From doubles (groups, blocks, ..., lanes) to (tasks, rows, ...)."""
        if self.height == 1:
            return np.moveaxis(array, -1, 1).reshape(-1, *array.shape[1:-1])
        return np.moveaxis(array, -1, 2).reshape(1, -1, *array.shape[2:-1])[:, :rows]


class Solved(NamedTuple):
    """Solutions of the scaled system, and what is known of their errors."""

    numbers: Array  # (groups, blocks, size, limbs, lanes): the data's columns, then the probes
    log_determinant: Array  # (tasks,), of the unscaled matrix
    noise: Array  # (tasks,): a residual's entries are this many roundoffs times 1 + ‖solution‖
    inverse_diagonal: Array | None  # (tasks, sources), times 2^-precision
    norms: Array  # (tasks, columns + probes), of the `numbers`
    tiles: int
    shift: int  # the right-hand sides were multiplied by 2 to this power

    def errors(self, probes: Array, row_noise: float, exponents: Array | int) -> Array:
        """Of an interpolant's rows, from their products with the probes (tasks, rows, probes).

        The rows were multiplied by 2^exponents, and then had errors of `row_noise` roundoffs.
        """
        response = TWO_PROBE_MARGIN * np.sqrt((probes**2).mean(axis=2, keepdims=True))
        roundoffs = response * self.noise[:, None, None] + 10 * row_noise
        sizes = 1 + self.norms[:, None, :-FIXED_POINT_PROBES]
        return np.ldexp(roundoffs * sizes, -precision_bits(self.tiles) - self.shift - exponents)


class FixedPointSystem:
    """`data_shift` is the power of two that brings the solution within fixed point's range."""

    def __init__(
        self, problem: Problem, lanes: LaneLayout, assembler: Assembler, data_shift: int
    ) -> None:
        self._problem, self._lanes, self._tiles = problem, lanes, assembler.tiles
        self._assembler = assembler
        kinds = self._assembler.row_exponents
        self.row_exponents = np.append(
            kinds[problem.sources.kinds], self._assembler.monomial_exponents
        )
        # The right-hand side is scaled like the rows, and by 2^shift.
        if problem.data is None and problem.targets is not None:
            self._target_exponent = int(kinds[problem.targets.runs[0][0]])
            self.shift = (
                self._target_exponent + min(int(kinds[0]) - self._target_exponent, 0) + data_shift
            )
        else:
            self.shift = data_shift - int(self.row_exponents[: problem.sources.count].max())
        self._centers = lanes.across(problem.center)[:, None]
        self._sources = self._lengths(problem.sources)

    def _lengths(self, sites: Sites) -> Array:
        return self._assembler.lengths(self._lanes.across(sites.points), self._centers)

    def _pieces(self, groups: int, entries: int) -> list[slice]:
        return slices(entries, max(_BYTES_AT_A_TIME // (32 * WIDTH * self._tiles), 256) // groups)

    def _kinds(self, sites: Sites, height: int) -> Iterator[tuple[int, Array, Array]]:
        """Each kind, the blocks that have it, and a mask (blocks, 1, lanes) of its lanes there."""
        blocks = -(-sites.count // height)
        kinds = np.append(sites.kinds, [-1] * (blocks * height - sites.count)).reshape(
            blocks, height
        )
        for kind, _ in sites.runs:
            mask = kinds == kind
            yield kind, np.flatnonzero(mask.any(axis=1)), mask[:, None]

    def _fill(
        self,
        out: Array,
        starts: Array,
        sites: Sites,
        lengths: Array,
        height: int,
        t_exponent: int,
        shift: int = 0,
    ) -> None:
        """Add the kernel's entries for blocks of rows at `sites`; for the sources, a triangle."""
        problem, columns = self._problem, np.arange(self._problem.sources.count)

        def work(kinds: tuple[int, int], mask: Array, i: Array, j: Array, piece: slice) -> None:
            i, j = i[piece], j[piece]
            points = lengths.take(i, axis=1), self._sources.take(j, axis=1)
            entries = self._assembler.entries(*points, *kinds, t_exponent, shift)
            if height == 1 or mask[i].all():
                out[:, starts[i] + j] = entries
            else:
                out[:, starts[i] + j] += np.where(mask[i], entries, 0)

        for kind, blocks, mask in self._kinds(sites, height):
            for column_kind, span in problem.sources.spans():
                ends = height * (blocks + 1) if sites is problem.sources else blocks + len(columns)
                i, j = np.nonzero(columns[span] < ends[:, None])
                fill = partial(work, (kind, column_kind), mask, blocks[i], columns[span][j])
                for_each(fill, self._pieces(len(out), len(i)))

    def _target_rows(self, sites: Sites, height: int, t_exponent: int, shift: int) -> Array:
        """(groups, blocks, size, limbs, lanes)"""
        size, count, lengths = self._problem.size, self._problem.sources.count, self._lengths(sites)
        lengths = self._lanes.blocks(lengths) if height > 1 else lengths
        rows = arrays.allocate(*lengths.shape[:2], size, TILE * self._tiles)
        rows[...] = 0
        flat = rows.reshape(len(rows), -1, *rows.shape[3:])
        self._fill(flat, size * np.arange(rows.shape[1]), sites, lengths, height, t_exponent, shift)
        for kind, blocks, mask in self._kinds(sites, height) if size > count else ():
            entries = self._assembler.polynomial_entries(
                lengths[:, blocks], kind, t_exponent, shift
            )
            rows[:, blocks, count:] += np.where(mask[blocks, None], entries, 0)
        return rows

    def _assemble(self, t_exponent: int, right_blocks: int) -> Systems:
        problem, lanes = self._problem, self._lanes
        count, height = problem.sources.count, lanes.height
        systems = Systems(len(lanes.problem_index), problem.size, height, right_blocks, self._tiles)
        numbers, starts = systems.numbers, systems.starts
        self._fill(
            numbers, starts, problem.sources, lanes.blocks(self._sources), height, t_exponent
        )

        for kind, span in problem.sources.spans() if problem.size > count else ():
            entries = self._assembler.polynomial_entries(self._sources[:, span], kind, t_exponent)
            for row in range(count, problem.size):
                first, lane = starts[row // height], lanes.of_row(row)
                place = slice(first + span.start, first + span.stop)
                numbers[:, place, :, lane] = entries[:, :, row - count, :, lane]
        if problem.smoothing is not None:
            scaled = np.ldexp(problem.smoothing, 2 * self.row_exponents[:count])
            amounts = arrays.from_double(lanes.across(scaled), self._tiles)
            for row in range(count):
                lane = lanes.of_row(row)
                numbers[:, starts[row // height] + row, :, lane] += amounts[:, row, :, lane]
        return systems

    def _right_sides(self, t_exponent: int) -> Array:
        """The data's columns or a stencil's functional, and then the probes, in blocks."""
        problem, lanes, tiles = self._problem, self._lanes, self._tiles
        columns, width = problem.sample_shape[1], WIDTH // lanes.height
        right = np.zeros(
            (
                len(lanes.problem_index),
                columns + FIXED_POINT_PROBES,
                problem.size,
                TILE * tiles,
                width,
            )
        )
        probes = random_columns(problem.size, FIXED_POINT_PROBES).T[..., None]
        right[:, columns:] = arrays.from_double(probes, tiles, PROBE_BITS - precision_bits(tiles))
        if problem.data is None:
            assert problem.targets is not None
            shift = self.shift - self._target_exponent
            right[:, :1] = self._target_rows(problem.targets, 1, t_exponent, shift)[..., :width]
        else:
            data = problem.data[lanes.problem_index[:, :width]].swapaxes(1, 3)
            for _, span in problem.sources.spans():
                shift = self.shift + int(self.row_exponents[span.start])
                right[:, :columns, span] = arrays.from_double(data[:, :, span], tiles, shift)
        return lanes.blocks(right)

    def solve(self, t_exponent: int, inverse_diagonal: bool = False) -> Solved:
        lanes, tiles, right = self._lanes, self._tiles, self._right_sides(t_exponent)
        count, size, bits = self._problem.sources.count, self._problem.size, precision_bits(tiles)
        solved = right.shape[1]
        unit_blocks = -(-count // lanes.height) if inverse_diagonal else 0
        systems = self._assemble(t_exponent, solved + unit_blocks)
        systems.right[:, :solved] = right
        if inverse_diagonal:
            unit = arrays.from_double(np.ones(WIDTH), tiles, -(bits // 2))
            for row in range(count):
                lane = lanes.of_row(row)
                systems.right[:, solved + row // lanes.height, row, :, lane] = unit[:, lane]
        systems.eliminate()
        systems.back_substitute(solved)

        factor = systems.numbers[:, : systems.starts[systems.first_right], 0]
        growth = np.abs(factor).max(axis=1) + 1
        noise = (self._assembler.noise + 2 * (size * tiles) ** 0.5) * growth**2
        logs = systems.log_determinants - 2 * log(2) * self.row_exponents.sum()
        if lanes.height > 1:
            noise, logs = noise.max(axis=1), logs[:, 0]
        diagonal = None
        if inverse_diagonal:
            squares = arrays.to_double(systems.right[:, solved:]) ** 2
            sums = (squares * systems.signs[:, None]).sum(axis=2)
            # The sum is in double, and the polynomial rows subtract from it.
            sums[np.abs(sums) < 2.0**-_CANCELLED_BITS * squares.sum(axis=2)] = np.nan
            diagonal = lanes.tasks(sums, count)
        numbers, columns = systems.right[:, :solved].copy(), self._problem.sample_shape[1]
        rounded = lanes.tasks(arrays.to_double(numbers), columns + FIXED_POINT_PROBES)
        norms = np.sqrt((rounded * rounded).sum(axis=2))
        return Solved(numbers, logs.ravel(), noise.ravel(), diagonal, norms, tiles, self.shift)

    def evaluate(self, solved: Solved, t_exponent: int) -> tuple[Array, Array]:
        """The values (tasks, rows, columns) in the problem's units, and their errors."""
        targets, columns = self._problem.targets, self._problem.sample_shape[1]
        assert targets is not None
        rows = self._target_rows(targets, self._lanes.height, t_exponent, 0)
        sums = self._products(rows, targets.count, solved.numbers, columns + FIXED_POINT_PROBES)[
            ..., None
        ]
        exponents = self._assembler.row_exponents[targets.kinds, None]
        values = sums[:, :, :columns]
        if (subtracted := self._problem.subtracted) is not None:
            own = subtracted[self._lanes.problem_index.ravel()[: len(sums)]]
            # A flat derivative's row scale lifts a word past the integer limb, where it would be
            # refused. So the shift is applied first, as far as is safe from underflow.
            early = max(self.shift, -500)
            for word in np.ldexp(own, exponents + early).swapaxes(0, 1):
                values = arrays.less_doubles(values, word[..., None], self.shift - early)
        values = arrays.to_double(values, -self.shift - exponents.item(0))[..., 0]
        probes = arrays.to_double(sums[:, :, columns:], precision_bits(self._tiles) - PROBE_BITS)
        values = np.ldexp(values, exponents[0] - exponents)
        row_noise = self._assembler.noise + self._problem.size
        return values, solved.errors(probes[..., 0], row_noise, exponents)

    def _products(self, rows: Array, count: int, solutions: Array, columns: int) -> Array:
        """Every row times every solution: (tasks, count, columns, limbs)."""
        if self._lanes.height == 1:
            sums = [arrays.inner(rows, solutions[:, at : at + 1]) for at in range(columns)]
            return self._lanes.tasks(np.stack(sums, axis=2), count)
        # Whichever are more stay across the lanes.
        if columns <= count:
            return _lane_products(rows, solutions, columns)[None, :count]
        return _lane_products(solutions, rows, count)[None, :columns].swapaxes(1, 2)


def _lane_products(packed: Array, others: Array, count: int) -> Array:
    """Inner products of one system's rows, packed in lanes, with the first `count` of `others`."""
    single = arrays.allocate(1, 1, *packed.shape[2:4])
    products = np.empty((packed.shape[1] * WIDTH, count, packed.shape[3]))
    for at in range(count):
        single[...] = others[0, at // WIDTH, :, :, at % WIDTH, None]
        products[:, at] = arrays.inner(packed, single)[0].swapaxes(1, 2).reshape(len(products), -1)
    return products
