import pytest

from rbfra.methods import auto
from rbfra.methods.auto import climb
from rbfra.methods.auto.fixed_point import FixedPoint


@pytest.fixture(params=["small job", "large job", "fixed point"])
def each_path(request, monkeypatch):
    """A small problem, sent down the routes that a large one would take."""
    if request.param != "small job":
        monkeypatch.setattr(climb, "SMALL_JOB", 0)
    if request.param == "fixed point":
        monkeypatch.setattr(auto, "LADDER", (FixedPoint(),))
