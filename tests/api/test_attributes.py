"""An interpolant, its attributes and its pickle always describe the same function."""

import pickle
from threading import Lock

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import rbfra
from tests.examples import scattered, smooth

pytestmark = pytest.mark.filterwarnings("error")
Y, X = scattered(12, 2), scattered(3, 2, seed=1) / 2
D = smooth(Y)
PLAIN, PARTITION = rbfra.RBFInterpolator, rbfra.PartitionOfUnityInterpolator
HERMITE, FIELD = rbfra.HermiteInterpolator, rbfra.VectorFieldInterpolator
ARGUMENTS = {
    PLAIN: {"d": D},
    PARTITION: {"d": D, "patch_size": 8},
    HERMITE: {"d": D, "derivatives": [((1, 0), Y[:2], D[:2])]},
    FIELD: {"d": np.c_[D, D**2], "kind": "curl-free"},
}
SHARED = {"y": 1.1 * Y, "epsilon": 3, "smoothing": 0.1, "kernel": "iq", "method": "direct"}


def made(kind, /, **changes):
    return kind(**{"y": Y, "epsilon": 2} | ARGUMENTS[kind] | changes)


def copied(interpolant):
    return pickle.loads(pickle.dumps(interpolant))


@pytest.mark.parametrize(
    ("kind", "name", "value"),
    [
        *((kind, *change) for kind in ARGUMENTS for change in SHARED.items()),
        *((kind, "d", 100 * given["d"]) for kind, given in ARGUMENTS.items()),
        (PLAIN, "d", np.c_[D, 1j * D]),
        (PLAIN, "degree", 2),
        (PLAIN, "neighbors", 5),
        (PLAIN, "tol", 1e-15),
        (PARTITION, "patch_size", 6),
        (FIELD, "kind", "divergence-free"),
    ],
)
def test_assigning_an_argument_is_as_good_as_giving_it(kind, name, value):
    interpolant, expected = made(kind), made(kind, **{name: value}).evaluate(X)
    interpolant(X)
    setattr(interpolant, name, value)
    for found in interpolant.evaluate(X), copied(interpolant).evaluate(X):
        assert_array_equal(found.values, expected.values, strict=True)
        assert_array_equal(found.error, expected.error)


@pytest.mark.parametrize("d", [D, D + 1j * D**2])
def test_data_in_the_attributes_own_layout_keep_their_shape_and_type(d):
    interpolant = made(PLAIN, d=d)
    expected = 2 * interpolant(X)
    interpolant.d = 2 * interpolant.d
    assert_allclose(interpolant(X), expected, strict=True)


def test_a_refused_change_changes_nothing():
    interpolant = made(PLAIN)
    expected = interpolant(X)
    for name, value in ("epsilon", -1), ("y", Y[:5]), ("degree", 9):
        with pytest.raises(ValueError, match=name):
            setattr(interpolant, name, value)
    with pytest.raises(AttributeError, match="Assign `d`"):
        interpolant.d_shape = (2,)
    for array in interpolant.y, interpolant.d, interpolant.smoothing:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
    assert_array_equal([interpolant(X), copied(interpolant)(X)], [expected] * 2)


@pytest.mark.parametrize("kind", ARGUMENTS)
def test_own_attributes_may_have_any_name_that_the_class_does_not_use(kind):
    interpolant = made(kind)
    names = {"kind", "patch_size", "neighbors", "degree", "derivatives", "_derivatives", "_tree"}
    own = {name: f"my {name}" for name in names if not hasattr(interpolant, name)}
    for name, value in own.items():
        setattr(interpolant, name, value)
    interpolant.itself, interpolant.epsilon = interpolant, 3
    again = copied(interpolant)
    assert own.items() <= vars(again).items() and again.itself is again
    assert_array_equal(again(X), interpolant(X))


class Slotted(PLAIN):
    __slots__ = ("unit",)

    def __init__(self, unit):
        super().__init__(Y, D, kernel="mq", epsilon=2)
        self.unit, self.kernel, self.d = unit, "mq", D


class Locked(PLAIN):
    def __getstate__(self):
        return {name: value for name, value in vars(self).items() if name != "lock"}


def test_a_subclass_may_store_its_arguments_have_slots_or_choose_its_state():
    again = copied(Slotted("K"))
    assert again.unit == "K"
    assert_array_equal(again(X), made(PLAIN, kernel="mq")(X))
    locked = Locked(Y, D, epsilon=2)
    locked.lock, locked.unit = Lock(), "K"
    assert copied(locked).unit == "K" and not hasattr(copied(locked), "lock")
