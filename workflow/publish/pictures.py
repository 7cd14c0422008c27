"""The old and the new picture of a figure, side by side, for whoever must judge a failed check."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib.image
from matplotlib.figure import Figure

from workflow.core.paths import atomic
from workflow.plots.style import house_style

_DOTS_PER_INCH, _HEADING = 100, 40


def side_by_side(path: Path, old: Path | Callable[[], Figure], new: Callable[[], Figure]) -> None:
    """Each side is a PNG, or a function that draws one."""
    sides = {"Reference": _pixels(old), "Now": _pixels(new)}
    shapes = [pixels.shape for pixels in sides.values() if not isinstance(pixels, str)]
    height, width = (max([shape[axis] for shape in shapes] or [300]) for axis in (0, 1))
    size = 2 * width / _DOTS_PER_INCH, (height + _HEADING) / _DOTS_PER_INCH
    figure, top = Figure(figsize=size), height / (height + _HEADING)
    for at, (title, pixels) in enumerate(sides.items()):
        figure.text(0.25 + at / 2, (1 + top) / 2, title, ha="center", va="center", fontsize=16)
        if isinstance(pixels, str):
            figure.text(0.25 + at / 2, 0.5, pixels, ha="center", wrap=True, parse_math=False)
        else:
            figure.figimage(pixels, at * width, height - len(pixels), origin="upper")
    with atomic(path) as scratch:
        figure.savefig(scratch, dpi=_DOTS_PER_INCH)


def _pixels(source: Path | Callable[[], Figure]) -> Any:
    """An array, or the reason why there is none."""
    try:
        if isinstance(source, Path):
            return matplotlib.image.imread(source)
        with house_style(), io.BytesIO() as picture:
            source().savefig(picture, format="png")
            picture.seek(0)
            return matplotlib.image.imread(picture)
    except Exception as error:  # the other side is still worth seeing
        return f"No picture: {type(error).__name__}"
