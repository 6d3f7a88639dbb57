"""The segments that the line is cut into, and the Taylor coefficients of U and g on each.

This is the one place that turns the equation's functions into coefficients, in doubles and in balls.
Node 0 is the centre of cell 0. Each period has `steps` segments, and node `steps`/2 is a cell's border.
Every jump or kink is an even node, so one series about an odd node serves the segments on both sides.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from flint import arb
from numpy.typing import NDArray

from solver.errors import InputError
from solver.formula.breaks import Break
from solver.model.cells import Cells
from solver.model.medium import Medium
from solver.numbers.balls import precision
from solver.runtime.arrays import Array

ORDER = 21
"""The degree of the Taylor polynomials of ψ in doubles."""
PARTS = 8
"""A table has a row for each of so many equal parts of a segment."""
TERMS = ORDER - 1
G_TERMS, PART, ROOM, COLUMNS = TERMS, 2 * TERMS, 2 * TERMS + 1, 2 * TERMS + 2
"""A row holds U's series about the part's left end, then g's, the part's width, and how many parts of that
width follow before U or g may break."""
MAX_STEPS = 8192
_MERGED = 1e-9
"""A break within this share of a period from a cell's centre or border is taken as that node."""

Indices = NDArray[np.int64]


class Mark(NamedTuple):
    """A node whose place is fixed: at a `share` of the period from node 0, which is a break if it has one."""

    share: float
    at: Break | None = None


