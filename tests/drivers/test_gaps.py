import numpy as np
import pytest

from rbfra.drivers.gaps import Gaps, typical_gap
from tests.examples import lattice, scattered, sphere
from workflow.extras.measured_data.settings import Case
from workflow.extras.measured_data.tables import draw

CLUSTERED = ["survey lines", "repeated sites", "nearly repeated sites", "graded"]


@pytest.mark.parametrize(
    "nodes",
    [scattered(300, 1), scattered(300, 2), scattered(300, 10), lattice(15, 15), sphere(400)],
    ids=["line", "plane", "ten dimensions", "lattice", "sphere"],
)
def test_spread_nodes_need_no_gaps(nodes):
    assert Gaps.among(nodes) is None


@pytest.mark.parametrize("kind", CLUSTERED)
def test_no_fold_keeps_a_near_copy_of_a_held_node(kind):
    nodes = draw(Case(kind=kind, dimension=2, nodes=300, seeds=1), 0).nodes
    gaps = Gaps.among(nodes)
    distances = [
        np.linalg.norm(nodes[held, None] - nodes[kept], axis=2).min(axis=1)
        for kept, held in gaps.folds(nodes)
    ]
    assert np.quantile(np.concatenate(distances), 0.1) > 0.003


def test_the_typical_gap_ignores_copies_and_the_void_between_two_surveys():
    # Half of a unit square is within 1/√(2π) of its corners.
    nodes, expected = lattice(20, 20), pytest.approx((2 * np.pi) ** -0.5, rel=0.2)
    assert typical_gap(nodes)[0] == expected
    assert typical_gap(np.r_[nodes, nodes + 1e-6])[0] == expected
    assert typical_gap(np.r_[nodes, nodes + 1e4])[0] == expected
