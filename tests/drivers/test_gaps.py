import numpy as np
import pytest

from rbfra.drivers.gaps import Gaps
from tests.examples import lattice, scattered, sphere
from workflow.extras.measured_data.settings import Case
from workflow.extras.measured_data.tables import METHODS, draw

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


@pytest.mark.filterwarnings("ignore::rbfra.OvershootWarning")
@pytest.mark.parametrize("method", ["one system", "neighbors", "partition"])
@pytest.mark.parametrize("kind", CLUSTERED)
def test_a_fit_between_clusters_is_about_as_good_as_the_nearest_datum(kind, method):
    nodes, data, points, truth = draw(Case(kind=kind, dimension=2, nodes=300, seeds=1), 7)
    ours, nearest = (METHODS[name](nodes, data)(points) for name in (method, "nearest datum"))
    assert np.linalg.norm(ours - truth) < 1.5 * np.linalg.norm(nearest - truth)
