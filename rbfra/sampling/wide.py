"""Direct in compiled fixed point, with an estimate of its error.

Every rounding is absolute, so the residual is a known number of roundoffs times 1 + ‖solution‖.
Random probes show what such a residual does to the result.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rbfra._types import Array
from rbfra.compiled.fixed import arrays, precision_bits
from rbfra.compiled.vector_ir import WIDTH
from rbfra.parallel import slices
from rbfra.problems.limit_kernel import LimitKernel
from rbfra.problems.problem import Problem
from rbfra.sampling.engine import recall
from rbfra.sampling.limit_assembly import LimitAssembler
from rbfra.sampling.wide_assembly import Assembler, t_exponents
from rbfra.sampling.wide_system import PROBE_BITS, PROBES, Lanes, Solved, WideSystem

# Two probes fall short by this factor about once in a million times.
_MARGIN = 1e3
# Beyond it 1 + t, times the factors of a derivative, leaves the integer limb.
MAX_T_EXPONENT = 16
# Past this order, systems side by side no longer fit the cache.
_LARGEST_IN_LANES = 120
_BYTES_AT_A_TIME = 2**22


class WideSamples(NamedTuple):
    values: Array  # (T, rows, columns): NaN where something overflowed
    absolute: Array  # like the values
    log_determinant: Array  # (T,)
    lost_bits: Array  # (T,): about log₂ of the scaled matrix's ‖A⁻¹‖; NaN if too few bits were used


def sample_wide(
    problem: Problem,
    members: Array,
    epsilons: Array,
    tiles: Array,
    data_shifts: Array,
    inverse_diagonal: bool = False,
    limit: LimitKernel | None = None,
) -> WideSamples:
    """Problem `members[i]` at `epsilons[i]` > 0. Its result does not depend on the other tasks.

    With `inverse_diagonal`, a problem without targets gives its coefficients over that diagonal.
    A `limit` stands in for the kernel.
    """
    shape = len(members), *problem.sample_shape
    found = WideSamples(*(np.full(size, np.nan) for size in (shape, shape, shape[0], shape[0])))
    sources = problem.sources.points[members]
    in_matrix = at_targets = t_exponents(epsilons, sources, sources)
    if problem.targets is not None:
        at_targets = np.maximum(
            in_matrix, t_exponents(epsilons, sources, problem.targets.points[members])
        )
        in_matrix = in_matrix if problem.interpolates else at_targets
    keys = np.column_stack(
        [epsilons, problem.exponent[members], tiles, data_shifts, in_matrix, at_targets]
    )
    for (epsilon, _, *integers), tasks in _alike(keys):
        width, shift, inner, outer = map(int, integers)
        if outer > MAX_T_EXPONENT:
            continue
        for chosen, lanes in _in_lanes(problem, members, tasks, width):
            given = problem, lanes.members, epsilon, width
            assembler = Assembler(*given) if limit is None else LimitAssembler(*given, limit)
            system = WideSystem(problem, lanes, assembler, shift)
            key = "wide", limit, epsilon, width, shift, problem.sample_shape[1]
            solved = recall(problem.memo, key, system.solve, inner, inverse_diagonal)
            parts = _estimated(problem, system, lanes, solved, width, outer)
            for whole, part in zip(found, parts, strict=True):
                whole[chosen] = part[: len(chosen)]
    return found


def _alike(keys: Array) -> Iterator[tuple[list[float], Array]]:
    order = np.lexsort(keys.T)
    for tasks in np.split(order, 1 + np.flatnonzero(np.diff(keys[order], axis=0).any(axis=1))):
        yield keys[tasks[0]].tolist(), tasks


def _in_lanes(
    problem: Problem, members: Array, tasks: Array, tiles: int
) -> Iterator[tuple[Array, Lanes]]:
    if len(tasks) == 1 or problem.size > _LARGEST_IN_LANES:
        for task in tasks:
            yield np.array([task]), Lanes(np.full((1, WIDTH), members[task]), WIDTH)
        return
    rows, columns = problem.sample_shape
    numbers = problem.size * (problem.size // 2 + columns + PROBES + rows * problem.interpolates)
    groups = max(_BYTES_AT_A_TIME // (numbers * tiles * 32 * WIDTH), 1)
    for piece in slices(len(tasks), groups * WIDTH):
        chosen = tasks[piece]
        padded = np.append(chosen, [chosen[-1]] * (-len(chosen) % WIDTH)).astype(int)
        yield chosen, Lanes(members[padded].reshape(-1, WIDTH), 1)


def _estimated(
    problem: Problem, system: WideSystem, lanes: Lanes, solved: Solved, tiles: int, t_exponent: int
) -> WideSamples:
    bits, count, columns = precision_bits(tiles), problem.sources.count, problem.sample_shape[1]
    scaled = lanes.tasks(arrays.to_double(solved.numbers), columns + PROBES)
    norms = np.sqrt((scaled * scaled).sum(axis=2))
    # The probes' norms are 2^(PROBE_BITS - bits) ‖A⁻¹‖, unless that underflows or overflowed.
    lost_bits = np.log2(np.maximum(norms[:, columns:].max(axis=1), 2.0**-500)) + bits - PROBE_BITS
    sizes = 1 + norms[:, None, :columns]
    if not problem.interpolates:
        values = scaled[:, :columns, :count].swapaxes(1, 2)
        response = np.sqrt((scaled[:, columns:, :count] ** 2).mean(axis=1) + 2.0**-1000)[..., None]
        absolute = _MARGIN * 2.0**-PROBE_BITS * response * solved.noise[:, None, None] * sizes
        exponents = system.row_exponents[:count, None] - system.shift
        if solved.inverse_diagonal is not None:
            # The diagonal is scaled twice by its row, and its unit vectors were 2^(-bits/2).
            values, absolute = (x / solved.inverse_diagonal[..., None] for x in (values, absolute))
            exponents = exponents - 2 * system.row_exponents[:count, None] - 2 * (bits // 2)
        values, absolute = np.ldexp(values, exponents), np.ldexp(np.abs(absolute), exponents)
    elif np.isfinite(norms).all(axis=1).any():
        values, probes, exponents, row_noise = system.evaluate(solved, t_exponent)
        response = _MARGIN * np.sqrt((probes**2).mean(axis=2, keepdims=True))
        roundoffs = response * solved.noise[:, None, None] + 10 * (row_noise + problem.size)
        absolute = np.ldexp(roundoffs * sizes, -bits - system.shift - exponents)
    else:
        values = absolute = np.full((len(norms), *problem.sample_shape), np.nan)
    absolute = np.where(np.isnan(lost_bits)[:, None, None], np.nan, absolute)
    return WideSamples(
        values, absolute + 2.0**-52 * np.abs(values), solved.log_determinant, lost_bits
    )
