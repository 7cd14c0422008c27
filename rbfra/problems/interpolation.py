"""Interpolants of values, derivatives and vector fields as functions of ε (Section 4.1)."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from rbfra._types import Array
from rbfra.kernels import Kernel
from rbfra.operators import Functional, order_of, partial
from rbfra.problems.problem import Problem, Sites, frame, in_frame


def data_problem(
    conditions: Sequence[tuple[Functional, Array, Array]],
    kernel: Kernel,
    degree: int,
    smoothing: Array | None = None,
) -> Problem:
    """The coefficients that meet (functional, points (batch, n, d), data (batch, n, C)) triples.

    Pass the result to `at_points` for the interpolant. The first functional is the one that
    gets evaluated, and sets the units of the result.
    """
    functionals = tuple(functional for functional, _, _ in conditions)
    points = np.concatenate([points for _, points, _ in conditions], axis=1)
    exponent, center = frame(points)
    base_order = order_of(functionals[0])
    data = np.concatenate(
        [
            np.ldexp(values, (order_of(functional) - base_order) * exponent[:, None, None])
            for functional, _, values in conditions
        ],
        axis=1,
    )
    shift = np.frexp(np.abs(data).max(axis=1, keepdims=True))[1]
    runs = tuple((kind, values.shape[1]) for kind, (_, _, values) in enumerate(conditions))
    sources = Sites(in_frame(points, exponent), runs)
    data = np.ldexp(data, -shift)
    return Problem(
        kernel, functionals, sources, degree, exponent, center, shift, None, data, smoothing
    )


def values_problem(
    nodes: Array, data: Array, kernel: Kernel, degree: int, smoothing: Array | None = None
) -> Problem:
    return data_problem([((partial(nodes.shape[2]),), nodes, data)], kernel, degree, smoothing)


def at_points(
    problem: Problem,
    points: Array,
    kinds: int = 1,
    total: int = 0,
    memo: dict[Any, Any] | None = None,
) -> Problem:
    """Evaluate each of the first `kinds` functionals at all of `points` (batch, M, d), in turn.

    If the points are one piece of a `total`, the pieces can share their solves through `memo`.
    """
    scaled = in_frame(points, problem.exponent)
    runs = tuple((kind, points.shape[1]) for kind in range(kinds))
    targets = Sites(np.concatenate([scaled] * kinds, axis=1), runs)
    return replace(problem, targets=targets, total_targets=total * kinds, memo=memo)


def curl_free_components(dimension: int) -> list[Functional]:
    """The gradient of a scalar potential, which gives the kernel -∇∇ᵀφ."""
    return [(partial(dimension, axis),) for axis in range(dimension)]


def divergence_free_components(dimension: int) -> list[Functional]:
    """The divergence of an antisymmetric potential, which gives the kernel (-ΔI + ∇∇ᵀ)φ."""
    return [
        tuple(
            partial(dimension, b)
            if axis == a
            else partial(dimension, a, sign=-1)
            if axis == b
            else ()
            for a, b in combinations(range(dimension), 2)
        )
        for axis in range(dimension)
    ]
