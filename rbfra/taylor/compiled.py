"""Batches of stencils and small interpolants through `compiled.taylor`, with an error estimate."""

from dataclasses import replace

import numpy as np

from rbfra._types import Array
from rbfra.arithmetic.doubled import ROUNDOFF
from rbfra.compiled.cache import Compiled
from rbfra.compiled.lanes import separate_workspaces
from rbfra.compiled.taylor import solve_in_lanes
from rbfra.kernels import get_kernel
from rbfra.operators import partial
from rbfra.problems.problem import Problem, Sites
from rbfra.problems.stencil import stencil_problem
from rbfra.taylor.differences import (
    supported_depth,
)
from rbfra.taylor.grading import Grading, scattered_grading
from rbfra.taylor.lane_layout import PROBES, flagged_points, layout, work_for
from rbfra.taylor.plan import TARGETS_PER_SOLVE
from rbfra.taylor.remainders import (
    level_sizes,
    spans,
)
from rbfra.taylor.system import MARGIN, MAX_SENSITIVITY, Found

# A response is a single random number for each probe, and all of them can happen to be small.
_RESPONSE_MARGIN = 16


def in_lanes(problem: Problem, members: Array, epsilons: Array, grading: Grading) -> Found:
    """For a problem that `fits_lanes`, and a grading without a deficit."""
    assert problem.targets is not None
    kinds, tasks = [kind for kind, _ in problem.targets.runs], len(members)
    count = problem.targets.count // len(kinds)  # every kind is at the same points
    if (parts := -(-count // TARGETS_PER_SOLVE)) == 1:
        return _solve(problem, members, epsilons, grading)
    # Each part of the targets becomes a task, so that even one interpolant fills the lanes.
    assert problem.data is not None
    each, length = np.repeat(members, parts), -(-count // parts)
    points = problem.targets.points[members][:, np.arange(parts * length) % count]
    split = replace(
        problem,
        sources=Sites(problem.sources.points[each], problem.sources.runs),
        targets=Sites.repeated(points.reshape(len(each), length, -1), kinds),
        exponent=problem.exponent[each],
        center=problem.center[each],
        data=problem.data[each],
    )
    found = _solve(split, np.arange(len(each)), np.repeat(epsilons, parts), grading)

    def joined(array: Array) -> Array:
        by_kind = array.reshape(tasks, parts, len(kinds), length, -1).swapaxes(1, 2)
        whole = by_kind.reshape(tasks, len(kinds), parts * length, -1)[:, :, :count]
        return whole.reshape(tasks, len(kinds) * count, -1)

    return Found(
        joined(found.values), joined(found.absolute), found.diverges[::parts], found.depth[::parts]
    )


def _solve(problem: Problem, members: Array, epsilons: Array, grading: Grading) -> Found:
    assert problem.targets is not None
    tasks, targets, top = len(members), problem.targets.count, grading.top
    near, far = spans(problem, members)
    plan, coefficients = layout(problem, members, grading, float((epsilons * far).max()) ** 2)
    sizes = level_sizes(problem, problem.sources, members, epsilons, near, top)
    level_scales = np.sqrt(sizes)
    data = np.empty((tasks, 0, 0)) if problem.data is None else problem.data[members]
    inputs = flagged_points(problem, members), coefficients, epsilons
    shape = problem.sample_shape if problem.data is None else (targets + PROBES, data.shape[2])
    shapes = shape, *[(targets + PROBES,)] * 2, (targets,), (), (plan.fitted,)
    outputs = tuple(np.empty((tasks, *shape)) for shape in shapes)
    # Another layout or a read-only array would be a new signature, and so a new compilation.
    arrays = tuple(np.require(x, float, ["C", "W", "A"]) for x in (*inputs, level_scales, data))
    _SOLVER(plan, work_for(plan, coefficients.shape[1]), arrays, outputs)
    values, largest, masses, target_scales, growth, pivots = outputs

    # An entry's error is at most `roundoff` times the scales of its row and column.
    degrees = np.arange(problem.degree + 1, top + 1)
    p, q = (degrees[side] for side in np.triu_indices(len(degrees)))
    ratios = sizes[:, (p + q + 1) // 2] / (level_scales[:, p] * level_scales[:, q])
    ratios[:, (p + q) % 2 == 1] *= epsilons[:, None]
    roundoff = MARGIN * ROUNDOFF * ratios.max(axis=1) * growth
    own = level_sizes(problem, problem.targets, members, epsilons, far, top) / sizes
    target_scales += (own[:, (top + 1) // 2 :].max(axis=1) * level_scales[:, top])[:, None]
    condition = masses[:, targets:].sum(axis=1)
    residuals = roundoff[:, None] * (masses[:, :targets] + target_scales)
    # The differences are this far from ones that annihilate the monomials exactly.
    leak = MARGIN * ROUNDOFF * (1 + (1 / np.abs(pivots)).sum(axis=1))
    if plan.mixed:
        leak *= 1 + np.abs(coefficients[:, : len(plan.action), 0]).max(axis=1, initial=0)
    weight_sizes = largest[:, :targets] + target_scales / level_scales[:, top, None]
    leaked = (leak * (plan.nodes + np.sqrt(condition)))[:, None] * weight_sizes
    leaked[~(roundoff * condition + leak < MAX_SENSITIVITY)] = np.inf
    if problem.data is None:
        errors = largest[:, targets:].sum(axis=1, keepdims=True) * residuals + leaked
        absolute = np.broadcast_to(errors[:, :, None], values.shape)
    else:
        # Smooth data hardly respond to the probes' weights.
        response = _RESPONSE_MARGIN * np.abs(values[:, targets:]).sum(axis=1, keepdims=True)
        values = values[:, :targets]
        absolute = residuals[:, :, None] * response
        absolute += leaked[:, :, None] * np.abs(data).sum(axis=1, keepdims=True)
    return Found(values, absolute, np.zeros(tasks, bool), supported_depth(pivots, grading))


def _gets_known_answer() -> bool:
    """Gaussian weights for the first derivative at 0 on the nodes 0 and ±1, in closed form."""
    nodes = np.array([[[0.0], [-1.0], [1.0]]])
    operator, kernel = partial(1, 0), get_kernel("gaussian")
    problem = stencil_problem(nodes[:, 0], nodes, nodes[:, :0], operator, kernel, -1)
    # More than one group of the widest lanes.
    epsilons = np.geomspace(1e-9, 1, 9)
    scaled, grading = problem.scaled(epsilons)[0], scattered_grading(problem)
    with separate_workspaces():
        found = in_lanes(problem, np.zeros(len(epsilons), int), scaled, grading)
    weights = problem.in_caller_units(found.values[None])[0, :, :, 0]
    z = epsilons[:, None] ** 2
    return bool(np.abs(weights + 2 * z * np.exp(-z) / np.expm1(-4 * z) * [0, -1, 1]).max() < 1e-15)


_SOLVER = Compiled(solve_in_lanes, _gets_known_answer)
