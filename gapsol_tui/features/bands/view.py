"""The (ω, A) plane, with a cursor that chooses the equation."""

import math
from dataclasses import replace
from decimal import Decimal
from functools import partial

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding

from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import State
from gapsol_tui.explorer.view import View
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.features.bands.job import survey, verdict
from gapsol_tui.features.bands.plot import FRAME_ROWS, MARGIN, Axis, Plane, legend, plane_plot
from gapsol_tui.plots import look
from gapsol_tui.text import naming
from gapsol_tui.text.arguments import equation_arguments
from gapsol_tui.toolkit.plot import Plot
from solver.errors import BandError
from solver.linear import find_gap, locate
from solver.model import MAX_DEPTH, Equation, number

_STEPS = tuple(map(Decimal, ["0.01", "0.02", "0.05", "0.1", "0.2", "0.5", "1", "2", "5", "10", "20", "50"]))
_WIDEST = Decimal(10)
"""The most ω in a column."""
_OMEGA_REACH = 3 * MAX_DEPTH
_CURSOR_CHANNEL = "Bands cursor"


class BandsView(View):
    TITLE = "Bands"
    HELP = (
        "The (ω, A) plane. Bands are solid and gaps are blank. ▒ marks where a quick test finds the solitons "
        "coded, with the gap's number n: its alphabet is −n…n. Dots are not tried yet, or above gap 8. The "
        "regions come coarse first, then finer, and are kept on disk. o is the present equation and + the "
        "cursor. Enter adopts the cursor, and brings any symbol outside the new alphabet to its nearest end."
    )
    KEYS = (
        Binding("left,h", "move(-1, 0)", "cursor", key_display="←↑↓→", tooltip="move the cursor left"),
        Binding("right,l", "move(1, 0)", tooltip="move the cursor right"),
        Binding("up,k", "move(0, 1)", tooltip="move the cursor up"),
        Binding("down,j", "move(0, -1)", tooltip="move the cursor down"),
        Binding("H,shift+left", "move(-5, 0)", key_display="HJKL", tooltip="move five cells left"),
        Binding("L,shift+right", "move(5, 0)", tooltip="move five cells right"),
        Binding("K,shift+up", "move(0, 5)", tooltip="move five cells up"),
        Binding("J,shift+down", "move(0, -5)", tooltip="move five cells down"),
        Binding("enter", "adopt", "adopt", key_display="enter", tooltip="solve at the cursor's ω and A"),
        Binding("plus,equals_sign", "zoom(-1)", "zoom", key_display="+-", tooltip="zoom in"),
        Binding("minus", "zoom(1)", tooltip="zoom out"),
        Binding("0", "fit", "fit", tooltip="go back to the present equation"),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._plot = Plot()
        self._present = self._cursor = self.state.problem.equation
        self._plane: Plane | None = None
        self._mapped: tuple[Equation, Axis, Axis] | None = None
        self._mapping = False
        self._failure: Failure | None = None
        self._tested: Equation | None = None
        self._verdict = ""

    def compose(self) -> ComposeResult:
        yield self._plot

    def command(self) -> list[str] | None:
        arguments = ["bands", *equation_arguments(self._present)]
        if plane := self._plane:
            omega, A = plane.omega, plane.A
            depths = [depth for depth in map(A.value, range(A.cells)) if abs(depth) <= MAX_DEPTH]
            ranges = f"{omega.value(0)}:{omega.value(omega.cells - 1)}:{omega.cells}"
            arguments += ["--plane", f"{ranges},{depths[0]}:{depths[-1]}:{len(depths)}"]
        return arguments

    def show(self, state: State) -> None:
        equation = state.problem.equation
        if equation != self._present:
            if equation != self._cursor:
                self._plane = None
            self._present = self._cursor = equation
        columns, rows = self.size.width - MARGIN, self.size.height - 1 - FRAME_ROWS
        if columns < 3 or rows < 3:
            return
        plane = self._plane
        if not plane or (plane.omega.cells, plane.A.cells) != (columns, rows):
            plane = _fitted(self._cursor, columns, rows)
        self._map(plane.omega.holding(self._cursor.omega), plane.A.holding(self._cursor.A))
        self._test()
        self._paint()

    def leave(self) -> None:
        self.drop()
        self.session.link.cancel(_CURSOR_CHANNEL)
        self._mapped = self._tested = None

    def action_move(self, right: int, up: int) -> None:
        if plane := self._plane:
            omega = _stepped(self._cursor.omega.decimal, right, plane.omega.step, _OMEGA_REACH)
            self._cursor = self._cursor.at(
                omega, _stepped(self._cursor.A.decimal, up, plane.A.step, MAX_DEPTH)
            )
            self.show(self.state)

    def action_zoom(self, step: int) -> None:
        if (plane := self._plane) and 0 <= _STEPS.index(plane.omega.step) + step <= _STEPS.index(_WIDEST):
            self._map(_zoomed(plane.omega, self._cursor.omega, step), _zoomed(plane.A, self._cursor.A, step))
            self.show(self.state)

    def action_fit(self) -> None:
        self._cursor, self._plane = self._present, None
        self.show(self.state)

    def action_adopt(self) -> None:

        try:
            L = find_gap(self._cursor).index
        except BandError as error:
            self.notify(str(error), severity="warning")
            return
        problem = self.state.problem
        node = tuple(s if abs(number(s)) <= L else max(-L, min(number(s), L)) for s in problem.node)
        adopted = replace(problem, equation=self._cursor, node=node)
        if adopted.node != problem.node:
            old, new = naming.short_code(problem.code), naming.short_code(adopted.code)
            self.notify(f"Gap {L} has the symbols -{L} to {L}, so code {old} became {new}.")
        self.session.view(adopted)

    def _map(self, omega: Axis, A: Axis) -> None:
        order = self._cursor.at(0, 0), omega, A
        if order != self._mapped or not self._plane:
            self._mapped, self._plane, self._mapping, self._failure = order, Plane(omega, A), True, None
            self.ask(partial(survey, self._cursor, omega, A), self._receive, self._finish)

    def _receive(self, plane: Plane) -> None:
        self._plane = plane
        self._paint()

    def _finish(self, failure: Failure | None) -> None:
        self._mapping, self._failure = False, failure
        self._paint()

    def _test(self) -> None:
        """Say at once where the cursor is, and ask the worker whether it is coded there."""

        if self._cursor == self._tested:
            return
        self._tested = self._cursor
        self.session.link.cancel(_CURSOR_CHANNEL)
        try:
            place = locate(self._cursor)
        except BandError:
            place = "above the last gap that is solved"
        if isinstance(place, str):
            self._verdict = place
            return
        gap = f"gap {place.index}"
        self._verdict = f"{gap}, {look.MORE}"
        self.session.link.submit(
            _CURSOR_CHANNEL,
            partial(verdict, self._cursor),
            lambda coded: self._tell(f"{gap}, {'coded' if coded else 'not coded'}"),
            lambda failure: self._tell(f"{gap}, {failure.message}") if failure else None,
        )

    def _tell(self, words: str) -> None:
        self._verdict = words
        self._paint()

    def _paint(self) -> None:
        if self._failure:
            self._plot.say(Text(f"{look.WRONG} {self._failure.message}", look.BAD))
        elif plane := self._plane:
            cursor, present = ((point.omega, point.A) for point in (self._cursor, self._present))
            caption = Text.assemble((f"ω = {cursor[0]}, A = {cursor[1]}", look.STRONG), f"  {self._verdict}")
            if self.state.problem.depth:
                mu, V0 = naming.depth_form(self._cursor)
                also = Text(f"  μ = {mu}, V₀ = {V0}", look.FAINT)
                caption += also if len(caption) + len(also) <= self.size.width else Text()
            room = self.size.width - len(caption)
            aside = Text(f"mapping{look.MORE}", look.WARNING) if self._mapping else legend(room - 2)
            if len(aside) < room:
                caption += Text(" " * (room - len(aside))) + aside
            self._plot.draw(caption, lambda *_: plane_plot(plane, cursor, present))


def _fitted(point: Equation, columns: int, rows: int) -> Plane:
    """The finest plane that holds the point, A = 0 and the first gaps."""
    depth, sign = max(1.2 * abs(point.A), 12), 1 if point.A > 0 else -1
    low, high = -0.3 * depth, min(max(point.omega + 2, 0.8 * depth), _OMEGA_REACH)
    low = max(min(low, point.omega - 2), -_OMEGA_REACH)
    across = next((s for s in _STEPS if columns * float(s) >= high - low), _STEPS[-1])
    across = min(across, _WIDEST)
    down = next((s for s in _STEPS if (rows - 1) * float(s) >= depth), _STEPS[-1])
    first = round((low + high) / 2 / float(across) - columns / 2)
    return Plane(Axis(first, columns, across), Axis(0 if sign > 0 else 1 - rows, rows, down))


def _zoomed(axis: Axis, value: float, places: int) -> Axis:
    """Other cells, with `value` where it was on the screen."""
    step = _STEPS[max(0, min(_STEPS.index(axis.step) + places, len(_STEPS) - 1))]
    return Axis(round(value / float(step)) - axis.cell(value), axis.cells, step)


def _stepped(value: Decimal, cells: int, step: Decimal, reach: int) -> Decimal:
    """`value` moved on to a multiple of `step`, so that the cursor's numbers are round."""
    if not cells:
        return value
    start = math.floor(value / step) if cells > 0 else math.ceil(value / step)
    return max(Decimal(-reach), min((start + cells) * step, Decimal(reach)))
