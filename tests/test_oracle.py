"""The oracle against closed forms, SciPy and the stored exact answers."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import RBFInterpolator

from tests import oracle


@pytest.mark.parametrize("kernel", oracle.KERNELS)
def test_matches_scipy_where_well_conditioned(kernel):
    rng = np.random.default_rng(0)
    y, x, d = rng.random((9, 2)), rng.random((3, 2)), rng.random((9, 2)) + 1j * rng.random((9, 2))
    options = {"kernel": kernel, "epsilon": 3.0, "degree": 1, "smoothing": rng.random(9)}
    assert_allclose(oracle.interpolate(y, d, x, **options), RBFInterpolator(y, d, **options)(x))


@pytest.mark.parametrize("name", ["small-grid", "collinear-in-the-plane", "far-from-origin"])
def test_matches_stored_cases(name):
    case = json.loads((Path(__file__).parent / "cases" / f"{name}.json").read_text())
    expected = case.pop("expected")
    assert_allclose(oracle.interpolate(**case), expected, rtol=1e-13)


def test_classical_stencils():
    line = np.arange(-2.0, 3)[:, None]
    flat = {"kernel": "iq", "epsilon": 0}
    assert_allclose(
        oracle.fd_weights([0], line, (1,), **flat), np.array([1, -8, 0, 8, -1]) / 12, atol=1e-15
    )
    explicit, implicit = oracle.hfd_weights([0], line, [[-1], [1]], "laplacian", **flat)
    assert_allclose(explicit, np.array([3, 48, -102, 48, 3]) / 44, rtol=1e-15)
    assert_allclose(implicit, -2 / 11, rtol=1e-15)


def test_flat_hermite_interpolant_is_the_cubic():
    ends, x = np.array([[0.0], [1.0]]), np.array([[0.25], [0.5]])
    values = oracle.hermite(ends, [0, 1], [((1,), ends, [1, 3])], x, kernel="mq", epsilon=0)
    assert_allclose(values, (2 * x**3 - 2 * x**2 + x)[:, 0], rtol=1e-15)


@pytest.mark.parametrize(
    ("kind", "matrix"), [("divergence-free", [[1, 2], [3, -1]]), ("curl-free", [[1, 2], [2, 5]])]
)
def test_flat_fields_reproduce_linear_fields_of_their_kind(kind, matrix):
    points = np.random.default_rng(1).integers(64, size=(6, 2)) / 64
    field = points @ np.transpose(matrix)
    values = oracle.vector_field(points[:4], field[:4], kind, points[4:], kernel="ga", epsilon=0)
    assert_allclose(values, field[4:], rtol=1e-14)
