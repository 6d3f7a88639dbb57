"""The stretch of x that a profile's plot covers, counted in wells, and the cursor in it."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

from rich.text import Text
from textual import events
from textual.binding import Binding

from gapsol_tui.explorer.state import Summary
from gapsol_tui.explorer.view import View
from gapsol_tui.explorer.worker.protocol import Job
from gapsol_tui.plots import look
from gapsol_tui.plots.chart import cell_of
from gapsol_tui.plots.soliton import Profile, soliton_plot
from gapsol_tui.toolkit.hints import hint as hint
from gapsol_tui.toolkit.plot import Drawing
from solver.model import Equation

_CELLS_A_WELL = 4
_NARROWEST = 1 / 16
_MARGIN = 4
_BAR_CELLS = 16
_WHEEL = 0.7


@dataclass(frozen=True, slots=True)
class Window:
    centre: float
    wells: float

    def limits(self, equation: Equation) -> tuple[float, float]:
        """Its ends in x."""
        period = equation.medium.d / equation.cells.count
        centre, reach = equation.well(0) + self.centre * period, self.wells * period / 2
        return centre - reach, centre + reach

    def text(self, equation: Equation) -> str:
        """The value of `gapsol solve --window` that plots it."""
        return ":".join(f"{x:.8g}" for x in self.limits(equation))

    def showing(self, well: float) -> "Window":
        """This window, moved as little as will bring that well into sight."""
        reach = max(self.wells / 2 - 1.5, 0)
        return Window(min(max(self.centre, well - reach), well + reach), self.wells)

    def place(self, symbols: int) -> Text:
        """Where it lies in a code of so many symbols. Nothing, if it holds them all."""
        low, high = self.centre - self.wells / 2, self.centre + self.wells / 2
        if low <= 1 and high >= symbols:
            return Text()
        first, last = (cell_of(end, (0.5, symbols + 0.5), _BAR_CELLS) for end in (low, high))
        start, stop = max(math.ceil(low), 1), min(math.floor(high), symbols)
        wells = f"{start:,}–{stop:,}" if start < stop else f"{start:,}" if start == stop else "none"
        return Text.assemble(
            (look.BAR_LEFT + look.BAR_GAP * first, look.FAINT),
            (look.BAR_CHOSEN * (last + 1 - first), look.SOLITON),
            (look.BAR_GAP * (_BAR_CELLS - 1 - last) + look.BAR_RIGHT, look.FAINT),
            f" {wells} of {symbols:,} ",
            hint("0", "fits all"),
        )

    def within(self, soliton: Summary, symbols: int) -> "Window":
        """Kept to a few wells beyond the launch, and the end of a code of so many symbols."""
        first, last = 1 - soliton.M - _MARGIN, symbols + soliton.K + 1 + _MARGIN
        wells = min(max(self.wells, _NARROWEST), last - first)
        return Window(min(max(self.centre, first + wells / 2), last - wells / 2), wells)


def fitted(soliton: Summary, width: int, log: bool, stepping: bool, m: int, entire: bool) -> Window:
    """A code of m symbols with its tails: `entire`, or as much as can be told apart in `width` cells.

    A log plot runs from the launch, and stepping needs the wells in which the last orbits collapse.
    """
    first = 0.5 - soliton.M if log else -1.5
    last = m + (soliton.K + 1.5 if log or stepping else 2.5)
    wells = last - first
    if m * _CELLS_A_WELL > width and not entire:
        wells = min(wells, max(width // (2 * _CELLS_A_WELL), 4))
    return Window(first + wells / 2, wells)


class WindowView(View):
    """A view of a profile, whose order has a `window`. `chosen` is None until the user zooms or pans."""

    WINDOW_KEYS = (
        Binding("plus,equals_sign", "zoom(0.5)", "zoom", key_display="+-", tooltip="zoom in"),
        Binding("minus", "zoom(2)", tooltip="zoom out"),
        Binding(
            "less_than_sign,comma", "pan(-1)", "pan", key_display="<>", tooltip="pan left, from any pane"
        ),
        Binding("greater_than_sign,full_stop", "pan(1)", tooltip="pan right, from any pane"),
        Binding(
            "vertical_line",
            "cursor",
            key_display="|",
            tooltip="show or hide a cursor that reads x and ψ; the keys that pan move it",
        ),
    )
    FIT_KEY = Binding(
        "0", "fit", "fit", tooltip="fit the whole code; again: the part of a long one that is legible"
    )
    chosen: Window | None = None
    entire = False
    """Whether even a long code is shown whole."""
    cursor: float | None = None
    _reading = ""
    answered: Any = None
    """The order of the profile that is shown."""
    _shown: tuple[Profile, Window, Drawing] | None = None

    def reader(self, x: float) -> Job[str]:
        """The job that reads ψ at x, on the profile that was ordered."""
        raise NotImplementedError

    def widest(self) -> float:
        return math.inf

    def display_profile(self, profile: Profile, plain: Drawing | None = None) -> None:
        """Take the answer to the order, and its drawing with no cursor if there is one already."""
        self.answered = self.order
        drawing = partial(soliton_plot, profile, cursor=self.cursor)
        self._shown = profile, self.order.window, plain if plain and self.cursor is None else drawing
        self._reading = self._reading.partition("  ")[0]
        if self.cursor is not None:
            self._point(self.cursor)

    def draw_profile(self, *notes: Text) -> None:
        """Draw it under the cursor's reading and the notes that are not empty."""
        assert self._shown
        caption = Text("  ").join(filter(None, (Text(self._reading, look.STRONG), *notes)))
        self.plot.draw(caption, self._shown[2])

    def action_zoom(self, factor: float, about: float | None = None) -> None:
        """The x of `about`, or else the cursor or the middle, stays where it is."""
        if self.order:
            window, about = self.order.window, self.cursor if about is None else about
            wells = min(max(window.wells * factor, _NARROWEST), self.widest())
            fixed = window.centre
            if about is not None and self._shown:
                fixed = (
                    self._shown[1].centre + (about - sum(self._shown[0].window) / 2) / self._shown[0].pitch
                )
            self._move(Window(fixed + (window.centre - fixed) * wells / window.wells, wells))

    def action_pan(self, step: int) -> None:
        """Move the cursor by a column. Without one, or at the edge, move the window."""
        if self.cursor is not None and self._shown:
            (low, high), column = self._shown[0].window, self._column()
            if low <= (x := self.cursor + step * column) <= high:
                self._point(x)
                return
        if self.order:
            window = self.order.window
            self._move(Window(window.centre + step * window.wells / 4, window.wells))

    def action_fit(self) -> None:
        self.entire = bool(self.chosen) or not self.entire
        self._move(None)

    def action_cursor(self) -> None:
        if self._shown:
            self._point(sum(self._shown[0].window) / 2 if self.cursor is None else None)

    def on_click(self, event: events.Click) -> None:
        """A click beside the axes takes the cursor away."""
        point = self.plot.point_at(event)
        self._point(point[0] if point else None)

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if event.button and (point := self.plot.point_at(event)):
            self._point(point[0])

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self._wheel(event, _WHEEL)

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self._wheel(event, 1 / _WHEEL)

    def _wheel(self, event: events.MouseEvent, factor: float) -> None:
        event.stop()
        point = self.plot.point_at(event)
        self.action_zoom(factor, point[0] if point else None)

    def _move(self, window: Window | None) -> None:
        self.chosen = window
        self.show(self.state)

    def _column(self) -> float:
        assert self._shown
        return (
            self._shown[1].wells * self._shown[0].pitch / (self.plot.frame.columns if self.plot.frame else 80)
        )

    def _point(self, x: float | None) -> None:
        """Put the cursor in the window, on a short decimal, so that ψ is read at the very x that is shown."""
        if not (self._shown and self.order) or self.failure:
            return
        profile, window, _ = self._shown
        if x is None:
            self.cursor, self._reading = None, ""
            self._shown = profile, window, partial(soliton_plot, profile)
            self.paint()
            return
        (low, high), column = profile.window, self._column()
        places = math.ceil(-math.log10(column / 4))
        self.cursor = at = round(min(max(x, low + column / 2), high - column / 2), places) + 0.0

        def receive(text: str) -> None:
            if self.cursor == at and self._shown and self._shown[0] is profile:
                self._reading = f"x = {at:{f'.{places}f' if 0 <= places <= 6 else '.10g'}}  {text}"
                self._shown = profile, window, partial(soliton_plot, profile, cursor=at)

        if self.answered == self.order:
            self.ask_aside(self.reader(at), receive)
