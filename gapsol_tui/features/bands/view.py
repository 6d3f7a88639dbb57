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
from gapsol_tui.features.bands.extent import extent, has_regions, round_step, row_at
from gapsol_tui.features.bands.job import survey, verdict
from gapsol_tui.features.bands.options import BandsOptions
from gapsol_tui.features.bands.plot import FRAME_ROWS, MARGIN, Axis, Plane, plane_plot
from gapsol_tui.plots import look
from gapsol_tui.plots.halves import Colours
from gapsol_tui.plots.lattice import landscape, lattice_legend, lattice_plot
from gapsol_tui.text import naming
from gapsol_tui.text.arguments import equation_arguments
from gapsol_tui.toolkit.rows import colours, cut, lines
from solver import linear
from solver.errors import BandError, GapsolError, InputError
from solver.model import MAX_DEPTH, Equation, Symbol, number

_FINEST, _WIDEST, _OMEGA_REACH = 0.01, 10, 3 * MAX_DEPTH
"""The least and the most ω in a column, and the farthest from the lattice, in the solver's units."""


class BandsView(View):
    USES = ()
    TITLE = "Bands"
    HINT = "Where solitons live: the gaps between the bands. Move the cursor, and ‹enter› goes there."
    HELP = (
        "The (ω, A) plane. Bands are blue and gaps are blank. A gap is filled where a quick test finds the "
        "solitons coded, and has its number n: its alphabet is −n…n. Dots are not tried yet, or above gap 8. "
        "The regions come coarse first, then finer, and are kept on disk. o is the present equation and + "
        "the cursor. ‹enter› adopts the cursor, and brings a symbol outside the new alphabet to its nearest "
        "end. A click moves the cursor, a second click adopts it, and the wheel zooms. A lattice with no A "
        "has one row, with its picture below: write A into its formula to map the plane. With W, the bands "
        "are those of both far ends, and * is a defect mode."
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
        if self._axes and has_regions(self._present):
            omega, A = self._axes
            plane = f"{omega.value(0)}:{omega.value(omega.cells - 1)}:{omega.cells}"
            if self._present.uses_A:
                depths = [A.value(cell) for cell in range(A.cells)]
                while depths[2:] and not row_at(self._present, depths[0]):
                    del depths[0]
                while depths[2:] and not row_at(self._present, depths[-1]):
                    del depths[-1]
                plane += f",{depths[0]}:{depths[-1]}:{len(depths)}"
        return ["bands", *equation_arguments(self._present), *BandsOptions(plane).arguments()]

    def wanted(self, state: State) -> tuple[dict[str, str], Axis, Axis] | None:
        """The cursor follows a new equation, and the axes follow the cursor."""
        if (equation := state.problem.equation) != self._present:
            if equation != self._cursor:
                self._axes = None
            self._present = self._cursor = equation
        columns, rows = self.size.width - MARGIN, self.size.height - 1 - FRAME_ROWS
        if columns >= 3 and rows >= 3:
            rows = rows if equation.uses_A else 1
            if not self._axes or [axis.cells for axis in self._axes] != [columns, rows]:
                self._axes = _fitted(self._cursor, columns, rows)
            omega, A = self._axes
            self._axes = omega.holding(self._cursor.omega), A.holding(self._cursor.A) if rows > 1 else A
        # The defect modes are those of the present A.
        lattice = equation.extra_terms | ({"A": repr(equation.A)} if equation.W else {})
        return (lattice, *self._axes) if self._axes else None

    def start(self, order: tuple[dict[str, str], Axis, Axis]) -> None:
        _, omega, A = order
        self._plane, self._tested = Plane(omega, A, flat=A.cells == 1), None
        self.ask(partial(survey, self._present, omega, A), self._receive)

    def action_move(self, right: int, up: int) -> None:
        if self._axes:
            omega, A = self._axes
            point = self._cursor
            self._place(
                _stepped(point.omega.decimal, right, omega.step), _stepped(point.A.decimal, up, A.step)
            )

    def _place(self, omega: Decimal, A: Decimal) -> None:
        point = self._cursor
        if point.has_cosine_lattice:
            omega, A = _within(omega, _OMEGA_REACH), _within(A, MAX_DEPTH)
        try:
            self._cursor = point.at(omega, A if point.uses_A and point.A.decimal != A else None)
        except InputError as error:
            self.notify(str(error), severity="warning")
        self.show(self.state)

    def action_zoom(self, step: int) -> None:
        if not self._axes:
            return
        (omega, A), point = self._axes, self._cursor
        closer = _zoomed(omega, point.omega, step)
        size = float(closer.step) / point.medium.energy
        if size >= _FINEST if step < 0 else size <= _WIDEST:
            self._axes = closer, _zoomed(A, point.A, step) if point.uses_A else A
            self.show(self.state)

    def action_fit(self) -> None:
        self._cursor, self._axes = self._present, None
        self.show(self.state)

    def action_adopt(self) -> None:
        problem = self.state.problem
        try:
            node = tuple(
                _nearest(s, linear.symbol_numbers(self._cursor, k)) for k, s in enumerate(problem.node, 1)
            )
        except GapsolError as error:
            self.notify(str(error), severity="warning")
            return
        adopted = replace(problem, equation=self._cursor, node=node)
        if adopted.node != problem.node:
            old, new = naming.short_code(problem.code), naming.short_code(adopted.code)
            L, cause = linear.find_gap(self._cursor).index, "The cells have other symbols here"
            if self._cursor.alike and not self._cursor.attracts:
                cause = f"Gap {L} has the symbols -{L} to {L}"
            self.notify(f"{cause}, so code {old} became {new}.")
        self.session.view(adopted)

    def on_click(self, event: events.Click) -> None:
        if not (self._axes and (cell := self.plot.cell_at(event))):
            return
        omega, A = self._axes
        column, row = cell[0] - MARGIN, A.cells - 1 - cell[1]
        if not (0 <= column < omega.cells and 0 <= row < A.cells):
            return
        if event.chain > 1 or (column, row) == _cell(omega, A, self._cursor):
            self.action_adopt()
        else:
            self._place(omega.value(column), A.value(row))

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
        except GapsolError as error:
            place = str(error)
        if isinstance(place, str):
            self._verdict = place
            return

        if not has_regions(point):
            self._verdict = (
                f"gap {place.index}" if place.upper < math.inf else "W does not settle: bands of U alone"
            )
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
            self.plot.draw(
                self._caption(), partial(_drawing, plane, self._cursor, self._present, colours(self))
            )

    def _caption(self) -> Text:
        point, width = self._cursor, self.size.width
        place = f"ω = {point.omega}" + f", A = {point.A}" * point.uses_A
        caption = Text.assemble((place, look.STRONG), f"  {self._verdict}")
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


def _nearest(symbol: Symbol, numbers: range) -> Symbol:
    size = abs(number(symbol))
    if not size or size in numbers:
        return symbol
    return min(max(size, numbers.start), numbers.stop - 1) * (1 if number(symbol) > 0 else -1)


def _cell(omega: Axis, A: Axis, point: Equation) -> tuple[int, int]:
    return omega.cell(point.omega), A.cell(point.A) if point.uses_A else 0


def _drawing(
    plane: Plane, cursor: Equation, present: Equation, paints: Colours, width: int, height: int
) -> Text:
    marks = [(point.omega, 0 if plane.flat else point.A) for point in (cursor, present)]
    picture, spare = plane_plot(plane, marks[0], marks[1], paints), height - FRAME_ROWS - 3
    if not plane.flat or spare < 6:
        return picture
    return lines(
        [
            picture,
            Text(),
            lattice_plot(landscape(cursor), width, spare),
            Text(" " * MARGIN) + lattice_legend(False),
        ]
    )


def _fitted(point: Equation, columns: int, rows: int) -> tuple[Axis, Axis]:
    """The finest plane that holds the point and the first gaps."""
    (low, high), (near, far) = extent(point)
    if point.has_cosine_lattice:
        low, high = max(low, -_OMEGA_REACH), min(high, _OMEGA_REACH)
    across = round_step(min((high - low) / columns, _WIDEST * point.medium.energy))
    omega = Axis(round((low + high) / 2 / float(across) - columns / 2), columns, across)
    if rows == 1:
        return omega, Axis(0, 1, Decimal(1))
    down = round_step((abs(far - near) or abs(far) or 1) / (rows - 1))
    return omega, Axis(round(near / float(down)) + (0 if far > near else 1 - rows), rows, down)


def _zoomed(axis: Axis, value: float, places: int) -> Axis:
    """Other cells, with `value` where it was on the screen."""
    step = round_step(axis.step, places)
    return Axis(round(value / float(step)) - axis.cell(value), axis.cells, step)


def _stepped(value: Decimal, cells: int, step: Decimal) -> Decimal:
    """`value` moved on to a multiple of `step`, so that the cursor's numbers are round."""
    if not cells:
        return value
    start = math.floor(value / step) if cells > 0 else math.ceil(value / step)
    return (start + cells) * step


def _within(value: Decimal, reach: int) -> Decimal:
    return max(Decimal(-reach), min(value, Decimal(reach)))
