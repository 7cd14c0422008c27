"""Compiled functions: proven on a known answer, and kept on disk where this Numba allows it."""

from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import partial
from threading import RLock
from typing import Any

import numba

from rbfra.lazy import cached_property, run_whole
from rbfra.notice import slow_notice

# These are private to Numba. If a later version moves one, that must cost only the cache.
try:
    from numba.core.compiler_lock import global_compiler_lock

    from rbfra.compiled import cache_entry
except ImportError:
    global_compiler_lock, cache_entry = RLock(), None  # type: ignore[assignment]


def jit_disabled() -> bool:
    return bool(numba.config.DISABLE_JIT)


def _holds_compiler_lock() -> bool:
    """As when the caller's own code is being compiled, and asks for weights on the way."""
    return bool(getattr(global_compiler_lock, "is_locked", bool)())


class Compiled:
    """`function`, loaded or compiled on its first call. It runs without the GIL.

    `proof` calls this object on a tiny input and says whether the answer is the known one. Only
    code that has just passed is used or stored, so argument types other than the proof's are
    compiled in memory. The proof runs inside the first call, and must leave its arguments alone.
    Closures of one function need a `__qualname__` each, since it names the symbols. `seconds` is
    how long it takes to compile, on the machine of the cost models.
    """

    def __init__(
        self, function: Callable[..., Any], proof: Callable[[], bool], seconds: float = 1
    ) -> None:
        self.__wrapped__, self._proof, self.seconds = function, proof, seconds
        self._proven: Callable[..., Any] | None = function if jit_disabled() else None
        self._on_trial: Any = None

    def __call__(self, *arguments: Any) -> Any:
        return (self._proven or self._prepare())(*arguments)

    @property
    def is_ready(self) -> bool:
        return self._proven is not None

    @cached_property
    def is_stored(self) -> bool:
        with suppress(Exception):  # Trouble with the cache only costs a compilation.
            return bool(
                cache_entry
                and run_whole(
                    partial(cache_entry.exists, self.__wrapped__),
                    in_this_thread=_holds_compiler_lock(),
                )
            )
        return False

    def _prepare(self) -> Callable[..., Any]:
        return run_whole(self._prepare_here, in_this_thread=_holds_compiler_lock())

    def _prepare_here(self) -> Callable[..., Any]:
        # The lock is re-entrant, so only the proof gets at the code on trial.
        with global_compiler_lock:
            if self._proven is None and self._on_trial is None:
                with slow_notice("compiling for this machine, which later runs need not repeat"):
                    self._proven = self._first_to_pass()
            return self._proven or self._on_trial

    def _first_to_pass(self) -> Callable[..., Any]:
        with suppress(Exception):  # a fault that is not the cache's comes again below
            if cache_entry and (dispatcher := self._through_cache()):
                return dispatcher
        if dispatcher := self._try(None):
            return dispatcher
        raise RuntimeError(
            f"Freshly compiled code ({self.__wrapped__.__qualname__}) gives a wrong answer "
            "on this machine. Set NUMBA_DISABLE_JIT=1 to do without it."
        )

    def _through_cache(self) -> Callable[..., Any] | None:
        entry, dispatcher = cache_entry.Entry(self.__wrapped__), None
        with suppress(Exception):
            dispatcher = self._try(entry)
        if dispatcher is None and entry.was_read:
            entry.reject()
            dispatcher = self._try(entry)
        if dispatcher is not None:
            entry.store()
        return dispatcher

    def _try(self, entry: Any) -> Callable[..., Any] | None:
        dispatcher = self._on_trial = numba.njit(nogil=True, error_model="numpy")(self.__wrapped__)
        try:
            with entry.serving(dispatcher) if entry else nullcontext():
                return dispatcher if self._proof() else None
        finally:
            self._on_trial = None
