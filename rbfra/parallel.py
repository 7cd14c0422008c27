"""Threads over independent pieces of work, with a progress bar and a prompt Ctrl-C."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

from rbfra.arithmetic import with_own_settings
from rbfra.lazy import ProcessLocks, import_whole, run_whole

_blas_owner, _bar_writer = ProcessLocks(), ProcessLocks()
_state = threading.local()


def available_workers() -> int:
    """The threads this call may use: one inside a worker, else as the environment allows."""
    if (limit := getattr(_state, "limit", None)) is not None:
        return int(limit)
    for variable in ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS"):
        setting = os.environ.get(variable, "")
        if setting.isdecimal() and int(setting) > 0:
            return int(setting)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def worker_limit(workers: int | None) -> Iterator[None]:
    """Within this context and thread, `available_workers` is `workers` unless that is None."""
    previous = getattr(_state, "limit", None)
    _state.limit = previous if workers is None else workers
    try:
        yield
    finally:
        _state.limit = previous


def slices(count: int, step: int) -> list[slice]:
    step = max(step, 1)
    return [slice(start, min(start + step, count)) for start in range(0, count, step)]


def for_each(
    work: Callable[[slice], None], pieces: Sequence[slice], progress: bool = False
) -> None:
    """Call `work` on every piece. Compiled code releases the GIL, so threads suffice."""
    if len(pieces) == 1 and not progress:
        work(pieces[0])
        return
    with ExitStack() as stack:
        bar = None
        if progress:
            total = sum(piece.stop - piece.start for piece in pieces)
            bar = stack.enter_context(_progress_bar(total))
        for piece in _completed(work, pieces, stack):
            if bar is not None:
                bar.update(piece.stop - piece.start)


def _progress_bar(total: int) -> Any:
    # tqdm's own lock would reach a forked child as some thread had left it.
    bar: Any = type("Bar", (import_whole("tqdm").tqdm,), {"monitor_interval": 0})
    bar.set_lock(_bar_writer.own())
    return bar(total=total, unit="stencil", miniters=1)


@cache
def _blas_controller() -> ThreadpoolController:
    # It holds the dynamic loader's lock while it looks for BLAS.
    return run_whole(ThreadpoolController)


def _completed(
    work: Callable[[slice], None], pieces: Sequence[slice], stack: ExitStack
) -> Iterator[slice]:
    workers = min(available_workers(), len(pieces))
    if workers <= 1:
        for piece in pieces:
            work(piece)
            yield piece
        return

    @with_own_settings
    def in_worker(piece: slice) -> slice:
        with worker_limit(1):
            work(piece)
        return piece

    # BLAS threads on top of ours would only fight them for the same cores. The limit is the
    # process's, and only the thread that set it can lift it, so overlapping calls leave it alone.
    if (owner := _blas_owner.own()).acquire(blocking=False):
        stack.callback(owner.release)
        stack.enter_context(_blas_controller().limit(limits=1, user_api="blas"))
    pool = ThreadPoolExecutor(workers)
    stack.callback(pool.shutdown, wait=False, cancel_futures=True)
    queued: deque[Future[slice]] = deque()
    for piece in pieces:
        queued.append(pool.submit(in_worker, piece))
        if len(queued) > 4 * workers:
            yield queued.popleft().result()
    for future in queued:
        yield future.result()
