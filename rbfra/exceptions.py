"""The warnings and errors that rbfra issues."""

import os
import sys
import warnings

from numpy.linalg import LinAlgError

_PACKAGE = os.path.dirname(__file__) + os.sep


class AccuracyWarning(UserWarning):
    """A result may be further from the exact one than was asked for."""


class OvershootWarning(UserWarning):
    """A result is right, but the exact interpolant or stencil magnifies its data enormously."""


def warn(message: str, category: type[Warning]) -> None:
    """Attribute the warning to the caller's line, however deep in the package it arises."""
    level, frame = 2, sys._getframe(1)
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)


def singular(cause: str) -> LinAlgError:
    """The error that SciPy raises for these faults. It is a ValueError too."""
    return LinAlgError(f"Singular matrix: {cause}")
