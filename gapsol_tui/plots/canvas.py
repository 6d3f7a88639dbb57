"""Curves rasterised by plotext, which is handed only whole dots that lie on the canvas."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from importlib import import_module
from itertools import groupby
from types import ModuleType

from gapsol_tui.plots import look

Limits = tuple[float, float]
Dot = tuple[int, int]
Point = tuple[float, float]


def load() -> ModuleType:
    """plotext. Its import takes a fifth of a second, which the explorer's first frame should not wait for."""
    return import_module("plotext")


def fraction(value: float, limits: Limits) -> float:
    """Where `value` lies between the limits, from 0 to 1. Halving first avoids overflow."""
    low, high = limits
    return (value / 2 - low / 2) / (high / 2 - low / 2)


def rasterise(
    x: Sequence[float], y: Sequence[float], xlim: Limits, ylim: Limits, size: tuple[int, int], joined: bool
) -> tuple[str, ...]:
    """One curve as rows of cells, top first. It is broken wherever a value is not finite."""
    across, down = size[0] * look.DOTS[0], size[1] * look.DOTS[1]
    points = [(fraction(a, xlim), fraction(b, ylim)) for a, b in zip(x, y, strict=True)]
    runs = clipped(points) if joined else [[point for point in points if _inside(point)]]
    strokes = (
        [(min(int(a * across), across - 1), min(int(b * down), down - 1)) for a, b in run] for run in runs
    )
    return _draw(
        tuple(tuple(_corners(dots) if joined else set(dots)) for dots in strokes if dots), size, joined
    )


def _inside(point: Point) -> bool:
    return 0 <= point[0] <= 1 and 0 <= point[1] <= 1


def clipped(points: Sequence[Point]) -> Iterator[list[Point]]:
    """The parts of a polyline that lie in the unit square."""
    run: list[Point] = []
    last = (math.nan, math.nan)
    for point in points:
        if _inside(point) and _inside(last):
            run.append(point)
        else:
            run += _crossing(last, point) or ([point] if _inside(point) else [])
            if run and not _inside(point):
                yield run
                run = []
        last = point
    yield run


def _crossing(start: Point, end: Point) -> list[Point]:
    """Liang and Barsky's clipping of one segment."""
    first, last = 0.0, 1.0
    for a, b in zip(start, end, strict=True):
        if not math.isfinite(b - a) or max(a, b) < 0 or min(a, b) > 1:
            return []
        if a != b:
            enter, leave = sorted((-a / (b - a), (1 - a) / (b - a)))
            first, last = max(first, enter), min(last, leave)

    def at(t: float) -> Point:
        x, y = (min(max(a + t * (b - a), 0), 1) for a, b in zip(start, end, strict=True))
        return x, y

    return [at(first), at(last)] if first <= last else []


def _corners(dots: list[Dot]) -> list[Dot]:
    """Drop the dots that lie on a straight line between their neighbours: plotext is slow per point."""
    kept: list[Dot] = []
    for (x, y), _ in groupby(dots):
        if len(kept) > 1:
            (x0, y0), (x1, y1) = kept[-2:]
            if (x1 - x0) * (y - y1) == (y1 - y0) * (x - x1) and (x1 - x0) * (x - x1) + (y1 - y0) * (
                y - y1
            ) > 0:
                kept.pop()
        kept.append((x, y))
    return kept


@lru_cache(maxsize=32)
def _draw(strokes: tuple[tuple[Dot, ...], ...], size: tuple[int, int], joined: bool) -> tuple[str, ...]:
    if not strokes:
        return (" " * size[0],) * size[1]
    plotext = load()
    plotext.terminal.limit(False, False)
    figure = plotext.figure
    figure.clear()
    figure.plot_size(*size)
    figure.axes(False)
    for axis, cells, dots in zip("xy", size, look.DOTS, strict=True):
        ruler = figure.ruler(axis)
        ruler.frequency(0)
        ruler.alignment(lim="edge")
        ruler.lim(-0.5, cells * dots - 0.5)
    for stroke in strokes:
        signal = figure.signal([x for x, _ in stroke], [y for _, y in stroke], marker=look.MARKER)
        figure.draw(signal.lines(joined).density("full"))
    return tuple(figure.build().string(colorless=True).splitlines())
