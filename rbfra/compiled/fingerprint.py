"""A digest of the code that a function can reach, as it was imported.

The files on disk may have been replaced since then, so they are never read.
"""

import re
from collections.abc import Iterator
from hashlib import sha256
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")
# Where Numba's dispatchers and intrinsics, properties and decorators keep what they wrap.
_WRAPPED = ("py_func", "_defn", "fget", "__wrapped__")


def fingerprint(function: Any) -> str:
    """Covers every function, class and constant in the modules of its package that it leads to."""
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
