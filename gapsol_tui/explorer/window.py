"""The stretch of x that a profile's plot covers, counted in wells, and the keys that move it."""

import math
from dataclasses import dataclass

from textual.binding import Binding

from gapsol_tui.explorer.state import Summary
from gapsol_tui.explorer.view import View
from solver.model import Equation

_CELLS_A_WELL = 4
_NARROWEST = 1 / 16
_MARGIN = 4


@dataclass(frozen=True, slots=True)
class Window:
    centre: float
    wells: float

    def limits(self, equation: Equation) -> tuple[float, float]:
        """Its ends in x."""
        centre, reach = equation.well(0) + self.centre * math.pi, self.wells * math.pi / 2
        return centre - reach, centre + reach

    def text(self, equation: Equation) -> str:
        """The value of `gapsol solve --window` that plots it."""
        return ":".join(f"{x:.8g}" for x in self.limits(equation))

    def showing(self, well: float) -> "Window":
        """This window, moved as little as will bring that well into sight."""
        reach = max(self.wells / 2 - 1.5, 0)
        return Window(min(max(self.centre, well - reach), well + reach), self.wells)

    def within(self, soliton: Summary, symbols: int) -> "Window":
        """Kept to a few wells beyond the launch, and the end of a code of so many symbols."""
        first, last = 1 - soliton.M - _MARGIN, symbols + soliton.K + 1 + _MARGIN
        wells = min(max(self.wells, _NARROWEST), last - first)
        return Window(min(max(self.centre, first + wells / 2), last - wells / 2), wells)


def fitted(soliton: Summary, width: int, log: bool, stepping: bool, m: int) -> Window:
    """A code of m symbols with its tails, or as much of its start as can be told apart in `width` cells.

    A log plot runs from the launch, and stepping needs the wells in which the last orbits collapse.
    """
    first = 0.5 - soliton.M if log else -1.5
    last = m + (soliton.K + 1.5 if log or stepping else 2.5)
    wells = last - first
    if m * _CELLS_A_WELL > width:
        wells = min(wells, max(width // (2 * _CELLS_A_WELL), 4))
    return Window(first + wells / 2, wells)


class WindowView(View):
    """A view whose order has a `window`. `chosen` is None until the user zooms or pans."""

    WIDEST = math.inf
    WINDOW_KEYS = (
        Binding("plus,equals_sign", "zoom(0.5)", "zoom", key_display="+-", tooltip="zoom in"),
        Binding("minus", "zoom(2)", tooltip="zoom out"),
        Binding(
            "less_than_sign,comma", "pan(-1)", "pan", key_display="<>", tooltip="pan left, from any pane"
        ),
        Binding("greater_than_sign,full_stop", "pan(1)", tooltip="pan right, from any pane"),
    )
    FIT_KEY = Binding("0", "fit", "fit", tooltip="undo zoom and pan")
    chosen: Window | None = None

    def action_zoom(self, factor: float) -> None:
        if self.order:
            window = self.order.window
            self._move(Window(window.centre, min(max(window.wells * factor, _NARROWEST), self.WIDEST)))

    def action_pan(self, step: int) -> None:
        if self.order:
            window = self.order.window
            self._move(Window(window.centre + step * window.wells / 4, window.wells))

    def action_fit(self) -> None:
        self._move(None)

    def _move(self, window: Window | None) -> None:
        self.chosen = window
        self.show(self.state)
