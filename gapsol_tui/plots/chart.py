"""A chart: curves in layers, two axes, and a row of labels above."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise, zip_longest

from rich.text import Text

from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import Limits, Point, fraction, rasterise
from gapsol_tui.plots.ticks import Ticker, decade_ticks, limits_of, plain_ticks

Cell = tuple[str, str]

FRAME_ROWS = 3
"""The rows taken by the labels, the x axis and its ticks."""

_BLANK: Cell = (" ", "")
_LEAST_MARGIN = 5


@dataclass(frozen=True, slots=True)
class Curve:
    """Points, joined by lines or not. A value that is not finite breaks the line."""

    x: Sequence[float]
    y: Sequence[float]
    style: str = ""
    joined: bool = True


Painter = Callable[[Limits, Limits, tuple[int, int]], Iterable[tuple[int, int, Cell]]]
"""From the limits and the size in cells, to cells with their row (from the top) and column."""


@dataclass(frozen=True, slots=True)
class Label:
    """Text centred on a point. Without `y` it goes in a row above the curves."""

    x: float
    text: str
    style: str = ""
    y: float | None = None


@dataclass(frozen=True, slots=True)
class Frame:
    """The cells of a drawing that hold the curves, and the limits at their outer edges."""

    left: int
    top: int
    columns: int
    rows: int
    xlim: Limits
    ylim: Limits

    def point(self, column: int, row: int) -> Point | None:
        """The data's x and y in the middle of a cell of the drawing; None outside the axes."""
        across, down = (column - self.left + 0.5) / self.columns, (row - self.top + 0.5) / self.rows
        if not (0 < across < 1 and 0 < down < 1):
            return None
        (left, right), (bottom, top) = self.xlim, self.ylim
        return left * (1 - across) + right * across, top * (1 - down) + bottom * down


class Framed(Text):
    """A drawing that knows where its axes are."""

    frame: Frame | None = None


def framed(text: Text, frame: Frame | None) -> Text:
    drawing = Framed(text.plain, no_wrap=True, spans=text.spans)
    drawing.frame = frame
    return drawing


def frame_of(drawing: Text) -> Frame | None:
    return drawing.frame if isinstance(drawing, Framed) else None


@dataclass(frozen=True, slots=True)
class Chart:
    """Later curves cover earlier ones. Limits not given are those of the data. A line marks y = 0."""

    curves: Sequence[Curve]
    xlim: Limits | None = None
    ylim: Limits | None = None
    xticks: Ticker = plain_ticks
    yticks: Ticker = plain_ticks
    labels: Sequence[Label] = ()
    ylabel: str = ""
    painter: Painter | None = None
    """What lies under the curves."""
    strip: tuple[str, Callable[[int], str]] | None = None
    """A name, and its glyphs for so many columns. They take the place of the x axis's line."""

    def render(self, width: int, height: int) -> Text:
        """`height` lines of `width` cells; empty if there is no room for a curve."""
        xlim = limits_of(self.xlim or (x for curve in self.curves for x in curve.x))
        ylim = limits_of(self.ylim or (y for curve in self.curves for y in curve.y))
        rows = height - FRAME_ROWS
        yticks = _even_ticks(self.yticks, ylim, rows)
        margin = max([_LEAST_MARGIN, *(len(text) + 1 for text in yticks.values())])
        columns = width - margin
        if rows < 1 or columns < 2:
            return Text()

        grid = [[_BLANK] * width for _ in range(height)]
        if ylim[0] < 0 < ylim[1] and self.yticks is not decade_ticks:
            grid[rows - cell_of(0, ylim, rows)][margin:] = [(look.ZERO_LINE, look.LATTICE)] * columns
        for row, column, cell in self.painter(xlim, ylim, (columns, rows)) if self.painter else ():
            grid[1 + row][margin + column] = cell
        for curve in self.curves:
            layer = rasterise(curve.x, curve.y, xlim, ylim, (columns, rows), curve.joined)
            for line, glyphs in zip(grid[1:], layer, strict=False):
                for column, glyph in enumerate(glyphs, start=margin):
                    if glyph != " ":
                        line[column] = (glyph, curve.style)

        for row in range(rows):
            axis = yticks[row] + look.Y_TICK if row in yticks else look.Y_AXIS
            grid[rows - row][:margin] = _cells(axis.rjust(margin), look.FAINT)
        grid[-2] = _cells(look.CORNER.rjust(margin) + look.X_AXIS * columns, look.FAINT)
        for x, text in self.xticks(xlim, columns // 6):
            column = margin + cell_of(x, xlim, columns)
            if _write(grid[-1], column, text, look.FAINT):
                grid[-2][column] = (look.X_TICK, look.FAINT)
        if self.strip:
            name, glyphs_for = self.strip
            grid[-2] = _cells(f"{name} ".rjust(margin), look.FAINT) + _cells(
                glyphs_for(columns), look.LATTICE
            )

        _write(
            grid[0], max(margin - 1, len(self.ylabel)) - (len(self.ylabel) + 1) // 2, self.ylabel, look.FAINT
        )
        for label in self.labels:
            if xlim[0] <= label.x <= xlim[1] and (label.y is None or ylim[0] <= label.y <= ylim[1]):
                line = grid[0 if label.y is None else rows - cell_of(label.y, ylim, rows)]
                column = margin + cell_of(label.x, xlim, columns)
                _write(line, column, label.text, label.style, cover=label.y is not None)
        return framed(Text("\n").join(map(_text, grid)), Frame(margin, 1, columns, rows, xlim, ylim))


def cell_of(value: float, limits: Limits, cells: int) -> int:
    return min(max(int(fraction(value, limits) * cells), 0), cells - 1)


def _even_ticks(ticker: Ticker, limits: Limits, rows: int) -> dict[int, str]:
    """By row. Close ticks are thinned if rounding would put them now one row apart, and now two."""
    choices = [
        {cell_of(y, limits, rows): text for y, text in ticker(limits, most)}
        for most in range(max(min((rows + 1) * 2 // 3, 9), 2), 1, -1)
    ]
    for ticks in choices:
        gaps = {upper - lower for lower, upper in pairwise(ticks)}
        if len(gaps) == 1 or min(gaps, default=0) > 1:
            return ticks
    return choices[0]


def _cells(text: str, style: str) -> list[Cell]:
    return [(glyph, style) for glyph in text]


def _write(line: list[Cell], centre: int, text: str, style: str, cover: bool = False) -> bool:
    """Write `text` whole or not at all: a cut or merged number would read as another one."""
    start = centre - len(text) // 2
    end = start + len(text)
    if start < 0 or end > len(line):
        return False
    if not cover and any(cell != _BLANK for cell in line[max(start - 1, 0) : end + 1]):
        return False
    line[start:end] = _cells(text, style)
    return True


def _text(line: Iterable[Cell]) -> Text:
    runs = groupby(line, key=lambda cell: cell[1])
    return Text.assemble(*(("".join(glyph for glyph, _ in run), style) for style, run in runs))


def beside(left: Text, right: Text, width: int) -> Text:
    """Two drawings side by side; the first is `width` cells wide, and keeps its frame."""
    rows = zip_longest(left.split(allow_blank=True), right.split(allow_blank=True), fillvalue=Text())
    both = Text("\n").join(Text.assemble(a, " " * (width - len(a)), b) for a, b in rows)
    return framed(both, frame_of(left))
