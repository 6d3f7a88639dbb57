"""The segments that the line is cut into, and the Taylor coefficients of U + W and g on each.

This is the one place that turns the equation's functions into coefficients, in doubles and in balls.
Node 0 is the centre of well 0, the one before the code. From each well to the next there are `steps`
segments, with the cells' border after half of them.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from flint import arb
from numpy.typing import NDArray

from solver.errors import InputError, NoSolutionError
from solver.flow.layout import MAX_STEPS, Layout, added_marks, lattice_marks, least_counts, with_breaks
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
"""A row holds the series of U + W about the part's left end, then g's, the part's width, and how many parts
of that width follow before a function may break."""

Indices = NDArray[np.int64]


class ExactSeries(NamedTuple):
    """U + W and g at x + `unit`·t, as series in t, all in the user's units."""

    unit: arb
    U: list[arb]
    g: list[arb]


@dataclass(frozen=True)
class Grid:
    """`counts` are those of a period in which W does not break. Well 0 is cell `first`.

    Each half cell has room for `spare` breaks of W. The cells of a `moving` grid go with the lattice when it
    is carried to another medium.
    """

    medium: Medium
    cells: Cells
    counts: tuple[int, ...]
    first: int = 0
    spare: int = 0
    moving: bool = False
    added: bool = False
    """Whether it was made for a W. It keeps its nodes when it is carried to where that W is zero."""

    @cached_property
    def steps(self) -> int:
        return sum(self.counts) // self.cells.count

    @cached_property
    def alike(self) -> bool:
        """Whether every cell is the same."""
        return not self.medium.W and self.cells.count == 1

    @cached_property
    def _period(self) -> Array:
        return _table(replace(self, first=0), 0, False)

    @cached_property
    def _layout(self) -> Layout:
        return Layout(lattice_marks(self.medium, self.cells, self.added), self.counts)

    @property
    def widths(self) -> Array:
        """Those of one such period's segments, in the solver's units."""
        return self._layout.widths

    def _split(self, nodes: Indices) -> tuple[Indices, Indices]:
        """The period and the phase of each."""
        return np.divmod(nodes + self.first * self.steps, self.steps * self.cells.count)

    def _layouts(self, periods: Indices) -> Iterator[tuple[Layout, slice | NDArray[np.bool_]]]:
        """The layout that all have, and then each of its own that some have, with which those are."""
        yield self._layout, slice(None)
        for period in np.unique(periods).tolist() if self.medium.W else ():
            if (layout := _layout_of(self, period)) is not self._layout:
                yield layout, periods == period

    def x(self, nodes: Indices) -> Array:
        """The user's x at some nodes."""
        (periods, phases), shares = self._split(nodes), np.empty(len(nodes))
        for layout, some in self._layouts(periods):
            shares[some] = layout.shares[phases[some]]
        return (periods + (shares + float(self.cells.offset))) * self.medium.d

    def locate(self, x: Array) -> tuple[Indices, Array]:
        """The segment that holds each of the user's x, and how far into it that is in the solver's units."""
        offset, d = float(self.cells.offset), self.medium.d
        periods = np.floor(x / d - offset).astype(np.int64)
        shares, phases, offsets = (x - periods * d) / d - offset, np.empty_like(periods), np.empty(len(x))
        for layout, some in self._layouts(periods):
            phases[some] = np.searchsorted(layout.shares[1:-1], shares[some], side="right")
            offsets[some] = (shares[some] - layout.shares[phases[some]]) * math.pi
        return (periods * self.cells.count - self.first) * self.steps + phases, offsets

    def table(self, well: int = 0, wells: int = 0, *, backwards: bool = False) -> Array:
        """The rows from a well on, for so many wells; without W, for one period, which repeats.

        `backwards`, they are those of the mirror image of a lattice whose cells are `alike`.
        """
        if self.alike:
            mirrored = backwards and not self.cells.even
            return _table(replace(self, first=0), 0, True) if mirrored else self._period
        period, cell = divmod(well + self.first, self.cells.count)
        wells, rows = wells if self.medium.W else self.cells.count, self.steps * PARTS
        periods = range(period, period + math.ceil((cell + wells) / self.cells.count))
        tables = [_table(replace(self, first=0), k if self.medium.W else 0, False) for k in periods]
        return np.concatenate(tables)[cell * rows : (cell + wells) * rows]

    def exact_x(self, nodes: Iterable[int]) -> Iterator[arb]:
        """The user's x at some nodes, at flint's present precision."""
        d, piece = self.medium.exact_period(), cache(self._exact_piece)
        for node in nodes:
            period, phase = divmod(node + self.first * self.steps, self.steps * self.cells.count)
            start, width, before = piece(period if self.medium.W else 0, phase)
            yield start + width * (phase - before) + period * d

    def exact_series(self, node: int, terms: int) -> ExactSeries:
        """The series about a node, in units of the segment after it."""
        period, phase = divmod(node + self.first * self.steps, self.steps * self.cells.count)
        (start, unit, before), medium = self._exact_piece(period, phase), self.medium
        x, inside = start + unit * (phase - before), float(start + unit * (phase - before + 0.5))
        U, g = (f.ball_series(x, inside, terms, unit) for f in (medium.U, medium.g))
        if medium.W:
            W = medium.W.ball_series(
                x + period * medium.exact_period(), inside + period * medium.d, terms, unit
            )
            U = [a + b for a, b in zip(U, W, strict=True)]
        return ExactSeries(unit, U, g)

    def _exact_piece(self, period: int, phase: int) -> tuple[arb, arb, int]:
        """The start of the equal segments round a phase, moved to period 0; their width; the first phase."""
        layout, d = _layout_of(self, period) if self.medium.W else self._layout, self.medium.exact_period()
        k, offset = bisect_right(layout.firsts, phase) - 1, self.cells.offset
        start, end = (
            mark.at.ball() - mark.periods * d
            if mark.at
            else (arb(offset.numerator) / offset.denominator + mark.share) * d
            for mark in layout.marks[k : k + 2]
        )
        return start, (end - start) / layout.counts[k], layout.firsts[k]

    def is_even(self, bits: int) -> bool:
        """Whether like cells that are even in doubles still are with so many bits."""
        with precision(bits + 32):
            for node in range(1, self.steps // 2, 2):
                here, there = self.exact_series(node, 1), self.exact_series(-node, 1)
                pairs = (here.unit, there.unit), (here.U[0], there.U[0]), (here.g[0], there.g[0])
                if any(abs(a - b) * 2**bits > abs(a) + abs(b) for a, b in pairs):
                    return False
        return self.alike

    def refined(self) -> "Grid":
        """The same cells, with other and shorter segments."""
        return replace(self, counts=(self.steps + 6,)) if len(self.counts) == 1 else self.halved()

    def halved(self) -> "Grid":
        """The same cells, with twice the segments."""
        if 2 * self.steps > MAX_STEPS:
            raise NoSolutionError(f"the soliton has become too steep for {MAX_STEPS:,} segments a period")
        return replace(self, counts=tuple(2 * count for count in self.counts))

    def carried_to(self, medium: Medium) -> "Grid":
        """The same counts in a nearby medium, whose breaks may have moved."""
        if medium is self.medium:
            return self
        cells = (
            replace(medium.cells, even=self.cells.even)
            if self.moving and self.cells.count == 1
            else self.cells
        )
        if [not mark.at for mark in lattice_marks(medium, cells, self.added)] != [
            not mark.at for mark in self._layout.marks
        ]:
            raise InputError("a jump or a kink of the lattice appears, or meets a cell's centre or border")
        return replace(self, medium=medium, cells=cells)

    def covering(self, media: Iterable[Medium], least: int) -> "Grid":
        """With no segment wider than a period over `least`, here or when carried to those media."""
        layouts = (grid._layout for grid in (self, *map(self.carried_to, media)))
        lengths = np.max([np.diff([mark.share for mark in layout.marks]) for layout in layouts], axis=0)
        return replace(self, counts=least_counts(self._layout.marks, lengths, self.cells, least, self.spare))


@lru_cache(maxsize=256)
def make_grid(medium: Medium, cells: Cells, first: int, least: int, spare: int = 0) -> Grid:
    """One with no segment wider than a period over `least`, if W has at most `spare` breaks in a period."""
    return Grid(medium, cells, (), first, spare, added=bool(medium.W)).covering((), least)


@lru_cache(maxsize=4096)
def _layout_of(grid: Grid, period: int) -> Layout:
    breaks = added_marks(grid.medium, grid.cells, period)
    return with_breaks(grid._layout, grid.cells, breaks) if breaks else grid._layout


@lru_cache(maxsize=512)
def _table(grid: Grid, period: int, backwards: bool) -> Array:
    medium, layout, turn = grid.medium, _layout_of(grid, period), -1 if backwards else 1
    count = len(layout.widths)
    shares = np.interp(np.arange(count * PARTS + 1) / PARTS, np.arange(count + 1), layout.shares)
    x = (shares[::turn] + float(grid.cells.offset)) * medium.d
    table = np.zeros((len(x) - 1, COLUMNS))
    for column, function, shift in (0, medium.U, 0), (0, medium.W, period * medium.d), (G_TERMS, medium.g, 0):
        if function:
            series = function.series(
                x[:-1] + shift, (x[1:] + x[:-1]) / 2 + shift, TERMS, turn * medium.length
            )
            table[:, column : column + TERMS] += series.T / medium.energy
    table[:, PART] = np.repeat(layout.widths[::turn] / PARTS, PARTS)
    rooms = (np.arange(count * PARTS, 0, -1) for count in layout.counts[::turn])
    smooth = len(layout.counts) == 1 and not any(mark.at for mark in layout.marks)
    table[:, ROOM] = 1e9 if smooth else np.concatenate(list(rooms))
    return table


@lru_cache(maxsize=256)
def roughness(medium: Medium) -> tuple[Array, Array]:
    """The largest Taylor coefficient of each degree, of U and of g, in the solver's units."""
    x = medium.survey.shares * medium.d
    U, g = (np.abs(f.series(x, x, TERMS, medium.length)).max(axis=1) for f in (medium.U, medium.g))
    return U / medium.energy, g / medium.energy
