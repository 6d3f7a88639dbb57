"""The jobs behind the (ω, A) plane."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache

from gapsol_tui.explorer.worker.pacing import REDRAW_SECONDS, Throttle
from gapsol_tui.features.bands.extent import band_limits, has_regions, row_at, spectrum_at
from gapsol_tui.features.bands.plot import Axis, Plane, band_row
from solver import linear, orbit
from solver.analyses import islands, regions
from solver.errors import InputError
from solver.model import Equation, Progress, quietly

_DOT_LINES = (3 / 8, 1 / 8, -1 / 8, -3 / 8)
_HALF_LINES = (1 / 4, 1 / 4, -1 / 4, -1 / 4)
"""For a formula, whose bands take longer to find."""


def survey(equation: Equation, omega: Axis, A: Axis) -> Iterator[Plane | None]:
    """The bands, and then ever finer regions, starting from the rows nearest to the equation's A."""

    @cache
    def spectrum(depth: float) -> linear.Spectrum | None:
        return spectrum_at(equation, depth if equation.uses_A else 0)

    lines = _DOT_LINES if equation.has_cosine_lattice else (0,) * 4 if equation.W else _HALF_LINES
    depths = [A.value(cell) for cell in range(A.cells)]
    rows, beyond, allowed = [], [], []
    for depth in depths:
        spectra = [spectrum(float(depth) + line * float(A.step)) for line in lines]
        rows.append(band_row(omega, [band_limits(found) if found else [] for found in spectra]))
        own = spectrum(float(depth))
        beyond.append(own.gaps[-1].upper if own else omega.limits[0] - float(omega.step))
        allowed += [depth] if own and row_at(equation, depth) else []
        yield None
    plane = Plane(omega, A, rows, beyond, flat=not equation.uses_A)
    if not has_regions(equation):
        yield plane
        with suppress(InputError):  # A W that does not settle has no modes to list.
            for found in orbit.defect_steps(equation):
                yield (
                    None if isinstance(found, Progress) else replace(plane, modes=(equation.A, found.omegas))
                )
        return
    allowed.sort(key=lambda depth: abs(float(depth) - equation.A))
    sent, throttle = None, Throttle(REDRAW_SECONDS)
    for step in regions.region_steps(
        equation if equation.uses_A else equation.at(A=0), allowed, omega.limits, omega.step
    ):
        if not isinstance(step, Progress):
            plane = replace(plane, regions=step)
        yield (sent := plane) if plane is not sent and throttle.due() else None
    yield plane


def verdict(equation: Equation) -> Iterator[bool | None]:
    """The map's test, at exactly this point."""
    yield (yield from quietly(islands.looks_coded(equation)))
