"""How large the terms of a target's row are before they cancel. Rounding errors follow that.

Sizes are logarithms, since multiprecision serves ε and distances whose powers overflow a double.
"""

from collections import Counter
from functools import lru_cache
from math import log
from typing import Any, NamedTuple

import numpy as np

from rbfra._types import Array
from rbfra.problems.problem import Problem
from rbfra.problems.terms import build_table, table_key

_TINY = 5e-324
# Holding exp(-t) here keeps the sizes above what a double loses when it underflows.
_LARGEST_DECAY = 600


class _Terms(NamedTuple):
    """One entry for each r^factors · ε^(2 · derivative) that the rows hold, by column kind."""

    log_coefficient: Array
    factors: Array
    derivative: Array
    order: Array
    log_peak: Array  # the εr at which the term is largest
    starts: Array  # where each kind's entries begin


@lru_cache(maxsize=64)
def _terms(row_kinds: tuple[int, ...], *key: Any) -> _Terms:
    kernel, radial = key[0], build_table(*key).radial
    rows, starts = list[tuple[float, int, int, int]](), []
    for column in range(len(radial[0])):
        largest = Counter[tuple[int, int, int]]()
        for kind in row_kinds:
            sums = Counter[tuple[int, int, int]]()
            for term in radial[kind][column]:
                sums[len(term.axes), term.derivative, term.order] += abs(term.coefficient)  # type: ignore[assignment]
            largest |= sums
        starts.append(len(rows))
        rows += [(log(c.numerator) - log(c.denominator), *shape) for shape, c in largest.items()]
    log_coefficient, factors, derivative, order = np.array(rows).T
    decay = 1 if kernel.entire else np.maximum(derivative - float(kernel.power) - factors / 2, 0)
    log_peak = np.where(decay > 0, np.log(factors / 2 / decay) / 2, np.inf)
    return _Terms(log_coefficient, factors, derivative, order, log_peak, np.array(starts))


def log_entry_sizes(problem: Problem, members: Array, epsilons: Array) -> Array:
    """For T tasks and each kind of source, a bound on the sum of an entry's terms' sizes."""
    assert problem.targets is not None
    if problem.gives_values and problem.kernel.sign > 0:
        return np.zeros((len(members), 1))
    terms = _terms(tuple(kind for kind, _ in problem.targets.runs), *table_key(problem))
    log_epsilon = np.log(np.maximum(np.abs(epsilons), _TINY))[:, None]
    nearest, farthest = _log_distances(problem, terms.factors > 0)
    log_r = np.minimum(
        np.maximum(terms.log_peak - log_epsilon, nearest[members]), farthest[members]
    )
    log_t = 2 * (log_r + log_epsilon)
    if problem.kernel.power is None:
        t = np.minimum(np.exp(log_t), _LARGEST_DECAY)
        # The exponential magnifies the rounding of t by t.
        profile = np.log1p(t) - t
    else:
        profile = (float(problem.kernel.power) - terms.derivative) * np.logaddexp(0, log_t)
    sizes = terms.log_coefficient + log(2) * terms.order * problem.exponent[members, None]
    sizes += terms.factors * log_r + 2 * terms.derivative * log_epsilon + profile
    return np.logaddexp.reduceat(sizes, terms.starts, axis=1)


def _log_distances(problem: Problem, vanishes_at_zero: Array) -> tuple[Array, Array]:
    """Bounds on the distances from targets to sources, for each problem and term.

    A term with a factor r is exactly zero at a node, so for it the next nearest node counts.
    """
    assert problem.targets is not None
    if problem.interpolates:
        return np.full((problem.batch, 1), log(_TINY)), problem.log_span[:, None]
    offsets = problem.sources.points - problem.targets.points
    squares = np.einsum("bnd,bnd->nb", offsets, offsets, order="C")
    bounds = (
        squares.min(axis=0),
        np.where(squares, squares, np.inf).min(axis=0),
        squares.max(axis=0),
    )
    logs = np.log(np.maximum(bounds, _TINY)).T / 2
    return logs[:, vanishes_at_zero.view(np.int8)], logs[:, 2:]
