"""The (ω, A) plane: bands, coded regions with their numbers, and a cursor."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby

from rich.text import Text

from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import Limits
from gapsol_tui.plots.chart import Cell
from gapsol_tui.plots.halves import WHOLE, Colours, halves
from gapsol_tui.plots.legend import legend
from gapsol_tui.plots.ticks import plain_ticks
from solver.analyses import regions

MARGIN, FRAME_ROWS = 7, 3
"""The columns left of the plane, and the rows under it, with the legend's."""

BAND, CODED, UNTRIED, CURSOR, PRESENT, MODE = "⣿▒·+o*"
_BAND_STYLE, _CODED_STYLES = "blue", ("green", "yellow")
_DOT_BITS = ((0x01, 0x02, 0x04, 0x40), (0x08, 0x10, 0x20, 0x80))
_UPPER_DOTS, _LOWER_DOTS = 0x1B, 0xE4
_PAINTS = {16: ("blue", "bright_green", "bright_yellow"), 256: ("color(25)", "color(72)", "color(179)")}
"""For the bands, and for the coded regions of odd and of even gaps."""


@dataclass(frozen=True, slots=True)
class Axis:
    """`cells` cells, centred on the multiples of `step` from `first` × `step` up."""

    first: int
    cells: int
    step: Decimal

    @property
    def limits(self) -> Limits:
        return (self.first - 0.5) * float(self.step), (self.first + self.cells - 0.5) * float(self.step)

    def value(self, cell: int) -> Decimal:
        return (self.first + cell) * self.step

    def cell(self, value: float) -> int:
        return round(value / float(self.step)) - self.first

    def holding(self, value: float) -> Axis:
        """This axis if `value` is inside its end cells, and otherwise one moved a third of its length on."""
        cell = self.cell(value)
        if 0 < cell < self.cells - 1:
            return self
        place = self.cells // 3 if cell <= 0 else self.cells - 1 - self.cells // 3
        return Axis(self.first + cell - place, self.cells, self.step)


@dataclass(frozen=True, slots=True)
class Plane:
    """`bands` is a row of braille for each cell of `A`, lowest first. `beyond` is where their gaps end."""

    omega: Axis
    A: Axis
    bands: Sequence[str] = ()
    beyond: Sequence[float] = ()
    regions: Sequence[regions.Stretch] = ()
    flat: bool = False
    """Whether the lattice has no A, so that there is one row."""
    modes: tuple[float, Sequence[float]] = 0, ()
    """An A, and the ω of its defect modes."""


