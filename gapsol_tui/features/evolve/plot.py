"""A run in time: |Ψ|² over x and t in colours or shades, and the deviation against t."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby

import numpy as np
from rich.text import Text

from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import Limits
from gapsol_tui.plots.chart import Cell, Chart, Curve, Label, beside
from gapsol_tui.plots.halves import WHOLE, Colours, halves
from gapsol_tui.plots.ticks import decade_ticks, x_ticks
from solver import runtime
from solver.analyses import evolution

SHADES = "·░▒▓█"
LEVELS = (0.001, 0.03, 0.2, 0.45, 0.75)
"""The share of the first peak of |Ψ|² at which each shade begins."""
_RAMPS = {
    16: (LEVELS[1:], ("blue", "magenta", "red", "bright_yellow")),
    256: (
        (0.003, 0.03, 0.1, 0.22, 0.38, 0.56, 0.76, 0.95, 1.2),
        tuple(f"color({number})" for number in (17, 54, 90, 126, 161, 202, 208, 220, 228)),
    ),
}
"""The same for colours, and the colours."""
_MOST_RUNS = 850
"""A change of colour costs up to 30 bytes. A small map with more changes than these gets wider pixels."""
_BINS = 400
_FLOOR = 1e-16


@dataclass(frozen=True, slots=True)
class Density:
    """|Ψ|² in equal bins of x between the limits, each the largest value there, against the first peak."""

    limits: Limits
    values: Sequence[float]
    period: float = math.pi


@dataclass(frozen=True, slots=True)
class Row:
    """A frame, small enough to draw: round the soliton, and across the whole box."""

    t: float
    deviation: float
    near: Density
    box: Density
    change: float
    """The largest change of |Ψ|² since t = 0, against the first peak."""
    centre: float


def row_of(frame: evolution.Frame, first: evolution.Frame) -> Row:
    """`first` is the frame at t = 0, which sets the window and the shades."""
    x, peak = frame.x, first.density.max()
    (bright,) = (first.density > 0.01 * peak).nonzero()
    margin = round(1.5 * frame.points)
    near = slice(max(bright[0] - margin, 0), bright[-1] + margin + 1)
    density = frame.density / peak
    change = float(np.abs(frame.density - first.density).max() / peak)
    period = float(x[frame.points] - x[0])
    densities = _binned(x[near], density[near], period), _binned(x, density, period)
    return Row(frame.t, frame.deviation, *densities, change, frame.centre)


def _binned(x: runtime.Array, density: runtime.Array, period: float) -> Density:
    limits = float(x[0]), float(x[-1])
    if len(x) <= _BINS:
        centres = limits[0] + (np.arange(_BINS) + 0.5) * (limits[1] - limits[0]) / _BINS
        return Density(limits, np.interp(centres, x, density).tolist(), period)
    return Density(limits, np.maximum.reduceat(density, np.arange(_BINS) * len(x) // _BINS).tolist(), period)


def density_plot(
    rows: Sequence[Row], time: float, whole: bool, width: int, height: int, colours: Colours = 0
) -> Text:
    """x across and t upwards to `time`, filled as far as the rows go."""
    times, densities = [row.t for row in rows], [row.box if whole else row.near for row in rows]
    left, right = densities[0].limits
    painter = partial(_blocks, colours, times, densities) if colours else partial(_shades, times, densities)
    labels = [] if colours else [Label((left + right) / 2, _legend(width - 10), look.FAINT)]
    ticks = x_ticks(densities[0].period)
    chart = Chart((), (left, right), (0, time), ticks, labels=labels, ylabel="t", painter=painter)
    drawing = chart.render(width, height)
    if colours and drawing and (bar := _colour_bar(colours, width - 8)):
        return drawing[:8] + bar + drawing[8 + len(bar) :]
    return drawing


def _colour_bar(colours: Colours, room: int) -> Text:
    levels, ramp = _RAMPS[colours]
    low, high = (f"{100 * level:g}%" for level in (levels[0], levels[-1]))
    ends = (f"|Ψ|² {low} ", f" {high} of its first peak"), (f"|Ψ|² {low} ", f" {high}"), (low, high)
    blocks = [(WHOLE, colour) for colour in ramp]
    bars = (Text.assemble((left, look.FAINT), *blocks, (right, look.FAINT)) for left, right in ends)
    return next((bar for bar in bars if len(bar) <= room), Text())


def _legend(room: int) -> str:
    steps = " ".join(f"{glyph}{100 * level:g}" for glyph, level in zip(SHADES, LEVELS, strict=True))
    texts = (f"|Ψ|² from {steps}% of its peak", f"|Ψ|² {steps}%", f"|Ψ|² {SHADES}")
    return next((text for text in texts if len(text) <= room), "|Ψ|²")


def _pixels(
    times: Sequence[float], densities: Sequence[Density], time: float, columns: int, lines: int
) -> Iterator[list[float]]:
    """From t = 0 up. A line shows the frame nearest its middle: a mean would smear humps that move."""
    for line in range(lines):
        middle = time * (line + 0.5) / lines
        after = bisect_left(times, middle)
        if after == len(times):
            return
        values = densities[after - (after > 0 and middle - times[after - 1] < times[after] - middle)].values
        yield np.maximum.reduceat(values, np.arange(columns) * len(values) // columns).tolist()


def _shades(
    times: Sequence[float], densities: Sequence[Density], _: Limits, ylim: Limits, size: tuple[int, int]
) -> Iterator[tuple[int, int, Cell]]:
    for line, values in enumerate(_pixels(times, densities, ylim[1], *size)):
        for column, value in enumerate(values):
            if shade := bisect_right(LEVELS, value):
                yield size[1] - 1 - line, column, (SHADES[shade - 1], look.SOLITON)


def _blocks(
    colours: Colours,
    times: Sequence[float],
    densities: Sequence[Density],
    _: Limits,
    ylim: Limits,
    size: tuple[int, int],
) -> Iterator[tuple[int, int, Cell]]:
    (columns, lines), (levels, ramp) = size, _RAMPS[colours]
    paints = ("", *ramp)
    for wide in 1, 2, 3, 4:
        across = -(-columns // wide)
        pixels = [
            [paints[bisect_right(levels, value)] for value in values]
            for values in _pixels(times, densities, ylim[1], across, 2 * lines)
        ]
        pixels += [[""] * across] * (len(pixels) % 2)
        cells = [list(map(halves, top, low)) for low, top in zip(pixels[::2], pixels[1::2], strict=True)]
        if sum(1 for line in cells for _ in groupby(line)) <= max(_MOST_RUNS, columns * lines // 4):
            break
    for place, line in enumerate(cells):
        for column in range(columns):
            yield lines - 1 - place, column, line[column * across // columns]


def deviation_plot(
    rows: Sequence[Row], time: float, growth: evolution.Growth | None, width: int, height: int
) -> Text:
    """The deviation on a logarithmic axis, with the ends of the fitted stretch marked."""
    powers = [math.log10(max(row.deviation, _FLOOR)) for row in rows]
    # A run with no noise starts at rounding error, which would squash the rest.
    shown = powers[1:] if len(rows) > 1 and powers[0] < -14 else powers
    low = math.floor(min(shown) + 0.01)
    marks = []
    if growth:
        for t, glyph in (growth.start, "["), (growth.stop, "]"):
            power = math.log10(growth.first) + growth.rate * (t - growth.start) / math.log(10)
            marks.append(Label(t, glyph, look.WARNING, max(power, low)))
        marks.append(Label(0.85 * time, "[ ] fit", look.WARNING))
    curve = Curve([row.t for row in rows], powers, look.SOLITON)
    limits = min(low, *shown), max(math.ceil(max(shown) - 0.3), low + 1, *shown)
    chart = Chart([curve], (0, time), limits, yticks=decade_ticks, labels=marks, ylabel="deviation against t")
    return chart.render(width, height)


def centre_plot(rows: Sequence[Row], time: float, width: int, height: int) -> Text:
    centres, least = [row.centre for row in rows], 0.01 * rows[0].box.period
    curve, limits = (
        Curve([row.t for row in rows], centres, look.SOLITON),
        (min(centres) - least, max(centres) + least),
    )
    return Chart([curve], (0, time), limits, ylabel="centre of mass against t").render(width, height)


def both_plots(
    rows: Sequence[Row],
    time: float,
    whole: bool,
    second: Callable[[int, int], Text],
    width: int,
    height: int,
    colours: Colours,
) -> Text:
    """The map, and a second plot beside it."""
    split = width * 11 // 20
    right = second(width - split - 1, height)
    return beside(density_plot(rows, time, whole, split, height, colours), right, split + 1)


def collapse_text(time: float) -> str:
    return f"Ψ collapses: its peak becomes infinite near t = {time:.3g}, and the run ends before that."


def rate_text(growth: evolution.Growth) -> str:
    """The fitted rate, down to the place of its spread but to six digits at most."""
    known = math.floor(math.log10(growth.rate)) - math.floor(math.log10(max(growth.spread, 1e-300)))
    return f"{growth.rate:#.{min(max(known, 2), 6)}g}"
