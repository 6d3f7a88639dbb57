"""The stretch of x that the soliton's plot covers, counted in wells."""

import math
from dataclasses import dataclass

from gapsol_tui.explorer.state import Summary
from solver.model import Equation

_CELLS_A_WELL = 4
_NARROWEST = 1 / 16
_MARGIN = 4


@dataclass(frozen=True, slots=True)
class Window:
    centre: float
    wells: float

    def limits(self, equation: Equation) -> tuple[float, float]:
        """Its ends in x."""
        centre, reach = equation.well(0) + self.centre * math.pi, self.wells * math.pi / 2
        return centre - reach, centre + reach

    def arguments(self, equation: Equation) -> list[str]:
        """The option of `gapsol solve` that plots it."""
        return ["--window", ":".join(f"{x:.8g}" for x in self.limits(equation))]

    def showing(self, well: float) -> "Window":
        """This window, moved as little as will bring that well into sight."""
        reach = max(self.wells / 2 - 1.5, 0)
        return Window(min(max(self.centre, well - reach), well + reach), self.wells)

    def within(self, soliton: Summary, symbols: int) -> "Window":
        """Kept to a few wells beyond the launch, and the end of a code of so many symbols."""
        first, last = 1 - soliton.M - _MARGIN, symbols + soliton.K + 1 + _MARGIN
        wells = min(max(self.wells, _NARROWEST), last - first)
        return Window(min(max(self.centre, first + wells / 2), last - wells / 2), wells)


def fitted(soliton: Summary, width: int, log: bool, stepping: bool, m: int) -> Window:
    """A code of m symbols with its tails, or as much of its start as can be told apart in `width` cells.

    A log plot runs from the launch, and stepping needs the wells in which the last orbits collapse.
    """
    first = 0.5 - soliton.M if log else -1.5
    last = m + (soliton.K + 1.5 if log or stepping else 2.5)
    wells = last - first
    if m * _CELLS_A_WELL > width:
        wells = min(wells, max(width // (2 * _CELLS_A_WELL), 4))
    return Window(first + wells / 2, wells)
