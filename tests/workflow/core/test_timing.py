from types import SimpleNamespace

import numpy as np
import pytest
from threadpoolctl import threadpool_info

from workflow.core import timing
from workflow.core.declaration import Job


def test_the_warm_up_is_not_timed_and_blas_is_pinned(monkeypatch):
    durations, clock, threads = iter([100, 3, 1, 8]), [0], set()

    def call():
        clock[0] += next(durations)
        np.ones(2) @ np.ones(2)
        threads.update(p["num_threads"] for p in threadpool_info() if p["user_api"] == "blas")

    monkeypatch.setattr(timing, "time", SimpleNamespace(perf_counter=lambda: clock[0]))
    expected = {"seconds": 3, "seconds_min": 1, "seconds_max": 8, "repeats": 3}
    assert timing.measure(call, repeats=3) == expected
    assert threads <= {1}


@pytest.mark.parametrize(("declared", "reserved", "used"), [(1, 8, 1), (2, 8, 2), (2, 1, 1)])
def test_a_job_that_reserves_every_core_uses_only_its_own_threads(declared, reserved, used):
    job = Job("timed", "module:function", ["out.parquet"], alone=True, threads=declared)
    assert f"NUMBA_NUM_THREADS={used} " in job.command({}, {}, job.outputs, reserved)
