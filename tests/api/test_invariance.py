import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import ortho_group

from rbfra import RBFInterpolator, hfd_weights
from tests.examples import KERNELS, error, scattered, smooth

pytestmark = pytest.mark.filterwarnings(
    "error::rbfra.AccuracyWarning", "ignore::rbfra.OvershootWarning"
)
seeded = settings(max_examples=25, derandomize=True, deadline=None, database=None)


@st.composite
def problems(draw):
    seed, dimension = draw(st.integers(0, 1000)), draw(st.integers(1, 3))
    # On a grid of 2⁻²⁰, so that translations are exact.
    points = np.round(scattered(draw(st.integers(14, 24)), dimension, seed) * 2**20) / 2**20
    epsilon = draw(st.sampled_from([0, 1e-3, 0.3, 2]))
    return points[4:], points[:4], {"kernel": draw(st.sampled_from(KERNELS)), "epsilon": epsilon}


@seeded
@given(problems(), st.integers(-(2**28), 2**28), st.randoms())
def test_translation_and_permutation(problem, offset, random):
    y, x, options = problem
    order = random.sample(range(len(y)), len(y))
    moved = RBFInterpolator(y[order] + offset, smooth(y)[order], **options)(x + offset)
    assert error(moved, RBFInterpolator(y, smooth(y), **options)(x)) < 2e-10


@seeded
@given(problems().filter(lambda problem: problem[0].shape[1] > 1), st.integers(0, 1000))
def test_rotation(problem, seed):
    y, x, options = problem
    turn = ortho_group.rvs(y.shape[1], random_state=seed)
    turned = RBFInterpolator(y @ turn, smooth(y), **options)(x @ turn)
    assert error(turned, RBFInterpolator(y, smooth(y), **options)(x)) < 2e-10


@seeded
@given(problems(), st.integers(-450, 450), st.integers(-900, 900))
def test_powers_of_two_change_no_bit(problem, length, size):
    y, x, options = problem
    unit = 2.0**length
    scaled = {**options, "epsilon": options["epsilon"] / unit}
    found = RBFInterpolator(y * unit, np.ldexp(smooth(y), size), **scaled)(x * unit)
    assert np.array_equal(np.ldexp(found, -size), RBFInterpolator(y, smooth(y), **options)(x))
    w, implicit = hfd_weights(x[0] * unit, y * unit, x[1:] * unit, "laplacian", **scaled)
    expected = hfd_weights(x[0], y, x[1:], "laplacian", **options)
    assert np.array_equal(w * unit**2, expected[0])
    assert np.array_equal(implicit, expected[1])


@seeded
@given(problems(), st.integers(0, 2))
def test_polynomials_are_reproduced(problem, degree):
    y, x, options = problem

    def polynomial(points):
        return (3 + points.sum(axis=1)) ** degree

    found = RBFInterpolator(y, polynomial(y), degree=degree, **options)(x)
    assert error(found, polynomial(x)) < 1e-10
