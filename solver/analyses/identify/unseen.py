"""Wells that the samples do not show: beyond their ends, and in stretches that are left out.

A hump in such a well still sends a tail into the samples, which grows towards the well.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import fdtri

from solver.analyses.identify.fit import Fit
from solver.analyses.identify.nearest import Search
from solver.analyses.identify.record import UndecidedError
from solver.analyses.identify.wells import SampledWells
from solver.runtime.arrays import Array

_REACH = 4
"""Wells beyond an end. A tail from further away is more likely the error of a solver."""
_LONGEST = 40
"""Wells in a stretch that the tails at its two sides may still show to be empty."""
_NEAR = 3.1
"""Periods. A box is seldom tighter than this around its soliton."""
_DECAYED = 0.3
_FEWEST = 6


@dataclass(frozen=True, eq=False)
class End:
    """The samples' left end, with `side` −1, or their right end."""

    search: Search
    fit: Fit
    side: int

    @property
    def x(self) -> float:
        return float(self.fit.grid.x[-(self.side > 0)])

    @cached_property
    def centre(self) -> float | None:
        """The equation's point of symmetry at this end, if there is one within a step of x."""
        grid, half = self.fit.grid, self.fit.grid.period / 2
        well = int(grid.well[-(self.side > 0)])
        centre = min(grid.equation.well(well), *grid.equation.borders(well), key=lambda x: abs(x - self.x))
        if abs(self.x - centre) > 1.01 * np.abs(np.diff(grid.x[:: -self.side][:4])).max():
            return None
        if not (grid.equation.even if grid.equation.alike else grid.equation.medium.is_even_about(centre)):
            return None
        return centre if abs(centre) > 1e-9 * half else 0.0

    @property
    def other(self) -> "End":
        return End(self.search, self.fit, -self.side)

    @property
    def room(self) -> float:
        """The cells from the well of the code's outermost symbol to the end."""
        grid = self.fit.grid
        return self.side * (self.x - grid.centre(self._outermost)) / grid.period * grid.equation.cells.count

    @property
    def _outermost(self) -> int:
        return self.fit.where.last if self.side > 0 else self.fit.where.first

    @property
    def lopsided(self) -> bool:
        """Whether the code is much nearer to this end than to the other, and not in a box from −a to a."""
        x = self.fit.grid.x
        box = abs(x[0] + x[-1]) < 1.5 * (x[1] - x[0]) and self.room > 1.25
        return not box and self.other.room > 1.9 * self.room

    @property
    def near(self) -> bool:
        return self.room < _NEAR

    @cached_property
    def _last(self) -> slice:
        """The last period's samples."""
        return _window(self.fit.grid, self.x, -self.side)

    @property
    def free(self) -> bool:
        """Whether the samples follow the soliton's tail to the end, as they do not at the wall of a box."""
        residual, psi = (values[:: -self.side][:3] for values in (self.fit.residual, self.fit.psi))
        return not self.grows and bool(np.abs(residual).max() < 0.03 * np.abs(psi).max())

    def hides(self, count: int) -> bool:
        """Whether a hump beyond the end, within so many wells of the code, could go unnoticed."""
        wells = [self._outermost + self.side * k for k in range(1, count + 1) if k > self.room + 0.25]
        return not _lacking(self.search, self.fit, wells, self._last).all()

    @cached_property
    def _heights(self) -> list[float]:
        if np.linalg.norm(self.fit.residual[self._last]) < 1e-8 * np.linalg.norm(self.fit.psi[self._last]):
            return []
        last = int(self.fit.grid.well[-(self.side > 0)])
        wells = [last + self.side * k for k in range(_REACH + 1)]
        tails = _tails(self.search, [well for well in wells if not self.fit.where.at(well)], self._last)
        return [height for tail in tails if (height := _height(self.fit, self._last, tail))]

    @property
    def grows(self) -> bool:
        """Whether the samples hold a tail that grows outwards, of any size."""
        return bool(self._heights)

    @property
    def hump(self) -> bool:
        """Whether that tail is as large as that of a hump in one of the next wells."""
        # The hump's own neighbours change its tail by some 1/λ, which is known only among like cells.
        lattice = self.search.lattice
        spread = max(1.1 + 4 / abs(lattice.multiplier), 0 if lattice.has_tree else 3)
        return any(1 / spread < height < spread for height in self._heights)

    @property
    def boxed(self) -> bool:
        """Whether a box explains that tail: its two walls reflect the soliton, or its ends are joined."""
        fit, other = self.fit, self.other
        foreign = np.abs(fit.residual[:: -self.side][:3]).max()
        own, opposite = (np.abs(_outside(end)).max() for end in (self, other))
        psi = fit.grid.psi
        joined = abs(psi[0] - psi[-1]) < 2 * max(np.ptp(psi[:3]), np.ptp(psi[-3:]))
        if joined and foreign < 3 * opposite and min(self.room, other.room) > 1.25:
            return True
        walls = not other.free and (not self.lopsided or not self.near)
        return bool(walls and self.room > 1.25 and foreign < 30 * own)


