"""The gap that holds ω, as far as the explorer knows it without slow work, and places in it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from typing import NamedTuple

from gapsol_tui.explorer.worker.pacing import Recent
from solver import linear
from solver.errors import BandError, EndError
from solver.model import Equation

_NEAREST, _FURTHEST = -2, 2
"""Below the first band the gauge is logarithmic, between these powers of ten of the solver's energy."""

_far_gaps: Recent[Equation, linear.Gap] = Recent(64)


class Bands(NamedTuple):
    """What the worker has found of a lattice, so that the explorer need not find it too."""

    equation: Equation
    spectrum: linear.Spectrum
    gap: linear.Gap | None

    @classmethod
    def of(cls, equation: Equation) -> Bands:
        gap = None
        with suppress(BandError, EndError):
            gap = linear.find_gap(equation)
        return cls(equation, linear.spectrum(equation), gap)

    def keep(self) -> None:
        linear.keep_spectrum(self.equation, self.spectrum)
        if self.gap and self.equation.W:
            _far_gaps.put(self.equation.at(0, first_cell=1), self.gap)


def known_gap(equation: Equation) -> linear.Gap | None:
    """None if ω is in a band, or the worker is still finding the bands."""
    if equation.W:
        gap = _far_gaps.get(equation.at(0, first_cell=1))
        return gap if gap and holds(gap, equation.omega) else None
    with suppress(BandError):
        return linear.find_gap(equation) if linear.has_spectrum(equation) else None
    return None


def holds(gap: linear.Gap, omega: float) -> bool:
    return gap.lower + gap.error < omega < gap.upper - gap.error


@contextmanager
def ends_as_bands() -> Iterator[None]:
    """A band at a far end is mended like any other, in a field."""
    try:
        yield
    except EndError as error:
        raise BandError(str(error), "omega" if str(error).startswith("ω") else "W") from None


def share_of(gap: linear.Gap, equation: Equation) -> float:
    """Where ω is on a gauge of the gap, from 0 to 1."""
    if gap.width < math.inf:
        return (equation.omega - gap.lower) / gap.width
    return (_FURTHEST - math.log10((gap.upper - equation.omega) / equation.medium.energy)) / (
        _FURTHEST - _NEAREST
    )


def across(gap: linear.Gap, equation: Equation, cell: int, cells: int) -> Decimal:
    """A short decimal in that one of so many equal parts of the gauge."""

    def omega(share: float) -> float:
        if gap.width < math.inf:
            return gap.lower + share * gap.width
        return float(gap.upper - equation.medium.energy * 10 ** (_FURTHEST - share * (_FURTHEST - _NEAREST)))

    low, high = omega(cell / cells), omega((cell + 1) / cells)
    return round(Decimal((low + high) / 2), -math.floor(math.log10((high - low) * 0.9)))
