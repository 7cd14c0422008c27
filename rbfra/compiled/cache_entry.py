"""Compiled code, kept on disk in a way that can neither change a result nor stop a call.

Numba's own cache is an index and numbered data files, which a failed write or a second process
can put out of step. Here an entry is one file, named after all that went into its code, sealed
with a checksum, and renamed into place. Any trouble with it only costs a compilation.

This needs private parts of Numba, so `cache.py` does without it if it fails.
"""

import os
import pickle
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from hashlib import sha256
from itertools import count
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any
from uuid import uuid4

import llvmlite
import numba
import numpy as np
from numba.core.bytecode import FunctionIdentity
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target
from numba.core.serialize import dumps
from numba.misc.appdirs import AppDirs

# Numba's settings that change the machine code, apart from those that name the processor.
_SETTINGS = ("OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "BOUNDSCHECK", "DEBUGINFO_DEFAULT")
_SEAL_BYTES = 32


class Entry(NullCache):
    """One function's place on disk. A dispatcher calls `load_overload` and `save_overload`."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._name = ""
        self._fresh: Any = None
        self._rejected = self.was_read = False

    @contextmanager
    def serving(self, dispatcher: Any) -> Iterator[None]:
        """Inside, the dispatcher loads from this entry, and offers it what it compiles."""
        dispatcher._cache = self
        try:
            yield
        finally:
            dispatcher._cache = NullCache()

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        self._name = f"{_stem(self._function, context)}-{_digest(str(signature))[:16]}.compiled"
        for directory in () if self._rejected else _directories(self._function):
            with suppress(OSError):
                content = (directory / self._name).read_bytes()
                if content[:_SEAL_BYTES] == self._seal(payload := content[_SEAL_BYTES:]):
                    self.was_read = True
                    return CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        # Addresses of this process would mean nothing to another.
        self._fresh = None if result.library.has_dynamic_globals else result

    def reject(self) -> None:
        self._rejected = True
        # Loaded symbols stay for good, and new code with the same serial numbers would call them.
        FunctionIdentity._unique_ids = count(uuid4().int >> 80)

    def store(self) -> None:
        if self._fresh is None:
            return
        with suppress(Exception):
            payload = dumps(self._fresh._reduce())
            for directory in _directories(self._function):
                if _write(directory / self._name, self._seal(payload) + payload):
                    return

    def _seal(self, payload: bytes) -> bytes:
        return sha256(self._name.encode() + payload).digest()


def exists(function: Callable[..., Any]) -> bool:
    """Whether there is an entry for any signature. It is neither read nor checked."""
    pattern = f"{_stem(function, cpu_target.target_context)}-*.compiled"
    return any(any(directory.glob(pattern)) for directory in _directories(function))


def _digest(ingredients: object) -> str:
    return sha256(repr(ingredients).encode()).hexdigest()[:32]


def _stem(function: Callable[..., Any], context: Any) -> str:
    ingredients = (
        fingerprint(function),
        context.codegen().magic_tuple(),
        [str(getattr(numba.config, setting, None)) for setting in _SETTINGS],
        [sys.version, numba.__version__, llvmlite.__version__, np.__version__],
    )
    label = function.__qualname__.rpartition(".")[2]
    return f"{label}-{_digest(ingredients)}"


def _directories(function: Callable[..., Any]) -> list[Path]:
    """Where Numba would look, in its order."""
    if numba.config.CACHE_DIR:
        return [Path(numba.config.CACHE_DIR, "rbfra")]
    beside = Path(function.__code__.co_filename).parent / "__pycache__"
    of_user = Path(AppDirs(appname="numba", appauthor=False).user_cache_dir, "rbfra")
    # Without a home, "~" stays as it is and would land in the working directory.
    return [directory for directory in (beside, of_user) if directory.is_absolute()]


def _write(path: Path, content: bytes) -> bool:
    scratch = path.with_suffix(f".{uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch.write_bytes(content)
        os.replace(scratch, path)
    except OSError:
        return False
    finally:
        with suppress(OSError):
            scratch.unlink()
    return True


_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")
# Where Numba's dispatchers and intrinsics, properties and decorators keep what they wrap.
_WRAPPED = ("py_func", "_defn", "fget", "__wrapped__")


def fingerprint(function: Any) -> str:
    """A digest of every function, class and constant of its package that `function` leads to.

    It is of the code as imported. The files on disk may have been replaced since.
    """
    walk = _Walk(function.__module__.partition(".")[0])
    return sha256("\0".join(walk.words(function)).encode()).hexdigest()


class _Walk:
    def __init__(self, package: str) -> None:
        self._package = package
        self._seen: set[int] = set()

    def _enters(self, value: Any, module: str | None) -> bool:
        """Whether `value` is the package's own, and met for the first time."""
        if (module or "").partition(".")[0] != self._package or id(value) in self._seen:
            return False
        self._seen.add(id(value))
        return True

    def words(self, value: Any) -> Iterator[str]:
        word, parts = self._split(value)
        yield f"{word}:{len(parts)}"
        for part in parts:
            yield from self.words(part)

    def _split(self, value: Any) -> tuple[str, list[Any]]:
        """A word for `value` itself, and what it is made of."""
        if isinstance(value, CodeType):
            names = value.co_names, value.co_varnames, value.co_freevars, value.co_argcount
            return f"{value.co_code.hex()}{names}", list(value.co_consts)
        if isinstance(value, tuple | list):
            return "sequence", list(value)
        if isinstance(value, set | frozenset):
            return "set", sorted(value, key=repr)
        if isinstance(value, dict):
            return "mapping", list(value.items())
        if isinstance(value, np.ndarray):
            return f"{value.dtype}{value.shape}{value.tobytes().hex()}", []
        if isinstance(value, ModuleType):
            return value.__name__, self._namespace(vars(value))
        if isinstance(value, FunctionType):
            if not self._enters(value, value.__module__):
                return value.__name__, []
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            own = [value.__code__, value.__defaults__, value.__kwdefaults__, cells]
            return value.__name__, own + self._namespace(value.__globals__)
        if isinstance(value, type):
            if not self._enters(value, value.__module__):
                return value.__name__, []
            members = [m for m in vars(value).items() if callable(m[1]) or m[0][:2] != "__"]
            return value.__name__, [value.__bases__, *members]
        for name in _WRAPPED:
            if (wrapped := getattr(value, name, None)) is not None:
                return name, [wrapped, getattr(value, "targetoptions", None)]
        return _ADDRESS.sub("", repr(value)), []

    def _namespace(self, names: dict[str, Any]) -> list[Any]:
        if not self._enters(names, names.get("__name__")):
            return []
        # A package's namespace gains its modules as they happen to be imported.
        return [
            (name, value)
            for name, value in names.items()
            if name[:2] != "__" and not ("__path__" in names and isinstance(value, ModuleType))
        ]
