import numpy as np
import pandas as pd
import pytest

from workflow.claims import poisson

EPSILONS = [0.0, 1.0, 2.0, 3.0, 4.0]
RA_ERRORS = [8e-7, 1e-7, 1e-6, 1e-5, 1e-4]


def solves(direct_errors, iterations=30.0, nodes=500_000):
    """A table in which Direct was tried at every epsilon but zero."""
    ra = pd.DataFrame({"method": "ra", "epsilon": EPSILONS, "error": RA_ERRORS})
    direct = pd.DataFrame({"method": "direct", "epsilon": EPSILONS[1:], "error": direct_errors})
    table = pd.concat([ra, direct], ignore_index=True)
    outcome = np.where(table.error.isna(), "iteration limit", "converged")
    return table.assign(nodes=nodes, iterations=iterations, outcome=outcome)


@pytest.mark.parametrize(
    ("direct_errors", "limit", "verdict"),
    [
        ([np.nan, 2e-6, 1.05e-5, 1e-4], 3, "reproduced"),
        ([1e-7, np.nan, 1e-5, 1e-4], 3, "reproduced"),
        ([np.nan, 1e-6, 1e-5, 1e-4], 2, "differs"),
        (RA_ERRORS[1:], np.nan, "not comparable"),
        ([np.nan] * 4, np.nan, "not comparable"),
    ],
)
def test_the_gain_is_measured_from_where_direct_last_fails(direct_errors, limit, verdict):
    table = solves(direct_errors)
    np.testing.assert_equal(poisson.direct_limit(table), limit)
    weights = pd.DataFrame({"method": "direct", "epsilon": [0, 1, 4], "error": [np.nan, 1, 1e-6]})
    finding = poisson.poisson_gain.test(table, weights)
    assert finding.verdict == verdict
    if verdict == "differs":
        assert "wrong by 1e-02 at ε = 2" in finding.reason
        assert "given up at ε = 3, where the weights' error is 1e-04" in finding.reason


def test_the_iteration_claim_can_fail():
    def verdict(table):
        return poisson.poisson_iterations.test(table).verdict

    good = solves([np.nan] * 4)
    assert verdict(good) == "reproduced"
    assert verdict(good.assign(iterations=42.0)) == "differs"
    assert verdict(good.assign(outcome="breakdown")) == "differs"
    assert verdict(good.assign(nodes=20_000)) == "not comparable"


@pytest.mark.parametrize(
    ("flat_error", "verdict"), [(2e-11, "reproduced"), (1e-7, "differs"), (np.nan, "differs")]
)
def test_the_weights_must_hold_down_to_zero(flat_error, verdict):
    table = pd.DataFrame(
        {
            "method": ["ra"] * 3 + ["direct"] * 3,
            "epsilon": [0, 1, 8] * 2,
            "error": [flat_error, 2e-11, 1e-11, np.nan, 1, 1e-9],
        }
    )
    assert poisson.hfd_weights_stable.test(table).verdict == verdict
