import pytest

from rbfra.auto import ladder
from rbfra.auto.high_precision import FixedPointRoute
from rbfra.compiled.account import compiling_from
from rbfra.drivers import solved


@pytest.fixture(autouse=True, scope="session")
def compiled_by_size_alone():
    """No test's routes may depend on the tests before it, or on the cache."""
    with compiling_from(0.15):
        yield


@pytest.fixture(params=["small job", "large job"])
def either_size(request, monkeypatch):
    """A small problem as it is, and with the compiled code that a large one would use."""
    if request.param == "large job":
        monkeypatch.setenv("RBFRA_ALWAYS_COMPILE", "1")


@pytest.fixture(params=["small job", "large job", "fixed point"])
def each_path(request, monkeypatch):
    """A small problem, sent down the routes that a large one would take."""
    if request.param != "small job":
        monkeypatch.setenv("RBFRA_ALWAYS_COMPILE", "1")
    if request.param == "large job":
        monkeypatch.setattr(solved, "MAX_VALUES_BEYOND_DOUBLE", 0)
    if request.param == "fixed point":
        monkeypatch.setattr(ladder, "LADDER", (FixedPointRoute(),))
