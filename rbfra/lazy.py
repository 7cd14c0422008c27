"""Work that is put off until first use, in ways that neither Ctrl-C nor a fork can break.

Ctrl-C leaves an import or a compilation half done, and Numba does not recover from that. A forked
child inherits every lock that another thread held, but not the thread that would release it.
"""

import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from types import ModuleType
from typing import Any, Generic, TypeVar

from rbfra.arithmetic import with_own_settings

_Value = TypeVar("_Value")


class cached_property(Generic[_Value]):
    """As in `functools` from Python 3.12 on. Before, all instances of a class shared one lock.

    Threads that arrive together may each compute the value, and all get the first to finish.
    """

    def __init__(self, function: Callable[[Any], _Value]) -> None:
        self._function, self.__doc__ = function, function.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> _Value:
        if instance is None:
            return self  # type: ignore[return-value]
        return vars(instance).setdefault(self._function.__name__, self._function(instance))


class ProcessLocks:
    """A re-entrant lock for each process, so that a forked child starts with a free one."""

    def __init__(self) -> None:
        self._locks: dict[int, threading.RLock] = {}

    def own(self) -> "threading.RLock":
        return self._locks.setdefault(os.getpid(), threading.RLock())


class _Shelter:
    """Runs one piece of work at a time, and makes a fork wait for it.

    The locks that such work takes are Python's, Numba's and LLVM's, so a child cannot renew them.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()
        if hasattr(os, "register_at_fork"):
            release = self._lock.release
            os.register_at_fork(before=self._wait, after_in_parent=release, after_in_child=release)

    def _wait(self) -> None:
        while True:
            with suppress(KeyboardInterrupt):  # Python would ignore it here, and fork at once.
                self._lock.acquire()
                return

    def run(self, work: Callable[[], _Value]) -> _Value:
        with self._lock:
            return work()


_shelter = _Shelter()


def run_whole(work: Callable[[], _Value], *, in_this_thread: bool = False) -> _Value:
    """`work()`, which neither a signal nor a fork can cut short.

    Signals reach only the main thread, so it leaves the work to another. Ctrl-C then ends the wait
    at once, while the work goes on to its end. Work that needs a lock which the caller holds must
    stay `in_this_thread`.
    """
    if in_this_thread or threading.current_thread() is not threading.main_thread():
        return _shelter.run(work)
    outcome: Future[_Value] = Future()

    @with_own_settings
    def report() -> None:
        try:
            outcome.set_result(_shelter.run(work))
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=report, name="rbfra first use")
    try:
        thread.start()
    except RuntimeError:  # no more threads can be started
        return _shelter.run(work)
    # An interrupted `join` can take the thread for finished, and a wait without a timeout misses a
    # signal that came just before it.
    while not wait([outcome], timeout=0.1).done:
        pass
    thread.join()
    return outcome.result()


@cache
def import_whole(name: str) -> ModuleType:
    """For a module that takes too long to be part of `import rbfra`."""
    return run_whole(partial(import_module, name))
