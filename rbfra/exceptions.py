"""The warnings that rbfra issues."""


class AccuracyWarning(UserWarning):
    """A result may be further from the exact one than was asked for."""


class OvershootWarning(UserWarning):
    """The interpolant itself, not its rounding error, swings far beyond its data."""
