"""The (ω, A) plane, with a cursor that chooses the equation."""

import math
from dataclasses import replace
from decimal import Decimal
from functools import partial

from rich.text import Text
from textual import events
from textual.binding import Binding

from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import State
from gapsol_tui.explorer.view import STOPPED, View, complaint
from gapsol_tui.features.bands.job import survey, verdict
from gapsol_tui.features.bands.options import BandsOptions
from gapsol_tui.features.bands.plot import FRAME_ROWS, MARGIN, Axis, Plane, plane_plot
from gapsol_tui.plots import look
from gapsol_tui.text import naming
from gapsol_tui.text.arguments import equation_arguments
from gapsol_tui.toolkit.rows import colours, cut
from solver import linear
from solver.errors import BandError
from solver.model import MAX_DEPTH, Equation, number

_STEPS = tuple(map(Decimal, ["0.01", "0.02", "0.05", "0.1", "0.2", "0.5", "1", "2", "5", "10", "20", "50"]))
_WIDEST = Decimal(10)
"""The most ω in a column."""
_OMEGA_REACH = 3 * MAX_DEPTH


class BandsView(View):
    USES = ()
    TITLE = "Bands"
    HINT = "Where solitons live: the gaps between the bands. Move the cursor, and ‹enter› goes there."
    HELP = (
        "The (ω, A) plane. Bands are blue and gaps are blank. A gap is filled where a quick test finds the "
        "solitons coded, and has its number n: its alphabet is −n…n. Dots are not tried yet, or above gap 8. "
        "The regions come coarse first, then finer, and are kept on disk. o is the present equation and + "
        "the cursor. ‹enter› adopts the cursor, and brings a symbol outside the new alphabet to its nearest "
        "end. A click moves the cursor, a second click adopts it, and the wheel zooms."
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
        self._present = self._cursor = self.state.problem.equation
        self._axes: tuple[Axis, Axis] | None = None
        self._plane: Plane | None = None
        self._tested: Equation | None = None
        self._verdict = ""

    def subject(self) -> list[str]:
        plane = None
        if self._axes:
            omega, A = self._axes
            depths = [depth for depth in map(A.value, range(A.cells)) if abs(depth) <= MAX_DEPTH]
            omegas = f"{omega.value(0)}:{omega.value(omega.cells - 1)}:{omega.cells}"
            plane = f"{omegas},{depths[0]}:{depths[-1]}:{len(depths)}"
        return ["bands", *equation_arguments(self._present), *BandsOptions(plane).arguments()]

    def wanted(self, state: State) -> tuple[Equation, Axis, Axis] | None:
        """The cursor follows a new equation, and the axes follow the cursor."""
        if (equation := state.problem.equation) != self._present:
            if equation != self._cursor:
                self._axes = None
            self._present = self._cursor = equation
        columns, rows = self.size.width - MARGIN, self.size.height - 1 - FRAME_ROWS
        if columns >= 3 and rows >= 3:
            if not self._axes or [axis.cells for axis in self._axes] != [columns, rows]:
                self._axes = _fitted(self._cursor, columns, rows)
            self._axes = self._axes[0].holding(self._cursor.omega), self._axes[1].holding(self._cursor.A)
        return (self._cursor.at(0, 0), *self._axes) if self._axes else None

    def start(self, order: tuple[Equation, Axis, Axis]) -> None:
        _, omega, A = order
        self._plane, self._tested = Plane(omega, A), None
        self.ask(partial(survey, self._cursor, omega, A), self._receive)

    def action_move(self, right: int, up: int) -> None:
        if self._axes:
            omega = _stepped(self._cursor.omega.decimal, right, self._axes[0].step, _OMEGA_REACH)
            A = _stepped(self._cursor.A.decimal, up, self._axes[1].step, MAX_DEPTH)
            self._cursor = self._cursor.at(omega, A)
            self.show(self.state)

    def action_zoom(self, step: int) -> None:
        if self._axes and 0 <= _STEPS.index(self._axes[0].step) + step <= _STEPS.index(_WIDEST):
            omega, A = self._axes
            self._axes = _zoomed(omega, self._cursor.omega, step), _zoomed(A, self._cursor.A, step)
            self.show(self.state)

    def action_fit(self) -> None:
        self._cursor, self._axes = self._present, None
        self.show(self.state)

    def action_adopt(self) -> None:
        try:
            L = linear.find_gap(self._cursor).index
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

    def on_click(self, event: events.Click) -> None:
        if not (self._axes and (cell := self.plot.cell_at(event))):
            return
        omega, A = self._axes
        column, row = cell[0] - MARGIN, A.cells - 1 - cell[1]
        if not (0 <= column < omega.cells and 0 <= row < A.cells):
            return
        if event.chain > 1 or (column, row) == (omega.cell(self._cursor.omega), A.cell(self._cursor.A)):
            self.action_adopt()
        else:
            point = _within(omega.value(column), _OMEGA_REACH), _within(A.value(row), MAX_DEPTH)
            self._cursor = self._cursor.at(*point)
            self.show(self.state)

    def on_mouse_scroll_up(self, _: events.MouseScrollUp) -> None:
        self.action_zoom(-1)

    def on_mouse_scroll_down(self, _: events.MouseScrollDown) -> None:
        self.action_zoom(1)

    def _receive(self, plane: Plane) -> None:
        self._plane = plane

    def _test(self, point: Equation) -> None:
        """Say at once where the cursor is, and ask the worker whether it is coded there."""
        self._tested = point
        try:
            place = linear.locate(point)
        except BandError:
            place = "above the last gap that is solved"
        if isinstance(place, str):
            self._verdict = place
            return

        def tell(words: str) -> None:
            if point == self._cursor:
                self._verdict = f"gap {place.index}, {words}"

        tell(look.MORE)
        self.ask_aside(
            partial(verdict, point),
            lambda coded: tell("coded" if coded else "not coded"),
            lambda failure: tell(failure.message) if failure else None,
        )

    def paint(self) -> None:
        if self.failure and self.failure is not STOPPED:
            self.plot.say(complaint(self.failure))
        elif plane := self._plane:
            if self._cursor != self._tested:
                self._test(self._cursor)
            cursor, present = ((point.omega, point.A) for point in (self._cursor, self._present))
            self.plot.draw(self._caption(), lambda *_: plane_plot(plane, cursor, present, colours(self)))

    def _caption(self) -> Text:
        point, width = self._cursor, self.size.width
        caption = Text.assemble((f"ω = {point.omega}, A = {point.A}", look.STRONG), f"  {self._verdict}")
        if self.state.problem.depth:
            mu, V0 = naming.depth_form(point)
            also = Text(f"  μ = {mu}, V₀ = {V0}", look.FAINT)
            caption += also if len(caption) + len(also) <= width else Text()
        room = width - len(caption)
        if self.failure:
            aside = cut(complaint(self.failure), room - 2)
        else:
            aside = Text(f"mapping{look.MORE}", look.WARNING) if self.progress else Text()
        return caption + " " * (room - len(aside)) + aside if len(aside) < room else caption


def _fitted(point: Equation, columns: int, rows: int) -> tuple[Axis, Axis]:
    """The finest plane that holds the point, A = 0 and the first gaps."""
    depth, sign = max(1.2 * abs(point.A), 12), 1 if point.A > 0 else -1
    low, high = -0.3 * depth, min(max(point.omega + 2, 0.8 * depth), _OMEGA_REACH)
    low = max(min(low, point.omega - 2), -_OMEGA_REACH)
    across = next((s for s in _STEPS if columns * float(s) >= high - low), _STEPS[-1])
    across = min(across, _WIDEST)
    down = next((s for s in _STEPS if (rows - 1) * float(s) >= depth), _STEPS[-1])
    first = round((low + high) / 2 / float(across) - columns / 2)
    return Axis(first, columns, across), Axis(0 if sign > 0 else 1 - rows, rows, down)


def _zoomed(axis: Axis, value: float, places: int) -> Axis:
    """Other cells, with `value` where it was on the screen."""
    step = _STEPS[max(0, min(_STEPS.index(axis.step) + places, len(_STEPS) - 1))]
    return Axis(round(value / float(step)) - axis.cell(value), axis.cells, step)


def _stepped(value: Decimal, cells: int, step: Decimal, reach: int) -> Decimal:
    """`value` moved on to a multiple of `step`, so that the cursor's numbers are round."""
    if not cells:
        return value
    start = math.floor(value / step) if cells > 0 else math.ceil(value / step)
    return _within((start + cells) * step, reach)


def _within(value: Decimal, reach: int) -> Decimal:
    return max(Decimal(-reach), min(value, Decimal(reach)))
