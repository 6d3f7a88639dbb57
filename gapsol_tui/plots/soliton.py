"""A soliton over its lattice: `soliton_plot(sample_profile(soliton, width), width, height)`.

`sample_profile` is in `gapsol_tui.plots.sampling`.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from rich.text import Text

from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import Limits, rasterise
from gapsol_tui.plots.chart import FRAME_ROWS, Cell, Chart, Curve, Frame, Label, cell_of, frame_of, framed
from gapsol_tui.plots.legend import legend
from gapsol_tui.plots.ticks import decade_ticks, limits_of, plain_ticks, x_ticks
from solver.model import Symbol

_CELLS_FOR_A_SYMBOL = 3
_CELLS_FOR_A_WELL = 4
_ROWS_FOR_CELLS = 7
_ROWS_FOR_LANDSCAPE = 12


class NamedCell(NamedTuple):
    """Its centre, its number, and its alphabet in short."""

    x: float
    number: int
    alphabet: str


@dataclass(frozen=True, slots=True)
class Profile:
    """What is drawn between the x of `window`. With `log`, the curves hold log₁₀|ψ| instead of ψ.

    `wells` are pairs of x and symbol. `edges` are the orbits from a bracket's left and right ends, if any.
    """

    window: Limits
    psi: Curve
    potential: Curve
    peak: float
    wells: tuple[tuple[float, Symbol], ...]
    edges: tuple[Curve, ...] = ()
    log: bool = False
    difference: bool = False
    """Whether `psi` is what is left after another soliton is taken away."""
    overlays: tuple[Curve, ...] = ()
    """Other solitons, which `peak` covers too."""
    links: tuple[float, ...] = ()
    """The x in the middle of each unstable link."""
    period: float = math.pi
    pitch: float = math.pi
    """The mean width of a cell."""
    lattice: str = "U"
    """The name of `potential`."""
    cells: tuple[NamedCell, ...] = ()
    """Those in the window, if cells differ."""


def soliton_plot(profile: Profile, width: int, height: int, cursor: float | None = None) -> Text:
    """The profile as `height` lines of `width` cells, with an upright line at x = `cursor`."""
    if not profile.cells or height < _ROWS_FOR_CELLS:
        return _chart(profile, width, height, cursor, strip=True)
    rows = min(height // 5, 5) if height >= _ROWS_FOR_LANDSCAPE else 0
    chart = _chart(profile, width, height - rows - 1, cursor, strip=not rows)
    if not (frame := frame_of(chart)):
        return chart
    below = [*_landscape(profile, frame, rows), _cell_names(profile.cells, frame)]
    return framed(Text("\n").join([chart, *below]), frame)


def _landscape(profile: Profile, frame: Frame, rows: int) -> list[Text]:
    curve = profile.potential
    drawn = (
        rasterise(curve.x, curve.y, frame.xlim, limits_of(curve.y), (frame.columns, rows), True)
        if rows
        else []
    )
    names = [f"{profile.lattice} " * (row == rows // 2) for row in range(rows)]
    return [Text(name.rjust(frame.left) + line, look.FAINT) for name, line in zip(names, drawn, strict=True)]


def _cell_names(cells: Sequence[NamedCell], frame: Frame) -> Text:
    """With their alphabets if all fit, and otherwise as many numbers as do."""
    longest = max(len(f"{cell.number}:{cell.alphabet}") for cell in cells)
    roomy, line = (longest + 1) * len(cells) <= frame.columns, Text("cell ".rjust(frame.left), look.FAINT)
    line = Text() + line
    for x, number, alphabet in cells:
        name = Text.assemble(str(number), (f":{alphabet}" if roomy and alphabet else "", look.SOLITON))
        start = frame.left + cell_of(x, frame.xlim, frame.columns) - len(name) // 2
        if len(line) - (len(line) == frame.left) < start <= frame.left + frame.columns - len(name):
            line += Text(" " * (start - len(line))) + name
    return line + " " * (frame.left + frame.columns - len(line))


def _chart(profile: Profile, width: int, height: int, cursor: float | None, strip: bool) -> Text:
    rows = max(height - FRAME_ROWS, 1)
    ylim = value_range(profile) if profile.log else _zero_on_a_dot(value_range(profile), rows)
    period = (width - 6) * profile.pitch / (profile.window[1] - profile.window[0])
    curves = []
    labels = [
        Label(x, str(symbol), look.STRONG if symbol else look.FAINT)
        for x, symbol in profile.wells
        if period >= _CELLS_FOR_A_SYMBOL
    ]
    labels += [Label(x, look.UNSTABLE_LINK, look.BAD, ylim[1]) for x in profile.links]
    for edge, name, style in zip(profile.edges, "lr", (look.LEFT_END, look.RIGHT_END), strict=False):
        curves.append(Curve(edge.x, edge.y, style))
        labels += _exit(edge, name, f"{look.STRONG} {style}", ylim, profile.log, rows)
    for overlay, name, style in zip(profile.overlays, look.OVERLAY_NAMES, look.OVERLAYS, strict=False):
        curves.append(Curve(overlay.x, overlay.y, style))
        labels += _name(overlay, profile.psi, name, f"{look.STRONG} {style}", ylim)
    curves.append(Curve(profile.psi.x, profile.psi.y, profile.psi.style or look.SOLITON))
    if cursor is not None and profile.psi.x:
        labels.append(Label(cursor, look.ORBIT_POINT, look.STRONG, _at(profile.psi, cursor)))
    name = "Δψ" if profile.difference else "ψ"
    yticks, ylabel = (decade_ticks, f"|{name}|") if profile.log else (plain_ticks, name)
    line = None if cursor is None else partial(_upright, cursor)
    foot = (profile.lattice, partial(_lattice, profile)) if strip and period >= _CELLS_FOR_A_WELL else None
    chart = Chart(curves, profile.window, ylim, x_ticks(profile.period), yticks, labels, ylabel, line, foot)
    return chart.render(width, height)


def well_legend(profile: Profile) -> Text:
    below = "cell:alphabet" if profile.cells else f"lattice {profile.lattice}"
    return Text(f"wells' symbols above, {below} below", look.FAINT)


def link_legend() -> Text:
    return legend([(look.UNSTABLE_LINK, look.BAD, "unstable link")])


def overlay_legend(names: Sequence[str]) -> Text:
    marks = zip(look.OVERLAY_NAMES, look.OVERLAYS, names, strict=False)
    return Text("  ").join(
        Text.assemble((f"{mark}:", f"{look.STRONG} {style}"), f" {name}") for mark, style, name in marks
    )


def value_range(profile: Profile) -> Limits:
    """The y axis: it fits the curves in the window, and leaves the orbits of `edges` room to part."""
    values = [y for curve in (profile.psi, *profile.overlays) for y in curve.y]
    if profile.log:
        low, high = limits_of(values)
        return min(low, high - 2), high + (1.5 if profile.edges else 0.3)
    low, high = limits_of([0, *values])
    room = profile.peak / 2 if profile.edges else (high - low) / 50
    return low - room, high + room


def _zero_on_a_dot(limits: Limits, rows: int) -> Limits:
    """Widened to put zero on a dot beside the zero line. Between two, a faint tail would ripple."""
    each = look.DOTS[1]
    dots = rows * each
    places = (row * each + each / 2 + side for row in range(rows) for side in (-0.5, 0.5))
    dot, below = min((max(-limits[0] / below, limits[1] / (dots - below)), below) for below in places)
    return -below * dot, (dots - below) * dot


def _at(curve: Curve, x: float) -> float:
    return curve.y[min(bisect_left(curve.x, x), len(curve.x) - 1)]


def _lattice(profile: Profile, columns: int) -> str:
    """U to no scale, in one row. A barrier or a well that is thinner than a column gets that column."""
    (low, high), levels, curve = profile.window, look.LATTICE_LEVELS, profile.potential
    limits, step = limits_of(curve.y), (high - low) / columns
    heights = [_at(curve, low + step * (k + 0.4)) for k in range(columns)]
    glyphs = []
    for k, height in enumerate(heights):
        start, stop = (bisect_left(curve.x, low + step * (k + side)) for side in (0, 1))
        near = heights[max(k - 1, 0) : k + 2]
        beyond = [(max(u - max(near), min(near) - u), u) for u in curve.y[start:stop]]
        excess, extreme = max(beyond, default=(0, height))
        shown = extreme if excess > (limits[1] - limits[0]) / 4 else height
        glyphs.append(levels[cell_of(shown, limits, len(levels))])
    return "".join(glyphs)


def _upright(x: float, xlim: Limits, _: Limits, size: tuple[int, int]) -> list[tuple[int, int, Cell]]:
    rows = range(size[1] if xlim[0] <= x <= xlim[1] else 0)
    return [(row, cell_of(x, xlim, size[0]), (look.EDGE, look.FAINT)) for row in rows]


def _name(overlay: Curve, main: Curve, name: str, style: str, ylim: Limits) -> list[Label]:
    """An overlay's letter, where it is farthest from the main curve."""

    def apart(point: tuple[float, float]) -> float:
        return abs(point[1] - max(_at(main, point[0]), ylim[0]))

    points = [(x, y) for x, y in zip(overlay.x, overlay.y, strict=True) if ylim[0] <= y <= ylim[1]]
    return [Label(x, name, style, y) for x, y in sorted(points, key=apart)[-1:]] if main.x else []


def _exit(edge: Curve, name: str, style: str, ylim: Limits, log: bool, rows: int) -> list[Label]:
    """An orbit's name where it leaves the plot. On a log plot both leave at the top, so they are stacked."""
    last = edge.y[0] if edge.y else math.nan
    if math.isnan(last):
        return []
    for x, y in zip(edge.x, edge.y, strict=True):
        if math.isnan(y) or (y if log else abs(y)) > ylim[1]:
            top = ylim[1] - (ylim[1] - ylim[0]) / rows * (name == "l") if log else ylim[1]
            return [Label(x, name, style, top if log or (last if math.isnan(y) else y) > 0 else ylim[0])]
        last = y
    return []
