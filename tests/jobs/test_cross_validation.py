import numpy as np
import pytest

from rbfra import RBFInterpolator
from tests import oracle
from tests.examples import error, scattered, smooth


def test_the_choice_minimises_the_true_leave_one_out_error():
    y = scattered(12, 1)
    d = 1 / (1 + (y[:, 0] / 4) ** 2)
    chosen = RBFInterpolator(y, d, epsilon="auto", degree=-1).epsilon

    def miss(epsilon):
        def predict(i):
            rest = np.delete(y, i, axis=0), np.delete(d, i)
            return oracle.interpolate(*rest, y[[i]], kernel="ga", epsilon=epsilon)[0]

        return np.linalg.norm([predict(i) - d[i] for i in range(len(y))])

    assert np.linalg.cond(np.exp(-((chosen * (y - y.T)) ** 2))) > 1e15
    assert miss(chosen) < min(miss(chosen * factor) for factor in (0.1, 0.7, 1.4, 10))


@pytest.mark.parametrize("neighbors", [None, 15])
def test_the_choice_is_good_and_follows_the_units(neighbors):
    y, x = scattered(50, 2), scattered(20, 2, seed=1) / 2
    chosen = RBFInterpolator(y, smooth(y), neighbors, epsilon="auto")
    peaked = RBFInterpolator(y, smooth(y), neighbors, epsilon=3)
    assert error(chosen(x), smooth(x)) < error(peaked(x), smooth(x)) / 10
    scaled = RBFInterpolator(y * 1024, smooth(y), neighbors, epsilon="auto")
    assert scaled.epsilon * 1024 == pytest.approx(chosen.epsilon)


def test_too_many_nodes_are_refused():
    y = scattered(2001, 2)
    with pytest.raises(ValueError, match="`neighbors`"):
        RBFInterpolator(y, smooth(y), epsilon="auto")
