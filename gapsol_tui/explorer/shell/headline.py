"""The row under the tabs: the equation, its values, and a gauge of ω in its gap. All take the mouse."""

import math
from dataclasses import replace
from typing import NamedTuple

from rich.text import Text
from textual import events
from textual.strip import Strip

from gapsol_tui.explorer import fields, gaps, nudging
from gapsol_tui.explorer.pane import Pane
from gapsol_tui.explorer.panes.parameters import ParameterPane
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import Problem, State
from gapsol_tui.plots import look
from gapsol_tui.plots.chart import cell_of
from gapsol_tui.text import naming
from gapsol_tui.toolkit.display import prose
from gapsol_tui.toolkit.rows import cut, strips
from solver import linear

_VALUE_CELLS = 10
"""The least, so that a value stays under the pointer as its neighbour changes."""
_FORMULA_CELLS = 20
_GAUGE, _EQUATION, _PARAMETER = "gauge", "equation", "parameter "


class _Part(NamedTuple):
    text: Text
    name: str = ""
    """That of the field which it shows, `_GAUGE`, `_EQUATION`, or `_PARAMETER` and a name."""


class Headline(Pane):
    def __init__(self, session: Session, panel: ParameterPane) -> None:
        super().__init__(session)
        self._panel, self._dragging = panel, False
        self._shown: tuple[Problem, bool, linear.Gap | None] | None = None
        self._started = False
        """The gauge needs NumPy, which the first frame must not wait for."""

    def show(self, state: State) -> None:
        self._started |= bool(state.result or state.failure or state.found)
        if (shown := (replace(state.problem, node=()), state.problem.depth, self._gap())) != self._shown:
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
        name = "" if self._dragging else self._name_at(event.x)
        if name in fields.LABELS:
            self._panel.action_edit(name)
        elif name.startswith((_EQUATION, _PARAMETER)):
            self._panel.action_equation()

    def on_mouse_scroll_up(self, event: events.MouseEvent) -> None:
        self._turn(event.x, 1)

    def on_mouse_scroll_down(self, event: events.MouseEvent) -> None:
        self._turn(event.x, -1)

    def _turn(self, x: int, step: int) -> None:
        name = self._name_at(x)
        if name := "omega" if name == _GAUGE else fields.NUDGED.get(name, name.partition(_PARAMETER)[2]):
            nudging.nudge(self.session, name, step)

    def _slide(self, x: int) -> None:
        problem, cells = self.state.problem, self._cells
        cell = x - (self.size.width - self._margin - cells)
        if gap := self._gap():
            omega = gaps.across(gap, problem.equation, min(max(cell, 0), cells - 1), cells)
            if (equation := problem.equation.at(omega)) != problem.equation:
                self.session.glide(replace(problem, equation=equation), "omega")

    def _name_at(self, x: int) -> str:
        for part in self._parts():
            if 0 <= x < len(part.text):
                return part.name
            x -= len(part.text)
        return ""

    def _gap(self) -> "linear.Gap | None":
        gap = gaps.known_gap(self.state.problem.equation) if self._started else None
        return gap if gap and gap.upper < math.inf else None

    @property
    def _cells(self) -> int:
        share = 2 if self.state.problem.equation.is_cosine_sum else 6
        return min(max((self.size.width - 56) // share, 8), 60)

    @property
    def _margin(self) -> int:
        """The cells to the right of the gauge's track."""
        return 2 + len(self._edges()[1])

    def _edges(self) -> tuple[str, str]:
        problem, gap = self.state.problem, self._gap()
        if not gap or self.size.width < (150 if problem.equation.W else 110):
            return "", ""
        offset = problem.equation.A if problem.depth else 0
        if gap.lower == -math.inf:
            return "-∞ ", f" {round(gap.upper - offset, 9) + 0:.3g}"
        digits = 3 + max(math.floor(math.log10(max(abs(gap.upper - offset) / gap.width, 1))), 0)
        return f"{gap.lower - offset:#.{digits}g} ", f" {gap.upper - offset:#.{digits}g}"

    def _gauge(self) -> list[_Part]:
        if not (gap := self._gap()):
            return []
        (left, right), cells = self._edges(), self._cells
        place = cell_of(gaps.share_of(gap, self.state.problem.equation), (0, 1), cells)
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
        """Where room is short, the formulas are cut first, then the gauge goes, and last the equation."""
        problem = self.state.problem
        equation, texts, hidden = problem.equation, fields.written(problem), fields.hidden(problem)
        shown = {name: texts[name] for name in fields.FORMS[problem.depth] if name not in hidden}
        values = [_value(fields.LABELS[name], text, name) for name, text in shown.items()]
        values += [_value(name, str(value), _PARAMETER + name) for name, value in equation.parameters]
        if (equation.W or equation.first_cell != 1) and self.size.width >= 100:
            values.append(_value("cell", texts["first_cell"], "first_cell"))
        law = prose(Text(f" {naming.symbolic(equation, problem.depth)}", look.STRONG))
        room, gauge = self.size.width - sum(len(part.text) for part in values) - 3, self._gauge()
        formulas = prose(Text(naming.definitions(equation)))
        spare = room - len(law) - sum(len(part.text) for part in gauge)
        if spare < min(len(formulas), _FORMULA_CELLS):
            gauge, spare = [], room - len(law)
        formulas = cut(formulas, max(spare - 2, 0))
        filled = _Part(formulas + " " * (spare - len(formulas)), _EQUATION if formulas else "")
        return [_Part(cut(law, max(room, 0)) + "   ", _EQUATION), *values, filled, *gauge]


def _value(label: str, value: str, name: str) -> _Part:
    text = prose(Text.assemble(f"{label} = ", (value, look.ACCENT), "  "))
    return _Part(text + " " * (_VALUE_CELLS - len(text)), name)