def _outside(end: End) -> Array:
    """The soliton in the period beyond an end."""
    return end.fit.at(end.x + end.side * np.linspace(0, end.fit.grid.period, 33))


def check_ends(search: Search, fit: Fit, sides: Iterable[int]) -> list[str]:
    """Notes on these ends. Raises `UndecidedError` if the code seems to go on beyond one."""
    if fit.misfit > 0.2 * fit.soliton.peak:
        return []
    notes, ends = [], [End(search, fit, side) for side in sides]
    for end in ends:
        if end.room < 0.75 or np.abs(_outside(end)).max() > _DECAYED * fit.soliton.peak:
            raise UndecidedError(
                f"the profile is cut off at x = {end.x:.4g} before it has decayed, so its code may go on:"
                " give it out to an empty well on each side"
            )
    for end in ends:
        if end.hump and not end.boxed:
            raise UndecidedError(
                f"the profile is cut off at x = {end.x:.4g}, where it holds the tail of a hump further"
                " out, so its code may go on: give the whole profile, or a wider box if it has a wall there"
            )
        if end.lopsided and end.hides(2):
            raise UndecidedError(
                f"the profile is cut off at x = {end.x:.4g}, too near to its last hump to show that no other"
                " follows: give another period or two on that side"
            )
        halved = end.centre is not None and end.other.room > end.room + 0.25
        if end.hump and (end.near or (halved and end.lopsided)):
            notes.append(
                f"The tail that grows towards x = {end.x:.4g} was put down to the box. If the profile was cut"
                " there, its code goes on."
            )
        elif end.hides(2) or (end.near and (end.lopsided or halved) and end.hides(6 if halved else 4)):
            notes.append(f"The samples end at x = {end.x:.4g}, near the code, and cannot show if it goes on.")
        elif end.centre == 0 and end.lopsided and not end.near:
            notes.append("The samples end at x = 0. If they are half of a soliton, this is half its code.")
    return notes


def check_stretches(search: Search, fit: Fit) -> list[str]:
    """Notes on wells among the samples that may not be empty, or `UndecidedError` if they were left out."""
    grid, notes, doubtful = fit.grid, [], []
    seen = np.union1d(grid.wells[search.margins(fit) >= 1], grid.wells[[0, -1]])
    for k in np.flatnonzero(np.diff(seen) > 1).tolist():
        wells = range(int(seen[k]) + 1, int(seen[k + 1]))
        hole = left_out(grid, wells)
        if hole and not _empty(search, fit, wells, hole):
            raise UndecidedError(f"{no_samples(hole)}, and a hump may lie there: give that stretch too")
        if hole:
            notes = [
                f"Some wells have too few samples, as between x = {hole[0]:.4g} and {hole[1]:.4g}, but the"
                " tails beside them show that they are empty."
            ]
        else:
            doubtful.append(wells)
    if not doubtful:
        return notes
    first, last = (grid.centre(well) for well in (doubtful[0][0], doubtful[-1][-1]))
    place = f"at x = {first:.4g}" if first == last else f"from x = {first:.4g} to {last:.4g}"
    return [
        *notes,
        f"{sum(map(len, doubtful)):,} of the wells away from the code, {place}, have too few samples to be"
        " sure that they are empty.",
    ]


