"""Samples of one half of an even or odd soliton, from its centre outwards. Only even equations have such."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace

import numpy as np

from solver.analyses.identify.fit import Fit
from solver.analyses.identify.guessing import Placed
from solver.analyses.identify.nearest import Search
from solver.analyses.identify.record import UndecidedError, shortened
from solver.analyses.identify.unseen import End
from solver.analyses.identify.wells import SampledWells
from solver.model.records import Progress
from solver.solutions.soliton import profile_of

_EXACT = 1e-10
"""Of the peak."""


@dataclass(frozen=True, eq=False)
class Half:
    """`whole` is the search among the samples and their mirror image, and `fit` is to the samples alone."""

    whole: Search
    fit: Fit
    centre: float
    side: int
    parity: int

    def outdoes(self, rival: Fit) -> bool:
        """Tails in a deep lattice are too small to count in the whole fit, but may still have many digits."""
        own, other, psi = (
            np.abs(values[:: -self.side][:4]).max()
            for values in (self.fit.residual, rival.residual, self.fit.psi)
        )
        return self.fit.beats(rival) or bool(other > max(30 * own, 1e-6 * psi))

    def __str__(self) -> str:
        return (
            f"the {'left' if self.side > 0 else 'right'} half of the {'even' if self.parity > 0 else 'odd'}"
            f" soliton {shortened(self.fit.where.code)}, with its centre at x = {self.centre:.6g}"
        )


def find_half(search: Search, tolerance: float) -> Generator[Progress, None, Half | None]:
    """The soliton of which the samples are one half. Raises `UndecidedError` if they only may be."""
    plain = search.best
    if plain is None:
        return None
    ends = sorted((End(search, plain, side) for side in (-1, 1)), key=lambda end: end.room)
    end = ends[0]
    centre = end.centre
    if centre is None or not _suspect(end, centre, tolerance):
        return None
    halves = []
    for parity in 1, -1:
        whole = search.among(_mirrored(search.grid, centre, end.side, parity))
        found = yield from whole.run()
        if found and _symmetric(found, centre, parity):
            fit = Fit(replace(search.grid, origin=found.grid.origin), found.where, found.soliton)
            if fit.holds(tolerance) and not (fit.where != plain.where and plain.beats(fit)):
                halves.append(Half(whole, fit, centre, end.side, parity))
    if not halves:
        return None
    halves = [one for one in halves if not any(two.outdoes(one.fit) for two in halves)] or halves
    half = halves[0]
    # An odd soliton's half is also the soliton of a box with a wall at the centre.
    wall = half.parity < 0 and end.room > 0.75 and not end.other.free
    if wall and not _off_centre(end):
        return None
    if (centre == 0 or not wall) and (yield from _confirmed(search, half)):
        return half
    raise UndecidedError(
        f"the profile is cut off at x = {end.x:.4g}. It may be {' or '.join(map(str, halves))}, but the"
        " samples leave room for other codes beyond that: give both halves"
        + ", or a wider box if it has a wall there"
        * wall
    )


def _suspect(end: End, centre: float, tolerance: float) -> bool:
    """Whether the end may be a soliton's centre, and not just where a tail or a box ends."""
    if end.room < 0.75 or not end.fit.holds(tolerance):
        return end.near
    if end.grows:
        return end.other.free or (_off_centre(end) and (end.near or centre == 0))
    # Noise may hide the other half's tail.
    return _off_centre(end) and not end.free and (end.room < 1.75 or (centre == 0 and end.near))


def _off_centre(end: End) -> bool:
    """A box has its soliton near the middle. Samples that end at x = 0 are given less leeway."""
    return end.lopsided or (end.centre == 0 and end.near and end.other.room > end.room + 0.75)


def _mirrored(grid: SampledWells, centre: float, side: int, parity: int) -> SampledWells:
    inside = side * (centre - grid.x) > 1e-9 * grid.unit
    x = np.concatenate((grid.x, 2 * centre - grid.x[inside]))
    order = np.argsort(x, kind="stable")
    return SampledWells(grid.equation, x[order], np.concatenate((grid.psi, parity * grid.psi[inside]))[order])


def _symmetric(fit: Fit, centre: float, parity: int) -> bool:
    grid, where = fit.grid, fit.where
    middle = (grid.centre(where.first) + grid.centre(where.last)) / 2
    return (
        abs(middle - centre) < 0.1 * grid.unit
        and profile_of(fit.soliton).lattice.parity(where.code) == parity
    )


def _confirmed(search: Search, half: Half) -> Generator[Progress, None, bool]:
    """Whether the samples tell the mirror image from other codes on the side that they do not show.

    If they begin at x = 0, they were very likely stored as a half. Elsewhere they may be cut from a longer
    code, so they must be exact enough to show all of the other half.
    """
    fit = half.fit
    if half.centre and max(fit.misfit, fit.scatter / 10) > _EXACT * fit.soliton.peak:
        return False
    for where in _rivals(search, half):
        rival = yield from search.fitted(where)
        if rival and not half.outdoes(rival):
            return False
    return True


def _rivals(search: Search, half: Half) -> Iterator[Placed | None]:
    where, well = half.fit.where, search.grid.centre
    wells = range(where.first - 2, where.last + 3)[:: half.side]
    hidden = [k for k in wells if half.side * (well(k) - half.centre) > 0.1 * search.grid.unit]
    filled = next((k for k in hidden if where.at(k)), hidden[0])
    for k in {hidden[0], filled, *(hidden[-2:] if half.centre else ())}:
        for symbol in search.alphabets[k]:
            if symbol != where.at(k):
                yield where.changed({k: symbol})
