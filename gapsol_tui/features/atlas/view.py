"""The fates of the present equation's codes, as a table beside their diagram or a code's map."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from rich.text import Text
from textual import events
from textual.binding import Binding

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import FIRST_VIEW, State
from gapsol_tui.explorer.view import View, complaint
from gapsol_tui.features.atlas.job import chart
from gapsol_tui.features.atlas.options import AtlasOptions
from gapsol_tui.features.atlas.plot import code_map, diagram, diagram_legend
from gapsol_tui.features.atlas.table import lattice_words, table_lines
from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import fraction
from gapsol_tui.plots.chart import frame_of, framed
from gapsol_tui.text import naming
from gapsol_tui.text.arguments import equation_arguments
from gapsol_tui.toolkit.rows import cut, lines, visible
from solver import linear
from solver.analyses.atlas import Charting, Fate, Stop
from solver.errors import GapsolError, InputError
from solver.model import Equation, Progress

_TABLE_SHARE = 0.35


class AtlasView(View):
    USES = ()
    TITLE = "Atlas"
    HINT = "Where each code's branch ends, and with which partner. ‹enter› opens the soliton at the cursor."
    HELP = (
        "One code of each class, followed from the present ω towards the band that it grows from. It ends in "
        "a fold F, a pitchfork P, or the gap's edge. The partner's first symbol is `shift` cells right of "
        "the code's. With a parameter's range, the plot is the chosen code's map: where it exists and is "
        "stable, and the curve of its end. A click chooses a row or a point, and a second click opens it."
    )
    KEYS = (
        Binding("up,k", "move(-1)", "choose", key_display="↑↓", tooltip="choose the row above"),
        Binding("down,j", "move(1)", tooltip="choose the row below"),
        Binding("left,h", "slide(-1)", "cursor", key_display="←→", tooltip="move the cursor to a lower ω"),
        Binding("right,l", "slide(1)", tooltip="move the cursor to a higher ω"),
        Binding("enter", "open", "open", tooltip="open the soliton at the cursor"),
    )
    SHARED_KEYS = (
        Binding(
            "s", "toggle_option('stability')", "stability", tooltip="find where each is stable, or do not"
        ),
        Binding(
            "plus,equals_sign", "lengthen(1)", "length", key_display="+-", tooltip="take longer codes too"
        ),
        Binding("minus", "lengthen(-1)", tooltip="leave out the longest codes"),
    )
    options: AtlasOptions = AtlasOptions()
    TYPED = ("max_length", "stability", "along")

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._fates: list[Fate] = []
        self._row, self._rows = 0, range(0)
        self._omega: float | None = None
        """Where the cursor was put. Until then it is at the start."""
        self._opened: Equation | None = None
        """The equation that a soliton was opened at, which keeps this atlas."""

    def wanted(self, state: State) -> tuple[Equation, Charting]:
        equation = state.problem.equation
        if self.order and equation == self._opened:
            equation = self.order[0]
        try:
            axis = self.options.axis(equation)
        except InputError:
            axis = None
        return equation, Charting((), self.options.max_length, self.options.stability, axis)

    def check(self, **changes: Any) -> None:
        replace(self.options, **changes).axis(self.state.problem.equation)

    def subject(self) -> list[str] | None:
        if not self.order:
            return None
        equation, charting = self.order
        if not charting.axis:
            return ["atlas", *equation_arguments(equation)]
        name, values = charting.axis
        sets = ",".join(
            f"{key}={values if key == name else repr(value)}" for key, value in equation.parameters
        )
        changed = {"A": str(values)} if name == "A" else {"parameters": sets}
        try:
            gap = linear.find_gap(equation).index
        except GapsolError:
            return None
        return ["atlas", *equation_arguments(equation, **changed)[2:], "--gap", str(gap)]

    def start(self, order: tuple[Equation, Charting]) -> None:
        self._fates, self._row, self._omega = [], 0, None
        self.ask(partial(chart, *order), self._receive)

    def _receive(self, fate: Fate) -> None:
        self._fates.append(fate)
        self.progress = Progress(f"following the branches, {len(self._fates):,} done")

    def _stops(self, fate: Fate) -> list[Stop]:
        """Those that a code names, by rising ω."""
        return sorted((stop for stop in fate.points if stop.named), key=lambda stop: stop.omega)

    def _cursor(self) -> Stop | None:
        fate = self._fates[self._row]
        omega = fate.equation.omega if self._omega is None else self._omega
        return min(self._stops(fate), key=lambda stop: abs(stop.omega - omega), default=None)

    def action_move(self, rows: int) -> None:
        self._row = max(min(self._row + rows, len(self._fates) - 1), 0)
        self.paint()

    def action_slide(self, step: int) -> None:
        if self._fates and (cursor := self._cursor()):
            stops = self._stops(self._fates[self._row])
            self._omega = stops[max(min(stops.index(cursor) + step, len(stops) - 1), 0)].omega
            self.paint()

    def action_lengthen(self, step: int) -> None:
        self.choose(max_length=max(min(self.options.max_length + step, 40), 1))

    def action_open(self) -> None:
        if self._fates:
            fate, cursor = self._fates[self._row], self._cursor()
            moved = cursor and cursor.omega != fate.equation.omega
            self._opened = (
                fate.equation.at(omega=f"{cursor.omega:.12g}") if cursor and moved else fate.equation
            )
            self.session.view(
                replace(self.state.problem, equation=self._opened, node=fate.code), front=FIRST_VIEW
            )
            self.session.focus.home()

    def on_click(self, event: events.Click) -> None:
        if not (self._fates and (cell := self.plot.cell_at(event))):
            return
        before, frame, clicked = (self._row, self._cursor()), self.plot.frame, self.plot.point_at(event)
        if 0 < cell[1] <= len(self._rows):
            self._row = self._rows[cell[1] - 1]
        elif frame and clicked:

            def on_screen(x: float, y: float) -> tuple[float, float]:
                """A cell is twice as high as it is wide."""
                return fraction(x, frame.xlim) * frame.columns, 2 * fraction(y, frame.ylim) * frame.rows

            axis, code = self.order[1].axis, self._fates[self._row].code
            places = [
                (
                    math.dist(
                        on_screen(stop.omega, fate.equation.values[axis[0]] if axis else stop.norm),
                        on_screen(*clicked),
                    ),
                    k,
                    stop.omega,
                )
                for k, fate in enumerate(self._fates)
                if not axis or fate.code == code
                for stop in self._stops(fate)
            ]
            _, self._row, self._omega = min(places, default=(0, self._row, self._omega))
        else:
            return
        if (self._row, self._cursor()) == before:
            self.action_open()
        else:
            self.paint()

    def on_mouse_scroll_up(self, _: events.MouseScrollUp) -> None:
        self.action_move(-1)

    def on_mouse_scroll_down(self, _: events.MouseScrollDown) -> None:
        self.action_move(1)

    def paint(self) -> None:
        status = wording.busy(self.progress) if self.progress else self.failure and complaint(self.failure)
        if not self._fates:
            self.plot.say(status or Text("No code exists here."))
            return
        caption = Text(f"Fates at {lattice_words(*self.order)}", look.STRONG)
        self.plot.draw(caption, partial(self._drawing, status or None))

    def _drawing(self, status: Text | None, width: int, height: int) -> Text:
        if not self._fates:
            return Text()
        fates, charting, chosen, cursor = self._fates, self.order[1], self._fates[self._row], self._cursor()
        self._rows = visible(len(fates), self._row, max(int(height * _TABLE_SHARE), 1), self._rows.start)
        head, *texts = table_lines(fates[self._rows.start : self._rows.stop], charting, 10)
        table = [Text(f"  {head}", look.FAINT)] + [
            Text(f"{look.POINTER} {text}", look.STRONG) if k == self._row else Text(f"  {text}")
            for k, text in zip(self._rows, texts, strict=True)
        ]
        place = Text(chosen.note or "", look.WARNING)
        if cursor:
            verdict = f"  {cursor.verdict}" if cursor.verdict else ""
            numbers = f"ω ≈ {cursor.omega:.6g}, norm ≈ {cursor.norm:.6g}"
            here = f"+ {naming.short_code(chosen.code)} at {numbers}{verdict}  "
            place = Text(here) + place
        size = width, height - len(table) - 2
        if charting.axis:
            own = [fate for fate in fates if fate.code == chosen.code]
            picture = code_map(own, charting.axis[0], cursor and (chosen, cursor), *size)
        else:
            picture = diagram(fates, chosen, cursor, *size)
        rows = [
            *(cut(row, width) for row in (*table, place)),
            picture,
            cut(status or diagram_legend(fates), width),
        ]
        frame = frame_of(picture)
        return framed(lines(rows), frame and replace(frame, top=frame.top + len(table) + 1))
