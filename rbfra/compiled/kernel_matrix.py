"""A matrix of kernel values or slopes to double-double accuracy, as two doubles each."""

from fractions import Fraction

import numpy as np

from rbfra._types import Array
from rbfra.compiled.cache import Compiled
from rbfra.compiled.lanes import (
    broadcast,
    constant,
    exp,
    load,
    plus_product,
    reciprocal,
    settled,
    sqrt,
    store,
    zero,
)
from rbfra.compiled.vector_ir import WIDTH
from rbfra.kernels import Kernel, get_kernel


def _fill(
    points: Array, nodes: Array, epsilon: float, twice_power: int, along: int, out: Array
) -> None:
    like = zero(2, False)
    scale, (blocks, dimension) = constant(epsilon, like), nodes.shape[:2]
    for i in range(len(points)):
        for block in range(blocks):
            t = offset = like
            for axis in range(dimension):
                here = broadcast(points, i * dimension + axis, like)
                step = settled(here - load(nodes, block * dimension + axis, like)) * scale
                t = plus_product(t, step, step)
                offset = step if axis == along else offset
            t = settled(t)
            if twice_power == 0:
                entry = exp(-t)
            elif twice_power > 0:
                entry = -sqrt(t + constant(1.0, like))
            else:
                entry = reciprocal(t + constant(1.0, like))
                entry = entry if twice_power == -2 else sqrt(entry)
            if along >= 0:
                entry = entry * offset * scale * constant(float(twice_power or -2), like)
                if twice_power:
                    entry = entry * reciprocal(t + constant(1.0, like))
            store(out, i * blocks + block, entry)


def kernel_matrix(
    kernel: Kernel, epsilon: float, points: Array, nodes: Array, axis: int = -1
) -> tuple[Array, Array]:
    """The leading and trailing doubles, each (points, nodes). An `axis` gives derivatives."""
    blocks = -(-len(nodes) // WIDTH)
    padded = np.resize(nodes, (blocks, WIDTH, nodes.shape[1]))
    lanes = np.zeros((blocks, nodes.shape[1], 2, WIDTH))
    lanes[:, :, 0] = padded.swapaxes(1, 2)
    pairs = np.zeros((*points.shape, 2))
    pairs[..., 0] = points
    out = np.empty((len(points), blocks, 2, WIDTH))
    _compiled(pairs, lanes, float(epsilon), int(2 * (kernel.power or 0)), axis, out)
    high, low = (out[:, :, word].reshape(len(points), -1)[:, : len(nodes)] for word in (0, 1))
    return high, low


def _gives_a_tenth() -> bool:
    high, low = kernel_matrix(get_kernel("iq"), 1.5, np.array([[2.0]]), np.zeros((1, 1)))
    return abs(Fraction(high.item()) + Fraction(low.item()) - Fraction(1, 10)) < 1e-31


_compiled = Compiled(_fill, _gives_a_tenth, seconds=1)
CODE = (_compiled,)
