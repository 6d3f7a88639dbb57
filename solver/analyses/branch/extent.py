"""How far a parameter can change with ω in one gap, and the lattices on the way."""

import contextlib
import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.analyses.branch.parameters import changed, parameter_values, unit_of
from solver.errors import BandError, InputError
from solver.flow.coefficients import make_model
from solver.linear.bands import MAX_BELOW
from solver.linear.floquet import Lattice
from solver.orbit.arclength import Family, Path, make_family

_STRIDES = 8
_FINEST = 6
"""A branch stops where its lattice needs so many times the segments that it had at the start."""


class Limit(NamedTuple):
    """An end of the parameter's interval. Either a `band` begins there, or a `note` says why it is one."""

    value: float
    band: bool
    note: str | None = None


@dataclass(frozen=True)
class Extent:
    """`family` has the lattices between two limits. `unit` is the size of a large change in the parameter."""

    family: Family
    low: Limit
    high: Limit
    unit: float

    def holds(self, p: float) -> bool:
        with contextlib.suppress(InputError):
            if self.low.value - 1e-5 * self.unit < p < self.high.value + 1e-5 * self.unit:
                self.family(p)
                return True
        return False


def find_extent(lattice: Lattice, parameter: str, target: float) -> Extent:
    """ω and the A of cosines may go as far as they can; others as far as the target is, on either side."""
    equation, gap = lattice.equation, lattice.gap
    path, start = partial(changed, equation, parameter), float(parameter_values(equation)[parameter])
    if unit := unit_of(equation, parameter):
        if parameter == "omega":
            low, high = (_omega_limit(lattice, target, side) for side in (-1, 1))
        else:
            family, step = make_family(path, lattice, ()), gap.width / 2 if gap.index else 8 * unit
            low, high = (_depth_limit(family, start, side * step, unit) for side in (-1, 1))
        # Without a tree, the grid is made finer as the soliton grows.
        reach = (low.value, high.value) if lattice.has_tree else (start,)
        return Extent(make_family(path, lattice, reach), low, high, unit)

    span = abs(target - start)
    # The first step shows whether the parameter moves the cells, or makes them uneven.
    near = start + (target - start) * min(1e-4, 1e-4 * abs(start) / span or 1)
    if path(near).medium.W and not equation.medium.W:
        lattice = lattice.like(grid=make_model(path(near), 0, lattice.model.amplitude)[1])
    moving = _moves_cells(lattice, path, near)
    family = _checked(make_family(path, lattice, (near,), moving=moving))

    def tried(p: float, like: Lattice | None = None) -> Lattice:
        found = family(p, like)
        if make_model(found.equation)[0].steps > _FINEST * lattice.model.steps:
            raise InputError("the lattice becomes much sharper than at the start: start anew from here")
        return found

    low, high = (_limit(tried, start, end) for end in sorted((target, 2 * start - target)))
    probes = (near, *np.linspace(low.value, high.value, _STRIDES + 1).tolist())
    unit = max(abs(low.value), abs(high.value), abs(near))
    return Extent(_checked(make_family(path, lattice, probes, moving=moving)), low, high, unit)


def _omega_limit(lattice: Lattice, target: float, side: int) -> Limit:
    """The gap's edge. If it has none on this side, as far as the target is, within reason."""
    gap, start, unit = lattice.gap, float(lattice.equation.omega), lattice.equation.medium.energy
    if math.isfinite(edge := gap.upper if side > 0 else gap.lower):
        return Limit(edge - 2 * side * gap.error, True)
    room = 0.999 * MAX_BELOW * unit - (0 if lattice.equation.medium.W else gap.upper - start)
    way = max(min(max(abs(target - start), 2 * unit), room), 0)
    return Limit(start + side * way, False, "the gap has no end on this side, and is followed no further")


def _moves_cells(lattice: Lattice, path: Path, near: float) -> bool:
    """Whether the cells must go with the lattice, to keep its jumps on their nodes or its symmetry."""
    here, there = lattice.equation.medium, path(near).medium
    moved = abs((float(there.cells.offset - here.cells.offset) + 0.5) % 1 - 0.5)
    return 1e-9 < moved < 0.01 and bool(here.breaks(0, here.d) or (here.cells.even and there.cells.even))


def _checked(family: Family) -> Family:
    """A soliton is held symmetric in an even family, so none of its lattices may be uneven."""

    def checked(p: float, like: Lattice | None = None) -> Lattice:
        lattice = family(p, like)
        if lattice.even and not lattice.equation.medium.is_even(lattice.grid.cells):
            raise InputError("the lattice stops being even: start anew from beyond here")
        return lattice

    return checked


def _limit(family: Family, start: float, end: float) -> Limit:
    """The last value on the way from `start` to `end` that the family has."""
    good, bad, cause = start, math.nan, None
    ahead = np.linspace(end, start, _STRIDES, endpoint=False).tolist()
    while ahead:
        try:
            family(p := ahead.pop())
            good = p
        except InputError as error:
            bad, cause = p, error
        if cause:
            # Only a band's edge is a result, and needs its digits.
            close = 1e-11 if isinstance(cause, BandError) else 1e-4
            apart = abs(bad - good) > close * max(abs(good), abs(start), 1e-6 * abs(end))
            ahead = [(good + bad) / 2] * apart
    band = isinstance(cause, BandError)
    return Limit(good, band, str(cause) if cause and not band else None)


def _depth_limit(family: Family, start: float, step: float, unit: float) -> Limit:
    """The same for the A of cosines, with no `end` but its own limit."""
    good, band = start, True
    while abs(step) > 1e-11 * unit:
        # Past A = 0 the wells are half a period along, and the code would name another soliton.
        if (good + step) * start < 0:
            step = -good
            continue
        try:
            family(good + step)
            good += step
        except InputError as error:
            step, band = step / 2, isinstance(error, BandError)
    if not good and not family(good).gap.index:
        return Limit(good, False, "beyond A = 0 the wells are half a period along")
    return Limit(good, band)
