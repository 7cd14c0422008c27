"""The stencils of a grid repeat, and they are the costly ones. Each is solved once."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from rbfra.arithmetic.doubled import two_sum
from rbfra.methods.auto.climb import Climb

_REMEMBERED_BYTES = 2**25


class Repeats:
    """For one call's stencils, whose options are all the same. Threads may share it."""

    def __init__(self) -> None:
        self._known: dict[bytes, tuple[Any, ...]] = {}

    @contextmanager
    def solved_once(self, climb: Climb) -> Iterator[None]:
        """Within the context, only the first of each set of exact translates is pending."""
        problem = climb.problem
        if problem.data is not None or problem.targets is None:
            yield
            return
        offsets, lost = two_sum(problem.sources.points, -problem.targets.points)
        flat = [array.reshape(problem.batch, -1) for array in (offsets, lost, problem.exponent)]
        flat += [] if problem.coefficients is None else [problem.coefficients]
        rows = np.hstack([*flat, climb.scaled]) + 0.0  # which has no negative zero
        keys = rows.view(np.dtype((np.void, rows.strides[0]))).ravel().tolist()
        first: dict[bytes, int] = {}
        recalled: list[tuple[Any, ...]] = []
        copied: list[tuple[int, int]] = []
        for member in np.flatnonzero(climb.pending.any(axis=1)).tolist():
            if (key := keys[member]) in self._known:
                recalled.append((member, *self._known[key]))
            elif first.setdefault(key, member) != member:
                copied.append((member, first[key]))
        climb.pending[[entry[0] for entry in recalled + copied]] = False
        yield
        fields = list(vars(climb.result).values())
        for member, stored, place in recalled:
            for field, source in zip(fields, stored, strict=True):
                field[member] = source[place]
        if copied:
            members, originals = np.transpose(copied)
            for field in fields:
                field[members] = field[originals]
        # Scattered stencils never repeat, so what is remembered has a limit.
        if len(self._known) * (rows.strides[0] + fields[0][0].nbytes) < _REMEMBERED_BYTES:
            stored = [field[list(first.values())] for field in fields]
            self._known.update({key: (stored, place) for place, key in enumerate(first)})
