"""U over two periods, or U + W over more, in front of the bands of U, with ω as a level."""

from collections.abc import Iterator
from typing import NamedTuple

from rich.text import Text

from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import Limits, fraction
from gapsol_tui.plots.chart import Cell, Chart, Curve, cell_of
from gapsol_tui.plots.ticks import x_ticks
from solver import linear
from solver.model import Equation

_POINTS = 361
_BAND, _THIN_BAND, _LEVEL = "░─╌"


def lattice_legend(depth: bool, added: bool = False) -> Text:
    return Text.assemble(
        (f"{look.BAND} ", look.STRONG),
        "U + W  " if added else "U(x)  ",
        (f"{_BAND}{_THIN_BAND} ", look.FORWARD),
        "U's bands  " if added else "bands  ",
        (f"{_LEVEL} ", look.ACCENT),
        "μ" if depth else "ω",
    )


class Landscape(NamedTuple):
    """All that the picture needs, so that another process can make it."""

    curve: Curve
    bands: list[Limits]
    omega: float | None
    period: float


def landscape(equation: Equation, depth: bool = False, bands: bool = True) -> Landscape:
    """With `depth`, the energies are those of the lattice V₀ sin²x. Without `bands` it has only U."""
    from gapsol_tui.plots.potential import potential_curve  # The first frame does not wait for NumPy.

    zero, period, first = equation.A if depth else 0, equation.medium.d, equation.well(0)
    more = 4 * period if equation.medium.W else 0
    curve = potential_curve(equation, (first - period / 2 - more, first + 1.5 * period + more), _POINTS)
    curve = Curve(curve.x, [value - zero for value in curve.y], look.STRONG)
    if not bands:
        return Landscape(curve, [], None, period)
    spectrum = linear.spectrum(equation)
    starts = [spectrum.bottom, *(gap.upper for gap in spectrum.gaps)]
    edges = [(start - zero, gap.lower - zero) for start, gap in zip(starts, spectrum.gaps, strict=False)]
    return Landscape(curve, edges, equation.omega - zero, period)


def lattice_plot(scene: Landscape, width: int, height: int) -> Text:
    curve, bands, omega, period = scene
    levels = [] if omega is None else [omega, *[start for start, _ in bands if start > omega][:1]]
    low, high = min([*curve.y, *levels]), max([*curve.y, *levels])

    def behind(_: Limits, ylim: Limits, size: tuple[int, int]) -> Iterator[tuple[int, int, Cell]]:
        if omega is None:
            return
        (columns, rows), cells = size, {}
        for start, end in bands:
            if start < ylim[1]:
                thin = (fraction(end, ylim) - fraction(start, ylim)) * rows < 0.5
                for row in range(cell_of(start, ylim, rows), cell_of(start if thin else end, ylim, rows) + 1):
                    cells[row] = _THIN_BAND if thin else _BAND, look.FORWARD
        level = cell_of(omega, ylim, rows)
        for row in {*cells, level}:
            for column in range(columns):
                # A band that shares the level's row still shows, in every other cell.
                hidden = row == level and (row not in cells or column % 2)
                yield rows - 1 - row, column, (_LEVEL, look.ACCENT) if hidden else cells[row]

    limits = low, high + (high - low) / 6
    return Chart([curve], ylim=limits, xticks=x_ticks(period), painter=behind).render(width, height)
