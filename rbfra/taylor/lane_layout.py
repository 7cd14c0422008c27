"""A problem as the arrays that `compiled.taylor` reads."""

from typing import Any

import numpy as np

from rbfra._types import Array
from rbfra.compiled.lanes import workspaces
from rbfra.compiled.taylor import Layout, Work
from rbfra.operators import Term
from rbfra.problems.problem import Problem, Sites
from rbfra.problems.terms import term_table
from rbfra.sampling.engine import random_columns
from rbfra.taylor.differences import monomial_action, monomial_count, monomial_recurrence
from rbfra.taylor.grading import Grading
from rbfra.taylor.remainders import level_coefficients, starting_level, tail, term_coefficients

PROBES = 3


def flagged_points(problem: Problem, members: Array) -> Array:
    """For each task the nodes, targets and centre, each followed by its flag, in one row."""
    assert problem.targets is not None
    sites = problem.sources.points, problem.targets.points, problem.center[:, None]
    points = np.ones((len(members), sum(part.shape[1] for part in sites), problem.dimension + 1))
    points[:, :, :-1] = np.concatenate(sites, 1)[members]
    points[:, : problem.sources.runs[0][1], -1] = 0
    return points.reshape(len(members), -1)


def _flagged_terms(problem: Problem, rows: Sites) -> list[Term]:
    """The terms of all blocks by derivative, with flags to select a block where that is needed."""
    table, flags, terms = term_table(problem).radial, problem.dimension, []
    for row_flag, (row_kind, _) in enumerate(rows.runs):
        for column_flag, (column_kind, _) in enumerate(problem.sources.runs):
            selectors = (flags + column_flag,) * (not problem.values_only)
            selectors += (flags + 2 + row_flag,) * (len(rows.runs) > 1)
            terms += [t._replace(axes=t.axes + selectors) for t in table[row_kind][column_kind]]
    return sorted(terms, key=lambda term: term.derivative)


def layout(
    problem: Problem, members: Array, grading: Grading, largest_t: float
) -> tuple[Layout, Array]:
    """What the tasks share, and the coefficients (T, terms, 2) that they do not."""
    assert problem.targets is not None
    kernel, dimension, top = problem.kernel, problem.dimension, grading.top
    count, rows = problem.sources.count, problem.sources.count + problem.targets.count
    highest = starting_level(problem, problem.targets, top)
    terms: list[Term] = []
    passes: list[tuple[Any, ...]] = []
    polynomials, used, pass_starts = [], 0, [0]
    for sites in problem.sources, *problem.targets.by_kind():
        level = starting_level(problem, sites, top)
        own = _flagged_terms(problem, sites)
        derivatives = [term.derivative for term in own]
        for k in sorted(set(derivatives)):
            polynomial, root_power = tail(kernel, k, level - k, largest_t)
            span = len(terms) + np.searchsorted(derivatives, [k, k + 1])
            passes.append((k, level, root_power, used, used := used + polynomial.shape[0], *span))
            polynomials.append(polynomial.words)
        terms += own
        pass_starts.append(len(passes))
    factors = np.full((len(terms), max(len(term.axes) for term in terms) + 1), -1)
    for row, term in zip(factors, terms, strict=True):
        row[: len(term.axes)] = term.axes

    kinds, counts = zip(*problem.targets.runs, strict=True)
    actions = [monomial_action(problem.pieces[kind], dimension, top) for kind in kinds]
    action_terms = [term for own, _ in actions for term in own]
    firsts, fixed = np.searchsorted(grading.degrees, np.arange(top + 2)), problem.size - count
    plan = Layout(
        dimension=dimension,
        nodes=count,
        rows=rows,
        fitted=monomial_count(dimension, top),
        fixed=fixed,
        top=top,
        degrees=np.array(grading.degrees + (top,) * (rows - count)),
        firsts=firsts,
        level_starts=np.cumsum(firsts) * rows,
        recurrence=monomial_recurrence(dimension, top),
        groups=np.repeat(np.arange(1 + len(kinds)), (count, *counts)),
        action=np.concatenate([places for _, places in actions]),
        action_starts=np.cumsum([0, *(len(own) for own, _ in actions)]),
        mixed=not problem.values_only,
        pass_starts=np.array(pass_starts),
        passes=np.array(passes),
        factors=factors,
        polynomials=np.concatenate(polynomials),
        level_coefficients=np.array(
            [level_coefficients(kernel, k, highest).words for k, *_ in passes]
        ),
        probes=random_columns(count - fixed, PROBES).copy(),
    )
    return plan, term_coefficients(action_terms + terms, problem, members).words


def work_for(plan: Layout, coefficients: int) -> Work:
    count, rows, size = plan.nodes, plan.rows, plan.nodes - plan.fixed
    sweeps = 9 + plan.dimension + plan.level_coefficients.shape[1]
    shapes = {
        "points": ((rows + 1) * (plan.dimension + 1), 2),
        "coefficients": (coefficients, 2),
        "epsilon": (1, 2),
        "level_scales": (plan.top + 1, 1),
        "order": (count, 1),
        "monomials": (rows * plan.fitted, 2),
        "weights": (rows * plan.fitted, 2),
        "levels": (int(plan.level_starts[-1]), 2),
        "scratch": (sweeps * count + rows, 2),
        "system": (size * (size + 1) // 2 + (rows - count + PROBES) * size, 2),
        "inverses": (size, 2),
        "spreads": (size + 1, 1),
        "scales": (rows, 1),
    }
    return Work(*workspaces(*(shapes[name] for name in Work._fields)))
