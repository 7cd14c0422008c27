import tracemalloc
from functools import partial

import numpy as np
import pytest
from scipy.linalg import null_space
from scipy.spatial.distance import cdist
from scipy.stats import multivariate_normal

import rbfra
from rbfra import AccuracyWarning, PartitionOfUnityInterpolator, RBFInterpolator
from tests.examples import lattice, scattered, smooth
from workflow.extras.measured_data.settings import Case
from workflow.extras.measured_data.tables import METHODS, draw

pytestmark = pytest.mark.filterwarnings("error")
AUTO = {"smoothing": "auto", "epsilon": "auto"}
PROFILES = {"ga": lambda t: np.exp(-t), "mq": lambda t: -np.sqrt(1 + t)}
FITS = {
    "one system": RBFInterpolator,
    "neighbors": partial(RBFInterpolator, neighbors=20),
    "partition": PartitionOfUnityInterpolator,
}


def noise(*shape):
    return np.random.default_rng(5).normal(size=shape)


@pytest.mark.parametrize(("kernel", "degree"), [("ga", -1), ("ga", 1), ("mq", 0)])
def test_the_choice_has_the_greatest_density(kernel, degree):
    y = lattice(8, 8) / 3  # No two of these nodes are averaged.
    d = smooth(y) + 0.1 * noise(64)
    terms = np.column_stack([np.ones(64), y])[:, : [0, 1, 3][degree + 1]]
    contrasts = null_space(terms.T) if terms.size else np.eye(64)

    def log_density(epsilon, amount):
        matrix = PROFILES[kernel](epsilon**2 * cdist(y, y, "sqeuclidean")) + amount * np.eye(64)
        covariance, z = contrasts.T @ matrix @ contrasts, contrasts.T @ d
        variance = z @ np.linalg.solve(covariance, z) / len(z)
        return multivariate_normal(cov=variance * covariance).logpdf(z)

    fit = RBFInterpolator(y, d, kernel=kernel, degree=degree, **AUTO)
    grid = [(e, a) for e in np.geomspace(0.2, 2, 11) for a in np.geomspace(1e-6, 1, 13)]
    assert log_density(fit.epsilon, fit.smoothing[0]) > max(log_density(*at) for at in grid) - 0.5


@pytest.mark.parametrize("kernel", ["", ", MQ"], ids=["GA", "MQ"])
@pytest.mark.parametrize(
    "kind", ["nested grid", "survey lines", "repeated sites", "nearly repeated sites", "graded"]
)
def test_a_fit_between_clusters_beats_the_mean_and_rivals_the_nearest_datum(kind, kernel):
    nodes, data, points, truth = draw(Case(kind=kind, dimension=2, nodes=240, seeds=1), 7)

    def miss(method):
        return np.linalg.norm(METHODS[method](nodes, data)(points[:100]) - truth[:100])

    for method, factor in {"one system": 1.1, "neighbors": 1.5, "partition": 1.5}.items():
        assert miss(method + kernel) < min(factor * miss("nearest datum"), 0.9 * miss("mean"))


def test_a_large_survey_is_judged_by_blocks():
    y, x = scattered(3000, 2), scattered(100, 2, seed=1)
    fit = RBFInterpolator(y, smooth(8 * y) + 0.1 * noise(3000), 30, **AUTO)
    assert np.std(fit(x) - smooth(8 * x)) < 0.1


@pytest.mark.parametrize("make", FITS.values(), ids=FITS)
@pytest.mark.parametrize("given", [{}, {"epsilon": 2}, {"smoothing": 0}], ids=str)
def test_a_fit_that_explains_nothing_says_so(make, given):
    with pytest.warns(AccuracyWarning, match="no better than their mean"):
        make(scattered(100, 2), noise(100), **AUTO | given)


def test_so_do_hermite_data_and_vector_fields():
    y, d = scattered(40, 2), noise(40, 2)
    with pytest.warns(AccuracyWarning, match="no better than their mean"):
        rbfra.HermiteInterpolator(y, d[:, 0], [((1, 0), y, d[:, 1])], **AUTO)
    with pytest.warns(AccuracyWarning, match="no better than their mean"):
        rbfra.VectorFieldInterpolator(y, d, "curl-free", **AUTO)


def test_what_the_polynomial_explains_is_no_cause_for_a_warning():
    y = scattered(50, 2)
    assert RBFInterpolator(y, np.full(50, 0.3), **AUTO)(y / 2) == pytest.approx(0.3)
    fit = RBFInterpolator(y, y[:, 0] + 0.01 * noise(50), degree=1, **AUTO)
    assert fit(y / 2) == pytest.approx(y[:, 0] / 2, abs=0.02)


def test_the_choice_ignores_units_offsets_and_constant_columns():
    y = scattered(60, 2)
    d = smooth(y) + 0.1 * noise(60)
    plain = RBFInterpolator(y, d, **AUTO)
    other = RBFInterpolator(y * 2.0**600, np.c_[1e200 * (d + 1e6), np.full(60, 0.3)], **AUTO)
    assert other.epsilon * 2.0**600 == pytest.approx(plain.epsilon)
    assert other.smoothing == pytest.approx(plain.smoothing)


def test_the_multiquadric_needs_no_constant_term():
    y, x = scattered(100, 2), scattered(50, 2, seed=1) * 0.8
    fit = RBFInterpolator(y, 5 + smooth(y) + 0.1 * noise(100), kernel="mq", degree=-1, **AUTO)
    assert np.std(fit(x) - smooth(x)) < 0.06


def test_an_epsilon_that_overflows_is_refused():
    y = scattered(20, 2)
    with pytest.raises(ValueError, match=r"`epsilon` = 1e\+200 overflows"):
        RBFInterpolator(y, smooth(y), smoothing="auto", kernel="mq", epsilon=1e200)


def test_many_neighbors_take_no_more_memory_than_one_of_their_systems():
    y = scattered(5000, 2)
    tracemalloc.start()
    try:
        RBFInterpolator(y, smooth(y), neighbors=2100, epsilon=20, smoothing="auto")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 1.1 * 24 * 2100**2  # what the check on construction allows for
