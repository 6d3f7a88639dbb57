"""Where a periodic lattice is cut into cells, and whether a cell is its own mirror image."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np

from solver.formula.function import Function
from solver.formula.series import Array

_LEVEL = 1e-10
"""A top is all that lies within this share of the lattice's range from its highest point."""
_SEPARATE = 0.02
"""Wells are separate if the top between them is this share of the range above both."""
_MOST_WELLS = 17
_EVEN = 2e-13
_PROBES = (np.arange(1, 200) * 0.6180339887498949 % 1) / 2
"""Shares of a period that are unlikely to meet a jump."""

Heights = Callable[[Array], Array]
"""A function of x/d with period 1."""


@dataclass(frozen=True)
class Cells:
    """The centre of cell 0 is at x = `offset`·d. If `even`, all cells are alike, and even about their
    centres.

    From there on, the centres and the borders of a period's cells alternate, at these `shares` of it.
    """

    offset: Fraction
    even: bool
    shares: tuple[float, ...] = (0.0, 0.5, 1.0)

    @property
    def count(self) -> int:
        """The cells in a period."""
        return len(self.shares) // 2

    def place(self, halves: int) -> float:
        """x/d at the centre of cell `halves`/2; for an odd number, at the border there."""
        periods, k = divmod(halves, 2 * self.count)
        return periods + (float(self.offset) + self.shares[k])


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


def find_wells(lattice: Function, d: float, shares: Array) -> tuple[Cells, bool] | None:
    """A cell for each well, if a period has several; and whether its highest top comes more than once.

    Cell 1 is the deepest well whose left border is in (0, d].
    """

    def heights(t: Array) -> Array:
        return lattice(t % 1 * d)

    values = heights(shares)
    first, depth = int(values.argmin()), np.ptp(values)
    t, values = (
        np.append(shares[first:], shares[: first + 1] + 1),
        np.append(values[first:], values[: first + 1]),
    )
    # Going round from the lowest point, a well ends where the lattice has risen and then fallen far enough.
    bottoms, top, rising = [0], 0, True
    for k, value in enumerate(listed := values.tolist()):
        if rising and value < listed[top] - _SEPARATE * depth:
            bottoms.append(k)
            rising = False
        elif rising:
            top = max(top, k, key=listed.__getitem__)
        elif value > listed[bottoms[-1]] + _SEPARATE * depth:
            top, rising = k, True
        else:
            bottoms[-1] = min(bottoms[-1], k, key=listed.__getitem__)
    if not 2 < len(bottoms) <= _MOST_WELLS + 1:
        return None
    bottoms[-1] = len(t) - 1
    tops = np.array(
        [_tops_between(heights, t[a : b + 1], values[a : b + 1])[0] for a, b in pairwise(bottoms)]
    )
    tied = np.count_nonzero(heights(tops) > heights(tops).max() - 1e-7 * depth) > 1
    # The well after the last top is the deepest. Borders are rounded so that mirror images are exact.
    borders = np.concatenate(([tops[-1] - 1], tops, [tops[0] + 1]))
    places = np.column_stack(((borders[:-1] + borders[1:]) / 2, borders[1:])).ravel()[:-1]
    centre = _simplest(round(places[0], 10), 1e-8) + 1 - math.ceil(borders[0] - 1e-9)
    order = np.round((places - places[0]) * 2**24) / 2**24
    # The period is counted from cell 0, which is the well before that one.
    back = 1 - order[-3]
    shares_from_zero = (0.0, order[-2] - order[-3], *(order[:-2] + back).tolist())
    return Cells(centre - Fraction(back), False, tuple(map(float, shares_from_zero))), bool(tied)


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
    first = int(values.argmin())
    # From one lowest point to the next, so that no top is cut in two.
    t = np.concatenate((shares[first:], shares[: first + 1] + 1))
    return _tops_between(heights, t, np.concatenate((values[first:], values[: first + 1])))


def _tops_between(heights: Heights, t: Array, values: Array) -> list[float]:
    depth = np.ptp(values)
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