@dataclass(frozen=True)
class Grid:
    """`counts` are the numbers of equal segments between the marks of one period.

    The cells of a `moving` grid go with the lattice when it is carried to another medium.
    """

    medium: Medium
    cells: Cells
    counts: tuple[int, ...]
    moving: bool = False

    @cached_property
    def steps(self) -> int:
        return sum(self.counts)

    @cached_property
    def _marks(self) -> list[Mark]:
        return _marks(self.medium, self.cells)

    @cached_property
    def _shares(self) -> Array:
        """Those of the nodes of one period, with both its ends."""
        return np.interp(
            np.arange(self.steps + 1), [0, *accumulate(self.counts)], [mark.share for mark in self._marks]
        )

    @property
    def lengths(self) -> Array:
        """The shares of a period between the marks."""
        return np.diff([mark.share for mark in self._marks])

    @cached_property
    def widths(self) -> Array:
        """Those of one period's segments, in the solver's units."""
        return np.repeat(self.lengths * math.pi / self.counts, self.counts)

    def x(self, nodes: Indices) -> Array:
        """The user's x at some nodes."""
        periods, phases = np.divmod(nodes, self.steps)
        return (periods + (self._shares[phases] + float(self.cells.offset))) * self.medium.d

    def locate(self, x: Array) -> tuple[Indices, Array]:
        """The segment that holds each of the user's x, and how far into it that is in the solver's units."""
        periods = np.floor(x / self.medium.d - float(self.cells.offset))
        share = (x - periods * self.medium.d) / self.medium.d - float(self.cells.offset)
        phases = np.searchsorted(self._shares[1:-1], share, side="right")
        return periods.astype(np.int64) * self.steps + phases, (share - self._shares[phases]) * math.pi

    def table(self, *, backwards: bool = False) -> Array:
        """One period's rows, from node 0 on. `backwards`, they are those of the lattice's mirror image."""
        return _table(self, backwards and not self.cells.even)

    def exact_x(self, nodes: Iterable[int]) -> Iterator[arb]:
        """The user's x at some nodes, at flint's present precision."""
        d, piece = self.medium.exact_period(), cache(self._exact_piece)
        for node in nodes:
            periods, phase = divmod(node, self.steps)
            start, width, before = piece(phase)
            yield start + width * (phase - before) + periods * d

    def exact_series(self, node: int, terms: int, *, centred: bool = False) -> "ExactSeries":
        """The series about a node in units of the segment after it; or `centred`, about that one's middle,
        in units of half of it."""
        phase = node % self.steps
        start, width, before = self._exact_piece(phase)
        x, unit = start + width * (phase - before + centred / 2), width / (1 + centred)
        inside = float(start + width * (phase - before + 0.5))
        U, g = (f.ball_series(x, inside, terms, unit) for f in (self.medium.U, self.medium.g))
        return ExactSeries(unit, U, g)

    def _exact_piece(self, phase: int) -> tuple[arb, arb, int]:
        """Where the equal segments round a phase start, their width, and the first one's phase."""
        firsts, d = [0, *accumulate(self.counts)], self.medium.exact_period()
        k, offset = bisect_right(firsts, phase) - 1, self.cells.offset
        start, end = (
            mark.at.ball() if mark.at else (arb(offset.numerator) / offset.denominator + mark.share) * d
            for mark in self._marks[k : k + 2]
        )
        return start, (end - start) / self.counts[k], firsts[k]

    def is_even(self, bits: int) -> bool:
        """Whether a lattice that is even in doubles still is with so many bits."""
        with precision(bits + 32):
            for node in range(1, self.steps // 2, 2):
                here, there = self.exact_series(node, 1), self.exact_series(-node, 1)
                pairs = (here.unit, there.unit), (here.U[0], there.U[0]), (here.g[0], there.g[0])
                if any(abs(a - b) * 2**bits > abs(a) + abs(b) for a, b in pairs):
                    return False
        return True

    def refined(self) -> "Grid":
        """The same cells, with other and shorter segments."""
        return replace(
            self, counts=tuple(count + (6 if len(self.counts) == 1 else 2) for count in self.counts)
        )

    def carried_to(self, medium: Medium) -> "Grid":
        """The same counts in a nearby medium, whose breaks may have moved."""
        cells = medium.cells._replace(even=self.cells.even) if self.moving else self.cells
        if [mark.at is None for mark in _marks(medium, cells)] != [mark.at is None for mark in self._marks]:
            raise InputError("a jump or a kink of the lattice appears, or meets a cell's centre or border")
        return replace(self, medium=medium, cells=cells)

    def covering(self, media: Iterable[Medium], least: int) -> "Grid":
        """With no segment wider than a period over `least`, here or when carried to those media."""
        lengths = np.max([self.lengths, *(self.carried_to(medium).lengths for medium in media)], axis=0)
        return replace(self, counts=_counts(self._marks, lengths, least))


class ExactSeries(NamedTuple):
    """U and g at x + `unit`·t, as series in t, all in the user's units."""

    unit: arb
    U: list[arb]
    g: list[arb]


@lru_cache(maxsize=256)
def make_grid(medium: Medium, least: int) -> Grid:
    """A grid on which no segment is wider than a period over `least`, which is even."""
    marks = _marks(medium, medium.cells)
    return Grid(medium, medium.cells, _counts(marks, np.diff([mark.share for mark in marks]), least))


def _counts(marks: list[Mark], lengths: Array, least: int) -> tuple[int, ...]:
    counts = 2 * np.ceil(lengths * least / 2 - 1e-9).astype(int).clip(1)
    if len(counts) > 1:
        # The border must be the middle node, so the half with fewer segments gets more.
        left = np.array([mark.share < 0.5 - _MERGED for mark in marks[:-1]])
        while surplus := counts[left].sum() - counts[~left].sum():
            counts[np.argmax(lengths / counts * (left == (surplus < 0)))] += 2
    if counts.sum() > MAX_STEPS:
        raise InputError(
            f"the lattice needs {counts.sum():,} segments a period, above the limit of {MAX_STEPS:,}: write a"
            " very steep slope as a jump, such as (x > 1), or smooth it",
            "U",
        )
    return tuple(counts.tolist())


@lru_cache(maxsize=256)
def _marks(medium: Medium, cells: Cells) -> list[Mark]:
    offset, d = float(cells.offset), medium.d
    breaks = medium.breaks((offset - _MERGED) * d, (offset + 1 + _MERGED) * d)
    marks = [Mark(place.x / d - offset, place) for place in breaks]
    for share in (0.0, 0.5, 1.0) if breaks else (0.0, 1.0):
        if all(abs(mark.share - share) > _MERGED for mark in marks):
            marks.append(Mark(share))
    return sorted(marks, key=lambda mark: mark.share)


@lru_cache(maxsize=64)
def _table(grid: Grid, backwards: bool) -> Array:
    medium, turn = grid.medium, -1 if backwards else 1
    shares = np.interp(np.arange(grid.steps * PARTS + 1) / PARTS, np.arange(grid.steps + 1), grid._shares)
    x = (shares[::turn] + float(grid.cells.offset)) * medium.d
    table = np.zeros((len(x) - 1, COLUMNS))
    for column, function in (0, medium.U), (G_TERMS, medium.g):
        series = function.series(x[:-1], (x[1:] + x[:-1]) / 2, TERMS, turn * medium.length)
        table[:, column : column + TERMS] = series.T / medium.energy
    table[:, PART] = np.repeat(grid.widths[::turn] / PARTS, PARTS)
    smooth = not any(mark.at for mark in grid._marks)
    rooms = (np.arange(count * PARTS, 0, -1) for count in grid.counts[::turn])
    table[:, ROOM] = 1e9 if smooth else np.concatenate(list(rooms))
    return table


@lru_cache(maxsize=256)
def roughness(medium: Medium) -> tuple[Array, Array]:
    """The largest Taylor coefficient of each degree, of U and of g, in the solver's units."""
    x = medium.survey.shares * medium.d
    U, g = (np.abs(f.series(x, x, TERMS, medium.length)).max(axis=1) for f in (medium.U, medium.g))
    return U / medium.energy, g / medium.energy
