from types import SimpleNamespace

import numpy as np
from threadpoolctl import threadpool_info

from workflow.core import timing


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