def missing_part(search: Search) -> str | None:
    """What to give, if the samples may fit no soliton because a part of them is missing."""
    grid, fit = search.grid, search.best
    if hole := left_out(grid, range(grid.well[0], grid.well[-1] + 1)):
        return f"{no_samples(hole)}, where a hump may lie: give that stretch too, or check the equation"
    worst = grid.x[np.abs(fit.residual if fit and fit.alike else grid.psi).argmax()]
    end = min(grid.x[[0, -1]], key=lambda x: abs(x - worst))
    if abs(end - worst) < grid.period:
        return f"the profile may be cut off at x = {end:.4g}: give all of it, or check the equation"
    return None


def left_out(grid: SampledWells, wells: range) -> tuple[float, float] | None:
    """The widest step of x in these wells, if it is far wider than the steps around it."""
    inside = grid.within(wells[0], wells[-1])
    start = max(inside.start - 1, 0)
    steps = np.diff(grid.x[start : inside.stop + 1])
    if not len(steps):
        return None
    k = start + int(steps.argmax())
    usual = np.median(np.diff(grid.x[max(k - 5, 0) : k + 7]))
    return (grid.x[k], grid.x[k + 1]) if steps.max() > max(5 * usual, grid.period / 4) else None


def no_samples(hole: tuple[float, float]) -> str:
    return f"there are no samples between x = {hole[0]:.4g} and {hole[1]:.4g}"


def _empty(search: Search, fit: Fit, wells: range, hole: tuple[float, float]) -> bool:
    """Whether the samples beside the hole lack the tail that any hump in these wells would have."""
    if len(wells) > _LONGEST or len(search.shapes) == 1:
        return False
    before, after = _window(fit.grid, hole[0], -1), _window(fit.grid, hole[1], 1)
    return bool((_lacking(search, fit, wells, before) | _lacking(search, fit, wells, after)).all())


def _lacking(search: Search, fit: Fit, wells: Iterable[int], window: slice) -> NDArray[np.bool_]:
    """For each of `_tails`, whether these samples would show it, and do not."""
    residual = fit.residual[window]
    tails = np.reshape(list(_tails(search, wells, window)), (-1, len(residual)))
    power = np.sum(tails**2, axis=1)
    bound = np.abs(tails @ residual) + 5 * np.sqrt(np.mean(residual**2) * power)
    return np.less(bound, 0.3 * power)


def _window(grid: SampledWells, x: float, direction: int) -> slice:
    """The samples in one period from the sample at x, or more if these are few."""
    start = int(np.searchsorted(grid.x, x + min(direction, 0) * grid.period))
    stop = int(np.searchsorted(grid.x, x + max(direction, 0) * grid.period, "right"))
    if direction > 0:
        return slice(start, max(stop, start + _FEWEST))
    return slice(max(min(start, stop - _FEWEST), 0), stop)


def _tails(search: Search, wells: Iterable[int], window: slice) -> Iterator[Array]:
    """ψ at these samples of each one-well soliton, in each of the wells."""
    for well in wells:
        yield from search.humps(well, search.grid.x[window])


def _height(fit: Fit, window: slice, tail: Array) -> float:
    """How many times this tail the residual holds, or 0 if it is not of that shape."""
    own, freedom = fit.psi[window], len(tail) - 2
    power = max(float(own @ own), 1e-300)
    # A solver's error changes the size of the soliton's own tail, so that shape is taken out.
    residual, tail = (v - own * (own @ v) / power for v in (fit.residual[window], tail))
    height = float(tail @ residual) / max(float(tail @ tail), 1e-300)
    explained, left = height**2 * (tail @ tail), np.sum((residual - height * tail) ** 2)
    clear = explained > max(fdtri(1, freedom, 1 - 1e-6) * left / freedom, left, 1e-16 * power)
    return abs(height) if clear else 0.0
