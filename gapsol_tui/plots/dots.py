"""A sheet of braille dots, for pictures of whole regions, which have too many points for plotext."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import Limits, clipped
from gapsol_tui.plots.chart import Cell

_BLANK = 0x2800
_BITS = np.array([[1, 8], [2, 16], [4, 32], [64, 128]])


class Sheet:
    """Layers of dots. A cell keeps the dots of all its layers, and takes the style of the last."""

    def __init__(self, xlim: Limits, ylim: Limits, size: tuple[int, int]) -> None:
        self.shape = size[1] * look.DOTS[1], size[0] * look.DOTS[0]
        self.x = np.linspace(*xlim, self.shape[1] + 1)
        self.y = np.linspace(ylim[1], ylim[0], self.shape[0] + 1)
        self._bits = np.zeros(size[::-1], dtype=int)
        self._styles = np.full(size[::-1], "", dtype=object)

    def fill(self, mask: NDArray[np.bool_], style: str, cover: bool = False) -> None:
        """Add a mask whose dots have the borders `x` and `y`. With `cover`, it clears the cells it meets."""
        rows, columns = self._bits.shape
        bits = np.einsum("rics,is->rc", mask.reshape(rows, 4, columns, 2).astype(int), _BITS)
        self._bits = np.where((bits > 0) & cover, bits, self._bits | bits)
        self._styles[bits > 0] = style

    def line(self, points: NDArray[np.floating], style: str, cover: bool = False) -> None:
        """Add a curve through rows of x and y. A NaN breaks it."""
        corner, size = np.array([self.x[0], self.y[0]]), np.array(self.shape[::-1])
        unit = (points - corner) / (np.array([self.x[-1], self.y[-1]]) - corner)
        mask = np.zeros(self.shape, dtype=bool)
        for run in filter(None, clipped(unit.tolist())):
            x, y = (np.array(run) * size).T
            along = np.append(0, np.cumsum(np.hypot(np.diff(x), np.diff(y))))
            stops = np.append(np.arange(0, along[-1], 0.5), along[-1])
            across, down = (np.interp(stops, along, values).astype(int) for values in (x, y))
            mask[np.minimum(down, size[1] - 1), np.minimum(across, size[0] - 1)] = True
        self.fill(mask, style, cover)

    def cells(self) -> Iterator[tuple[int, int, Cell]]:
        for row, column in np.argwhere(self._bits).tolist():
            yield row, column, (chr(_BLANK + self._bits[row, column]), self._styles[row, column])
