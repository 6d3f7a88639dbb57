"""The linear levels of one cell that stands alone, with ψ = 0 on its borders, by collocation in sines."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.model.equation import Equation
from solver.runtime.arrays import Array

_FINE = 2048
_MOST_POINTS = 400


class LoneCell(NamedTuple):
    """At evenly spaced inner points, in the solver's units: −∂² + U + W − ω, its levels and modes, and g."""

    linear: Array
    levels: Array
    modes: Array
    g: Array


@lru_cache(maxsize=32)
def sines(count: int) -> Array:
    """The sine transform of so many inner points, which is its own inverse."""
    k = np.arange(1, count + 1)
    return np.sin(np.outer(k, k * math.pi / (count + 1))) * math.sqrt(2 / (count + 1))


@lru_cache(maxsize=32)
def _fine_sines(count: int, points: int) -> Array:
    """So many sines, as orthonormal columns, at the middles of equal steps."""
    return np.sin(np.outer(np.arange(points) + 0.5, np.arange(1, count + 1) * math.pi / points)) * math.sqrt(
        2 / points
    )


@lru_cache(maxsize=1024)
def lone_cell(equation: Equation, borders: tuple[float, float], lobes: int) -> LoneCell:
    """The cell between two of the user's x, with points enough for so many lobes."""
    medium, (left, right) = equation.medium, borders
    width = (right - left) / medium.length
    heights = (medium.heights(np.linspace(left, right, 33)) - equation.omega) / medium.energy
    count = (
        8 * math.ceil(min(width * math.sqrt(np.abs(heights).max()) + 4 * lobes + 14, _MOST_POINTS) / 8) - 1
    )
    # The potential is projected from many more points, which place a jump or a narrow feature between these.
    fine = _fine_sines(count, 4 * (count + 1) if equation.is_cosine_sum else _FINE)
    x = left + (right - left) * (np.arange(len(fine)) + 0.5) / len(fine)
    potential = (fine.T * (medium.heights(x) - equation.omega)) @ fine / medium.energy
    linear = (
        sines(count) @ (potential + np.diag((np.arange(1, count + 1) * math.pi / width) ** 2)) @ sines(count)
    )
    g = medium.g(np.linspace(left, right, count + 2)[1:-1]) / medium.energy
    return LoneCell(linear, *np.linalg.eigh(linear), g)


def levels_below(equation: Equation, well: int, gap: int) -> int:
    """L for the cell of a code's `well`-th symbol, with ω in that gap.

    Without W, the lowest levels of a period's cells together make the bands below the gap. They count even if
    the walls of a lone cell lift one above ω.
    """
    if equation.medium.W:
        return int(np.count_nonzero(lone_cell(equation, equation.borders(well), 3).levels < 0))
    if (count := equation.cells.count) == 1:
        return gap
    levels = [lone_cell(equation, equation.borders(k), max(gap, 3)).levels[:gap] for k in range(count)]
    lowest = np.argsort(np.concatenate(levels).round(9), kind="stable")[:gap]
    return int(np.count_nonzero(lowest // max(gap, 1) == well % count))
