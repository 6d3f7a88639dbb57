"""Where the nodes of one period lie: its marks, and equal segments between them.

Marks are the cells' centres and borders, and every jump or kink. Each is an even node, so one series about an
odd node serves the segments on both sides. Every half of a cell has the same number of segments.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError
from solver.formula.breaks import Break
from solver.model.cells import Cells
from solver.model.medium import Medium
from solver.runtime.arrays import Array

Whole = NDArray[np.integer]

MAX_STEPS = 8192
_MERGED = 1e-9
"""A break within this share of a period from a cell's centre or border is taken as that node."""


class Mark(NamedTuple):
    """A node at a `share` of the period. If it is `at` a break, that lies so many `periods` further on."""

    share: float
    at: Break | None = None
    periods: int = 0


@dataclass(frozen=True, eq=False)
class Layout:
    """`counts` are the numbers of equal segments between the `marks`."""

    marks: list[Mark]
    counts: tuple[int, ...]

    @cached_property
    def firsts(self) -> list[int]:
        """The node of each mark."""
        return [0, *accumulate(self.counts)]

    @cached_property
    def shares(self) -> Array:
        """Those of the nodes, with both ends."""
        return np.interp(np.arange(self.firsts[-1] + 1), self.firsts, [mark.share for mark in self.marks])

    @cached_property
    def widths(self) -> Array:
        """Those of the segments, in the solver's units."""
        return np.repeat(np.diff([mark.share for mark in self.marks]) * math.pi / self.counts, self.counts)


@lru_cache(maxsize=256)
def lattice_marks(medium: Medium, cells: Cells, added: bool = False) -> list[Mark]:
    """Those that every period has. Smooth, like cells to which nothing is `added` need only the two ends."""
    offset, d = float(cells.offset), medium.d
    breaks = medium.breaks((offset - _MERGED) * d, (offset + 1 + _MERGED) * d)
    plain = not (breaks or added or medium.W or cells.count > 1)
    soft = [Mark(share) for share in ((0.0, 1.0) if plain else cells.shares)]
    return _joined([Mark(place.x / d - offset, place) for place in breaks], soft, _MERGED)


def _joined(first: list[Mark], others: list[Mark], apart: float) -> list[Mark]:
    kept = [mark for mark in others if all(abs(mark.share - own.share) > apart for own in first)]
    return sorted(first + kept, key=lambda mark: mark.share)


def least_counts(marks: list[Mark], lengths: Array, cells: Cells, least: int, spare: int) -> tuple[int, ...]:
    """With no segment wider than a period over `least`, and room for `spare` more marks in each half cell."""
    counts = 2 * np.ceil(lengths * least / 2 - 1e-9).astype(int).clip(1)
    if len(counts) > 1:
        halves = _halves(marks, cells)
        counts = _filled(counts, lengths, halves, int(np.bincount(halves, counts).max()) + 2 * spare)
    if counts.sum() > MAX_STEPS:
        raise InputError(
            f"the equation needs {counts.sum():,} segments a period, above the limit of {MAX_STEPS:,}: write"
            " a very steep slope as a jump, such as (x > 1), or smooth it; cap a steep trap, as in"
            " min(x^4, 500)",
            "U",
        )
    return tuple(counts.tolist())


def _halves(marks: list[Mark], cells: Cells) -> Whole:
    """The half cell that holds the piece after each mark."""
    return np.searchsorted(cells.shares, [mark.share + 1.5 * _MERGED for mark in marks[:-1]]) - 1


def _filled(counts: Whole, lengths: Array, halves: Whole, each: int) -> Whole:
    """The counts with more segments where they are widest, until each half cell has so many."""
    for half in range(int(halves[-1]) + 1):
        # Mirror images break their ties alike.
        pieces = np.flatnonzero(halves == half)[:: -1 if half % 2 else 1]
        while counts[pieces].sum() < each:
            counts[pieces[np.argmax((lengths[pieces] / counts[pieces]).round(12))]] += 2
        if counts[pieces].sum() > each:
            raise InputError("W has more jumps or kinks in one cell than the grid has room for", "W")
    return counts


def with_breaks(layout: Layout, cells: Cells, breaks: list[Mark]) -> Layout:
    """The layout of a period in which W breaks too. The centres and borders keep their nodes' numbers."""
    hard = _joined([mark for mark in layout.marks if mark.at], breaks, 1e-12)
    marks = _joined(hard, [mark for mark in layout.marks if not mark.at], _MERGED)
    lengths, each = np.diff([mark.share for mark in marks]), layout.firsts[-1] // (2 * cells.count)
    return Layout(
        marks, tuple(_filled(np.full(len(lengths), 2), lengths, _halves(marks, cells), each).tolist())
    )


def added_marks(medium: Medium, cells: Cells, period: int) -> list[Mark]:
    """W's breaks in one period."""
    start, d = float(cells.offset) + period, medium.d
    breaks = medium.W.breaks((start - _MERGED) * d, (start + 1 + _MERGED) * d) if medium.W else []
    return [Mark(place.x / d - start, place, period) for place in breaks]
