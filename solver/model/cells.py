"""Where a periodic lattice is cut into cells, and whether a cell is its own mirror image."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from solver.formula.function import Function
from solver.formula.series import Array

_LEVEL = 1e-10
"""A top is all that lies within this share of the lattice's range from its highest point."""
_EVEN = 2e-13
_PROBES = (np.arange(1, 200) * 0.6180339887498949 % 1) / 2
"""Shares of a period that are unlikely to meet a jump."""

Heights = Callable[[Array], Array]
"""A function of x/d with period 1."""


class Cells(NamedTuple):
    """The centre of cell k is at x = (k + `offset`)·d. If `even`, U and g are even about it."""

    offset: Fraction
    even: bool


def find_cells(functions: Sequence[Function], d: float, shares: Array) -> Cells:
    """Cells from one highest top to the next, of the first function that varies.

    `shares` are increasing values of x/d in [0, 1) that show every feature.
    """
    varying = [f for f in functions if np.ptp(f(shares * d)) > 0]
    if not varying:
        return Cells(Fraction(0), True)
    lattice = varying[0]

    def heights(t: Array) -> Array:
        return lattice(t % 1 * d)

    # Of equal tops, take the one that puts the deepest well in the middle of the cell.
    tops = np.array(_highest_tops(heights, shares))
    middles = heights(tops + 0.5)
    centre = float(tops[np.argmax(middles <= middles.min() + 1e-7 * np.ptp(heights(shares)))]) - 0.5
    balanced = _balanced(lattice, d, centre)
    for exact in _simplest(balanced, 1e-12), Fraction(balanced):
        if all(is_even(f, d, float(exact), shares) for f in varying):
            return Cells(_in_range(exact), True)
    return Cells(_in_range(_simplest(round(centre, 10), 1e-8)), False)


def is_even(function: Function, d: float, centre: float, shares: Array) -> bool:
    """Whether it is even about x = centre·d, as far as doubles can tell."""
    jumps = np.array([place.x for place in function.breaks((centre - 0.7) * d, (centre + 0.7) * d)]) / d
    if len(jumps) and np.abs(jumps + jumps[::-1] - 2 * centre).max() > _EVEN:
        return False
    apart = np.concatenate((_PROBES, (shares + 1e-7 * _PROBES[0] - centre) % 1))
    (left, slope), right = function.series(x := (centre - apart) * d, x, 2, d), function((centre + apart) * d)
    return bool((np.abs(left - right) <= _EVEN * np.abs(left).max() + 4e-15 * np.abs(slope)).all())


def _simplest(share: float, tolerance: float) -> Fraction:
    simple = Fraction(share).limit_denominator(360)
    return simple if abs(simple - share) < tolerance else Fraction(share)


def _in_range(offset: Fraction) -> Fraction:
    """In (−½, ½], so that cell k has its left border in ((k − 1)d, kd]."""
    return Fraction(1, 2) - (Fraction(1, 2) - offset) % 1


def _balanced(function: Function, d: float, centre: float) -> float:
    """The nearby point about which the function is most nearly even, by one Gauss-Newton step."""
    left, right = (function.series(x := (centre + side * _PROBES) * d, x, 2, d) for side in (-1, 1))
    miss, slope = right - left
    step = float(miss @ slope / (slope @ slope)) if slope.any() else 0.0
    return centre - step if 1e-15 < abs(step) < 1e-6 else centre


def _highest_tops(heights: Heights, shares: Array) -> list[float]:
    """The middle of each."""
    values = heights(shares)
    first, depth = int(values.argmin()), np.ptp(values)
    # From one lowest point to the next, so that no top is cut in two.
    t = np.concatenate((shares[first:], shares[: first + 1] + 1))
    values = np.concatenate((values[first:], values[: first + 1]))
    runs = np.flatnonzero(np.diff(values > values.max() - 1e-3 * depth)).reshape(-1, 2) + 1
    peaks = [_peak(heights, t[k - 1 : k + 2]) for k in (a + values[a:b].argmax() for a, b in runs)]
    level = max(height for _, height in peaks) - _LEVEL * float(depth)
    below = t[values < level]
    return [
        (_edge(heights, level, at, below[below < at][-1]) + _edge(heights, level, at, below[below > at][0]))
        / 2
        for at, height in peaks
        if height > level
    ]


def _peak(heights: Heights, around: Array) -> tuple[float, float]:
    low, best, high = around
    for _ in range(4):
        t = np.append(best, np.linspace(low, high, 64))
        values, step = heights(t), (high - low) / 63
        best = t[values.argmax()]
        low, high = best - step, best + step
    return float(best), float(values.max())


def _edge(heights: Heights, level: float, inside: float, outside: float) -> float:
    """Where the heights last fall below the level, on the way from a point above it to one below."""
    for _ in range(9):
        t = np.linspace(inside, outside, 65)
        last = int(np.flatnonzero(np.append(True, heights(t[1:-1]) >= level))[-1])
        inside, outside = t[last], t[last + 1]
    return float(inside)
