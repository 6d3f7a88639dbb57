"""The part of the (ω, A) plane that is shown at first, and the bands along a row of it."""

from __future__ import annotations

import math
from decimal import Decimal
from itertools import count

from gapsol_tui.plots.canvas import Limits
from solver import linear
from solver.errors import GapsolError, InputError
from solver.model import Equation


def row_at(equation: Equation, A: float | Decimal) -> Equation | None:
    """None where this A gives no lattice that is solved."""
    try:
        return equation.at(A=A) if equation.uses_A else equation
    except InputError:
        return None


def has_regions(equation: Equation) -> bool:
    """Whether it has the strips on which coded regions rest."""
    return equation.collapses and not equation.medium.W


def band_limits(found: linear.Spectrum) -> list[Limits]:
    """The bands below the last gap."""
    starts = [found.bottom, *(gap.upper for gap in found.gaps)]
    return [(start, gap.lower) for start, gap in zip(starts, found.gaps, strict=False)]


def spectrum_at(equation: Equation, A: float) -> linear.Spectrum | None:
    """A cosine has one even where it is too deep to solve. With W, it has the bands of both ends."""
    if equation.has_cosine_lattice:
        return linear.spectrum(A, equation.harmonics)
    try:
        return linear.shared_spectrum(row) if (row := row_at(equation, A)) else None
    except GapsolError:
        return None


def extent(equation: Equation, with_omega: bool = True) -> tuple[Limits, Limits]:
    """Limits of ω that hold the first gaps, and of A from near 0 to a little beyond the equation's."""
    energy, A = equation.medium.energy, float(equation.A)
    if equation.has_cosine_lattice:
        depth = max(1.2 * abs(A), 12)
        omegas, depths = [-0.3 * depth, 0.8 * depth], (0.0, depth if A > 0 else -depth)
    else:
        ends = (0.0, A / 5), (1.2 * A or (1.0 if equation.U else -12 * energy), A)
        near, far = (next((end for end in choice if spectrum_at(equation, end)), A) for choice in ends)
        spectra = [found for depth in {near, A, far} if (found := spectrum_at(equation, depth))]
        spectra += [linear.spectrum(equation)] if equation.W else []
        tops = [found.gaps[2].upper + energy for found in spectra if found.gaps[3:]]
        omegas = [*tops, *(found.bottom - energy for found in spectra)]
        depths = near, far
    omegas += [min(omegas) - 3 * energy] * (equation.attracts or bool(equation.W))
    omegas += [equation.omega - 2 * energy, equation.omega + 2 * energy] * with_omega
    return (min(omegas), max(omegas)), depths


def round_step(least: float | Decimal, places: int = 0) -> Decimal:
    """The first of …, 0.5, 1, 2, 5, 10, … that is `least` or more, or one so many `places` after that."""

    def rung(k: int) -> Decimal:
        step = Decimal((1, 2, 5)[k % 3]).scaleb(k // 3)
        return Decimal(int(step)) if 1 <= step < 10**6 else step

    start = 3 * math.floor(math.log10(least)) - 1
    return rung(next(k for k in count(start) if float(rung(k)) >= float(least)) + places)
