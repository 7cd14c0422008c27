"""Wall times with pinned threads, a warm-up, repeats and their spread."""

import statistics
import time
from collections.abc import Callable

from threadpoolctl import threadpool_limits

from workflow.core.schema import Ignored

TIMING_COLUMNS = {
    "seconds": Ignored(),
    "seconds_min": Ignored(),
    "seconds_max": Ignored(),
    "repeats": Ignored(int),
}


def seconds_of(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def measure(
    call: Callable[[], object],
    *,
    repeats: int = 5,
    threads: int = 1,
    warm_up: Callable[[], object] | None = None,
) -> dict[str, float]:
    """Time `call`, and return the `TIMING_COLUMNS`: median, extremes and count.

    `warm_up` runs first, untimed. It is `call` itself unless a cheaper stand-in is given.
    """
    if repeats < 1:
        raise ValueError(f"repeats must be at least 1, not {repeats}")
    # The warm-up may load another BLAS, which only a limit set afterwards would reach.
    with threadpool_limits(threads, user_api="blas"):
        (warm_up or call)()
    with threadpool_limits(threads, user_api="blas"):
        times = [seconds_of(call) for _ in range(repeats)]
    return {
        "seconds": statistics.median(times),
        "seconds_min": min(times),
        "seconds_max": max(times),
        "repeats": repeats,
    }
