import numpy as np
import pytest

from tests import oracle
from workflow.config.disk import DiskSettings, ReferenceSettings
from workflow.experiments import appendix
from workflow.experiments.common import disk_nodes, disk_points, target
from workflow.experiments.conditioning import matrix
from workflow.experiments.disk.setup import Disk, ExactInterpolant
from workflow.experiments.disk.tables import reference


def test_example_1_gives_the_papers_digits():
    table = appendix.example_interpolation()
    best = table.loc[table["error"].idxmin()]
    assert f"{best['error']:.2e} {best['epsilon']:.2f}" == "2.82e-07 0.31"


def test_example_2_gives_the_classical_weights():
    assert appendix.example_weights().query("epsilon == 0")["distance"].median() < 1e-11


def test_table_2_is_pascals_triangle():
    lengths = matrix.sequences(matrix.exponent_formula()).groupby("dimension")["length"]
    assert lengths.agg(list).tolist() == [[1] * 6, [1, 2, 3, 4, 5, 6], [1, 3, 6, 10, 15, 21]]


@pytest.fixture(scope="module")
def exact():
    return reference(
        ReferenceSettings(digits=160, gaussian_step=0.1, other_step=0.1, per_decade=1),
        DiskSettings.only({"kernel": None}),
        Disk().table(),
    )


@pytest.mark.parametrize(("kernel", "row"), [("gaussian", 0), ("multiquadric", 2)])
def test_the_reference_agrees_with_independent_multiprecision(exact, kernel, row):
    stored, nodes = ExactInterpolant(exact, kernel), disk_nodes()
    expected = oracle.interpolate(
        nodes, target(nodes), disk_points(), kernel=kernel, epsilon=stored.epsilons[row]
    )
    np.testing.assert_allclose(stored.values[row], expected, rtol=0, atol=1e-15)


def test_errors_are_resolved_far_below_double_precision(exact):
    stored = ExactInterpolant(exact, grid="logarithmic")
    assert stored.errors(Disk().samples(stored.epsilons, 250)).max() < 1e-31
    assert stored.errors(stored.values).min() > 1e-18


def test_complex_samples_agree_in_both_precisions():
    np.testing.assert_allclose(
        Disk().samples([0.7 + 0.7j]),
        Disk().samples([0.7 + 0.7j], 40).astype(complex),
        rtol=0,
        atol=1e-7,
    )