def band_row(omega: Axis, lines: Sequence[Sequence[Limits]]) -> str:
    """A row of cells from the bands on its four lines of dots, top first. The thinnest band gets a dot."""
    bits, low = [0] * omega.cells, omega.limits[0]
    for line, bands in enumerate(lines):
        for band in bands:
            first, last = (int((edge - low) * 2 // float(omega.step)) for edge in band)
            for dot in range(max(first, 0), min(last + 1, 2 * omega.cells)):
                bits[dot // 2] |= _DOT_BITS[dot % 2][line]
    return "".join(chr(0x2800 + cell) if cell else " " for cell in bits)


def plane_plot(
    plane: Plane, cursor: tuple[float, float], present: tuple[float, float], colours: Colours
) -> Text:
    """The plane with its axes. `cursor` and `present` are points (ω, A)."""
    omega, A = plane.omega, plane.A
    grid = [[(glyph, _BAND_STYLE) for glyph in row] for row in plane.bands or [" " * omega.cells] * A.cells]
    for line, end in zip(grid, plane.beyond, strict=False):
        for column in range(max(omega.cell(end) + 1, 0), omega.cells):
            line[column] = UNTRIED, look.FAINT
    _shade(grid, plane)
    if colours:
        _paint(grid, plane, colours)
    modes = [((mode, 0 if plane.flat else plane.modes[0]), (MODE, look.WARNING)) for mode in plane.modes[1]]
    for (x, y), cell in (
        *modes,
        (present, (PRESENT, look.STRONG)),
        (cursor, (CURSOR, f"bold {look.CURSOR}")),
    ):
        if 0 <= omega.cell(x) < omega.cells and 0 <= A.cell(y) < A.cells:
            grid[A.cell(y)][omega.cell(x)] = cell

    names = {} if plane.flat else _ticks(A, (A.cells + 1) // 2)
    rows = [
        Text.assemble(
            ((names[row] + look.Y_TICK if row in names else look.Y_AXIS).rjust(MARGIN), look.FAINT),
            *_runs(line),
        )
        for row, line in enumerate(grid)
    ]
    if not plane.flat and len(names.get(A.cells // 2, "")) < MARGIN - 2:
        rows[A.cells // 2] = Text("A") + rows[A.cells // 2][1:]
    rule, labels = [look.X_AXIS] * omega.cells, ""
    for column, name in _ticks(omega, omega.cells // 7).items():
        start = MARGIN + column - len(name) // 2
        if len(labels) < start and start + len(name) < MARGIN + omega.cells - 1:
            rule[column], labels = look.X_TICK, labels.ljust(start) + name
    foot = [
        Text(look.CORNER.rjust(MARGIN) + "".join(rule), look.FAINT),
        Text.assemble((labels.ljust(MARGIN + omega.cells - 1), look.FAINT), "ω"),
        Text(" " * MARGIN) + plane_legend(omega.cells, colours, bool(modes)),
    ]
    return Text("\n", no_wrap=True).join([*reversed(rows), *foot])


def plane_legend(width: int, colours: Colours, modes: bool = False) -> Text:
    """The marks' names, in the longest form that fits."""
    areas = [(BAND, _BAND_STYLE), *((CODED, style) for style in _CODED_STYLES)]
    if colours:
        areas = [(WHOLE, paint) for paint in _PAINTS[colours]]
    marks = [*areas, (PRESENT, look.STRONG), (CURSOR, look.CURSOR), (UNTRIED, look.FAINT)]
    wordings: Sequence[Sequence[str]] = (
        ("band", "coded odd gap", "coded even gap", "present equation", "cursor", "not tried"),
        ("band", "coded odd", "even", "present", "cursor", "not tried"),
        ("band", "coded odd", "even", "present"),
    )
    if modes:
        marks[1:3] = [(MODE, look.WARNING)]
        wordings = [(names[0], "defect mode", *names[3:]) for names in wordings]
    texts = [legend((*mark, name) for mark, name in zip(marks, names, strict=False)) for names in wordings]
    return next((text for text in texts if len(text) <= width), Text())


def _paint(grid: list[list[Cell]], plane: Plane, colours: Colours) -> None:
    """Turn the dots and shades into half-blocks. A half with any dot of a band is the band's."""
    band, *coded = _PAINTS[colours]
    grounds = {
        (plane.A.cell(stretch.A), column): coded[(stretch.gap - 1) % 2]
        for stretch in plane.regions
        if stretch.coded
        for column in _columns(plane.omega, stretch)
    }
    for row, line in enumerate(grid):
        for column, (glyph, _) in enumerate(line):
            ground = grounds.get((row, column), "")
            if glyph.isdigit():
                line[column] = glyph, f"black on {ground}"
            elif glyph != UNTRIED:
                dots = 0 if glyph in (" ", CODED) else ord(glyph) - 0x2800
                line[column] = halves(
                    *(band if dots & half else ground for half in (_UPPER_DOTS, _LOWER_DOTS))
                )


def _columns(omega: Axis, stretch: regions.Stretch) -> list[int]:
    """The cells whose centres lie in the stretch."""
    low, high = omega.limits
    first, last = omega.cell(max(stretch.lower, low)), omega.cell(min(stretch.upper, high))
    near = range(max(first, 0), min(last + 1, omega.cells))
    return [column for column in near if stretch.lower < float(omega.value(column)) < stretch.upper]


def _shade(grid: list[list[Cell]], plane: Plane) -> None:
    """A cell is shaded by the verdict at its centre, and each region gets its gap's number."""
    regions: dict[tuple[int, bool], list[tuple[int, int]]] = defaultdict(list)
    for stretch in plane.regions:
        row, style = plane.A.cell(stretch.A), _CODED_STYLES[(stretch.gap - 1) % 2]
        for column in _columns(plane.omega, stretch):
            if grid[row][column][0] == " ":
                if stretch.coded:
                    grid[row][column] = CODED, style
                    regions[stretch.gap, stretch.A > 0].append((row, column))
                elif stretch.coded is None:
                    grid[row][column] = UNTRIED, look.FAINT
    for (gap, _), cells in regions.items():
        row = sorted(cells)[len(cells) // 2][0]
        columns = [column for other, column in cells if other == row]
        grid[row][columns[len(columns) // 2]] = str(gap), f"bold {_CODED_STYLES[(gap - 1) % 2]}"


def _runs(line: list[Cell]) -> list[Cell]:
    """Neighbours of one style are joined, so that the terminal is sent it once."""
    runs = groupby(line, key=lambda cell: cell[1])
    return [("".join(glyph for glyph, _ in run), style) for style, run in runs]


def _ticks(axis: Axis, most: int) -> dict[int, str]:
    """Only a value that is a cell's centre is marked."""
    ticks = ((axis.cell(value), name) for value, name in plain_ticks(axis.limits, most))
    return {cell: name for cell, name in ticks if axis.value(cell) == Decimal(name)}
