"""The row under the tabs: the equation, its values, and a gauge of ω in its gap. All take the mouse."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from rich.text import Text
from textual import events
from textual.strip import Strip

from gapsol_tui.explorer import nudging
from gapsol_tui.explorer.pane import Pane
from gapsol_tui.explorer.panes import fields
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import Problem, State
from gapsol_tui.plots import look
from gapsol_tui.plots.chart import cell_of
from gapsol_tui.text import naming
from gapsol_tui.toolkit.display import prose
from gapsol_tui.toolkit.rows import cut, strips
from solver import linear
from solver.errors import InputError

_VALUE_CELLS = 10
"""The least, so that a value stays under the pointer as its neighbour changes."""
_GAUGE = "gauge"


class _Part(NamedTuple):
    text: Text
    name: str = ""
    """That of the field which it shows, or `_GAUGE`."""


class Headline(Pane):
    def __init__(self, session: Session, edit: Callable[[str], object]) -> None:
        super().__init__(session)
        self._edit, self._dragging = edit, False
        self._shown: tuple[Problem, bool, bool] | None = None
        self._started = False
        """The gauge needs NumPy, which the first frame must not wait for."""

    def show(self, state: State) -> None:
        self._started |= bool(state.result or state.failure or state.found)
        if (shown := (replace(state.problem, node=()), state.problem.depth, self._started)) != self._shown:
            self._shown = shown
            self.refresh()

    def render_line(self, y: int) -> Strip:
        return strips(Text().join(part.text for part in self._parts()), self)[0]

    def on_mouse_down(self, event: events.MouseDown) -> None:
        self._dragging = self._name_at(event.x) == _GAUGE
        if self._dragging:
            self._slide(event.x)

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if event.button and self._dragging:
            self._slide(event.x)

    def on_click(self, event: events.Click) -> None:
        if not self._dragging and (name := self._name_at(event.x)) in fields.LABELS:
            self._edit(name)

    def on_mouse_scroll_up(self, event: events.MouseEvent) -> None:
        self._turn(event.x, 1)

    def on_mouse_scroll_down(self, event: events.MouseEvent) -> None:
        self._turn(event.x, -1)

    def _turn(self, x: int, step: int) -> None:
        name = self._name_at(x)
        if name := "omega" if name == _GAUGE else fields.NUDGED.get(name, ""):
            nudging.nudge(self.session, name, step)

    def _slide(self, x: int) -> None:
        problem, cells = self.state.problem, self._cells
        cell = x - (self.size.width - self._margin - cells)
        if gap := self._gap():
            omega = nudging.across(gap, min(max(cell, 0), cells - 1), cells)
            if (equation := problem.equation.at(omega)) != problem.equation:
                self.session.glide(replace(problem, equation=equation))

    def _name_at(self, x: int) -> str:
        for part in self._parts():
            if 0 <= x < len(part.text):
                return part.name
            x -= len(part.text)
        return ""

    def _gap(self) -> "linear.Gap | None":
        if not self._started:
            return None
        try:
            return linear.find_gap(self.state.problem.equation)
        except InputError:
            return None

    @property
    def _cells(self) -> int:
        return min(max((self.size.width - 56) // 2, 8), 60)

    @property
    def _margin(self) -> int:
        """The cells to the right of the gauge's track."""
        return 2 + len(self._edges()[1])

    def _edges(self) -> tuple[str, str]:
        problem, gap = self.state.problem, self._gap()
        if not gap or self.size.width < 110:
            return "", ""
        offset = problem.equation.A if problem.depth else 0
        digits = 3 + max(math.floor(math.log10(max(abs(gap.upper - offset) / gap.width, 1))), 0)
        return f"{gap.lower - offset:#.{digits}g} ", f" {gap.upper - offset:#.{digits}g}"

    def _gauge(self) -> list[_Part]:
        if not (gap := self._gap()):
            return []
        (left, right), cells = self._edges(), self._cells
        place = cell_of(self.state.problem.equation.omega, (gap.lower, gap.upper), cells)
        track = Text.assemble(
            (look.BAR_LEFT + look.BAR_GAP * place, look.FAINT),
            (look.SELECTOR[True], look.ACCENT),
            (look.BAR_GAP * (cells - 1 - place) + look.BAR_RIGHT, look.FAINT),
        )
        return [
            _Part(Text.assemble(f"gap {gap.index} ", (f" {left}" if left else "", look.FAINT)), "omega"),
            _Part(track, _GAUGE),
            _Part(Text(f"{right} ", look.FAINT)),
        ]

    def _parts(self) -> list[_Part]:
        """Where room is short the gauge goes first, and then the end of the equation."""
        problem, width = self.state.problem, self.size.width
        texts, values = fields.written(problem), []
        for name in fields.FORMS[problem.depth]:
            text = prose(Text.assemble(f"{fields.LABELS[name]} = ", (texts[name], look.ACCENT), "  "))
            values.append(_Part(text + " " * (_VALUE_CELLS - len(text)), name))
        equation = prose(Text(f" {naming.symbolic(problem.equation, problem.depth)}", look.STRONG))
        room = width - sum(len(part.text) for part in values) - 3
        gauge = self._gauge()
        if (spare := room - len(equation) - sum(len(part.text) for part in gauge)) < 0:
            gauge = []
        return [
            _Part(cut(equation, max(room, 0)) + "   ", "omega"),
            *values,
            _Part(Text(" " * spare)),
            *gauge,
        ]
