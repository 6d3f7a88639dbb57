"""The jobs behind the (ω, A) plane."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from gapsol_tui.explorer.worker.pacing import REDRAW_SECONDS, Throttle
from gapsol_tui.features.bands.plot import Axis, Plane, band_row
from gapsol_tui.plots.canvas import Limits
from solver import linear
from solver.analyses import islands, regions
from solver.model import MAX_DEPTH, Equation, Progress, quietly

_DOT_LINES = (3 / 8, 1 / 8, -1 / 8, -3 / 8)


def survey(equation: Equation, omega: Axis, A: Axis) -> Iterator[Plane | None]:
    """The bands, and then ever finer regions, starting from the rows nearest to the equation's A."""

    def bands(depth: float) -> list[Limits]:
        found = linear.spectrum(depth, equation.harmonics)
        starts = [found.bottom, *(gap.upper for gap in found.gaps)]
        return [(start, gap.lower) for start, gap in zip(starts, found.gaps, strict=False)]

    depths = [A.value(cell) for cell in range(A.cells)]
    rows, beyond = [], []
    for depth in map(float, depths):
        rows.append(band_row(omega, [bands(depth + line * float(A.step)) for line in _DOT_LINES]))
        beyond.append(linear.spectrum(depth, equation.harmonics).gaps[-1].upper)
        yield None
    plane = Plane(omega, A, rows, beyond)
    allowed = sorted((d for d in depths if abs(d) <= MAX_DEPTH), key=lambda d: abs(float(d) - equation.A))
    sent, throttle = None, Throttle(REDRAW_SECONDS)
    for step in regions.region_steps(equation, allowed, omega.limits, omega.step):
        if not isinstance(step, Progress):
            plane = replace(plane, regions=step)
        yield (sent := plane) if plane is not sent and throttle.due() else None
    yield plane


def verdict(equation: Equation) -> Iterator[bool | None]:
    """The map's test, at exactly this point."""
    yield (yield from quietly(islands.looks_coded(equation)))
