"""Symmetric systems in fixed point: many at once, or one with its rows across the lanes."""

from fractions import Fraction
from functools import partial

import numpy as np

from rbfra._types import Array
from rbfra.compiled.cache import Compiled
from rbfra.compiled.fixed import TILE, arrays, drivers
from rbfra.compiled.fixed.operations import LONGEST
from rbfra.compiled.vector_ir import WIDTH
from rbfra.parallel import for_each, slices

# Multiply-adds on limbs for each piece of an update: enough for a thread, few enough for Ctrl-C.
_PIECE = 1e8


class Systems:
    """`groups` systems of this `order`, each with `right_blocks` blocks of right-hand sides.

    Entry j of block i is `numbers[:, starts[i] + j]`. `drivers` describes the blocks.
    """

    def __init__(self, groups: int, order: int, height: int, right_blocks: int, tiles: int) -> None:
        self.order, self.height, self.tiles = order, height, tiles
        self.first_right = -(-order // height)
        lengths = np.minimum(height * np.arange(1, self.first_right + right_blocks + 1), order)
        self.starts = np.cumsum(lengths) - lengths
        self.numbers = arrays.allocate(groups, int(lengths.sum()), TILE * tiles)
        self.numbers[...] = 0
        self.signs = np.zeros((groups, order, WIDTH))
        self.log_determinants = np.zeros((groups, WIDTH))
        self._state = (
            arrays.allocate(groups, order, 2 * TILE * tiles),
            self.signs,
            self.log_determinants,
            np.zeros((groups, len(lengths)), np.int64),
        )

    @property
    def right(self) -> Array:
        """A view of the right-hand sides: (groups, blocks, order, limbs, lanes)."""
        rows = self.numbers[:, self.starts[self.first_right] :]
        return rows.reshape(len(rows), -1, self.order, *rows.shape[2:])

    def eliminate(self) -> None:
        """Factor, and substitute forwards."""
        # Later columns have more leading zeros, which only a narrow panel of a small matrix sees.
        width = 8 if self.order < 100 and self.tiles > 4 else 24
        cost = len(self.numbers) * len(self.starts) * width * 8 * self.tiles**2
        for panel in slices(self.order, width):
            self._update(panel, 0, panel)
            rest = slices(self.order - panel.stop, int(_PIECE / cost))
            if rest:
                for_each(partial(self._update, panel, panel.stop), rest)

    def _update(self, panel: slice, offset: int, columns: slice) -> None:
        ranges = (panel.start, panel.stop), (offset + columns.start, offset + columns.stop)
        _eliminate(self.numbers, self.starts, self.height, *ranges, self._state, self._scratch())

    def back_substitute(self, blocks: int) -> None:
        """Finish the solutions in the first `blocks` blocks of right-hand sides."""
        step = int(_PIECE / (len(self.numbers) * self.order**2 * 4 * self.tiles**2))

        def work(piece: slice) -> None:
            solved = self.first_right + piece.start, self.first_right + piece.stop
            _back_substitute(
                self.numbers, self.starts, self.height, solved, self._state, self._scratch()
            )

        for_each(work, slices(blocks, max(step, 4)))

    def _scratch(self) -> Array:
        return arrays.allocate(6 + LONGEST, TILE * self.tiles)


def _solves(backwards: bool) -> bool:
    """[[1/9, 1/3], [1/3, -3]] has C = [[1/3, 0], [1, -2]], and takes (3, 1) to (2/3, -2)."""
    systems = Systems(1, 2, 1, 1, 3)
    for at, ninths in enumerate((1, 3, -27, 6, -18)):
        systems.numbers[:, at] = arrays.constant(Fraction(ninths, 9), 3)
    systems.eliminate()
    if backwards:
        systems.back_substitute(1)
    expected = (3, 1) if backwards else (2, -2)
    return all(
        arrays.is_near(systems.right[:, :, at], Fraction(value))
        for at, value in enumerate(expected)
    )


_eliminate = Compiled(drivers.eliminate, partial(_solves, False), seconds=2)
_back_substitute = Compiled(drivers.back_substitute, partial(_solves, True), seconds=0.6)
CODE = *arrays.CODE, _eliminate, _back_substitute
