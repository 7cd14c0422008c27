import mpmath
import numpy as np
import pytest
from numba import njit

from rbfra.compiled.lanes import exp, load, reciprocal, sqrt, store, workspaces, zero
from rbfra.compiled.vector_ir import WIDTH


@pytest.mark.parametrize(("words", "roundoff"), [(1, 2.0**-53), (2, 2.0**-105)])
def test_complex_functions_against_mpmath(words, roundoff):
    @njit
    def apply(numbers, results):
        for i in range(len(numbers)):
            x = load(numbers, i, zero(words, True))
            store(results, 3 * i, exp(-x))
            store(results, 3 * i + 1, reciprocal(x))
            store(results, 3 * i + 2, sqrt(x))

    numbers, results = workspaces((30, 2 * words), (90, 2 * words))
    rng = np.random.default_rng(0)
    numbers[:, 0] = 10 ** rng.uniform(-3, 1.5, (30, WIDTH))
    numbers[:, words] = rng.uniform(-12, 12, (30, WIDTH))
    if words == 2:
        numbers[:, 1::2] = numbers[:, ::2] * 4e-17
    apply(numbers, results)

    def exact(parts):
        return mpmath.mpc(mpmath.fsum(parts[:words]), mpmath.fsum(parts[words:]))

    with mpmath.workdps(50):
        for i, lane in np.ndindex(30, WIDTH):
            x = exact(numbers[i, :, lane])
            for j, expected in enumerate([mpmath.exp(-x), 1 / x, mpmath.sqrt(x)]):
                allowed = 8 * roundoff * (1 + abs(x) * (j == 0))
                assert abs(exact(results[3 * i + j, :, lane]) / expected - 1) < allowed
