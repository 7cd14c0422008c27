"""Load a solver's file, run it, and turn whatever happens into a row."""

import runpy
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from workflow.benchmark.settings import Solver
from workflow.experiments.common import Array, relative_error
from workflow.toolkit.problems import TestProblem

OK, FAILED, UNSUPPORTED, SKIPPED = "ok", "failed", "unsupported", "skipped"
_FUNCTIONS = ("interpolate", "laplacian_weights")


class Contestant:
    def __init__(self, solver: Solver) -> None:
        self._options = solver.options
        self._functions: dict[str, Any] = {}
        self._missing = ""
        try:
            with warnings.catch_warnings(action="ignore"):
                self._functions = runpy.run_path(str(solver.path))
        except ImportError as error:
            # A fault in this project's own modules is not a missing peer.
            if (error.name or "").partition(".")[0] in ("rbfra", "workflow"):
                raise
            self._missing = str(error) if error.name is None else f"cannot import {error.name}"
        if not self._missing and not set(_FUNCTIONS) & set(self._functions):
            raise ValueError(f"{solver.file} defines neither {' nor '.join(_FUNCTIONS)}")

    def call(
        self, problem: TestProblem, changes: Mapping[str, Any], batch: int = 1
    ) -> Callable[[], Array]:
        """The work to time. A stencil is the first of `batch`, and only it is returned."""
        interpolates = problem.task == "interpolation"
        name = _FUNCTIONS[not interpolates]
        if name not in self._functions:
            raise NotImplementedError(f"no {name}")
        function, options = self._functions[name], {**self._options, **changes}
        arrays = [problem.nodes, problem.data, problem.points]
        if not interpolates:
            arrays = [np.repeat(one, batch, 0) for one in (problem.points, problem.nodes[None])]
            # Exact copies would flatter a solver that looks repeated stencils up.
            others = arrays[1][1:]
            others *= 1 + np.random.default_rng(0).uniform(-1e-3, 1e-3, others.shape)

        def run() -> Array:
            # Copies keep a solver that overwrites its input from spoiling the others' problem.
            with warnings.catch_warnings(action="ignore"):
                values = function(*map(np.copy, arrays), problem.kernel, problem.epsilon, **options)
            return values if interpolates else values[0]

        return run

    def attempt(
        self, problem: TestProblem, exact: Array, changes: Mapping[str, Any] | None = None
    ) -> dict[str, Any]:
        """The columns status, error and note."""
        if self._missing:
            return {"status": SKIPPED, "error": np.nan, "note": self._missing}
        try:
            values = np.asarray(self.call(problem, changes or {})())
            if values.shape != exact.shape:
                raise ValueError(f"returned shape {values.shape} in place of {exact.shape}")
            if not np.isfinite(values).all():
                raise FloatingPointError("returned values that are not finite")
        except NotImplementedError as error:
            return {"status": UNSUPPORTED, "error": np.nan, "note": str(error)}
        except Exception as error:  # a failure of any kind is a result
            return {"status": FAILED, "error": np.nan, "note": describe(error)}
        return {"status": OK, "error": float(relative_error(values, exact)), "note": ""}


def describe(error: Exception) -> str:
    return f"{type(error).__name__}: {' '.join(str(error).split())}"[:200]
