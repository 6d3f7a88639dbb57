"""Samples in order, and grouped by the well that each lies in."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.errors import InputError
from solver.flow.nonlinearity import make_nonlinearity
from solver.model.equation import Equation
from solver.model.terms import MAX_CELL
from solver.runtime.arrays import Array

Indices = NDArray[np.int64]

_FEWEST = 6
_FARTHEST = 1e9


@dataclass(frozen=True, eq=False)
class SampledWells:
    """Samples by increasing x. A well reaches from one barrier's top to the next.

    In a uniform medium a soliton may be anywhere, so the wells are moved by `origin` to suit the samples.
    """

    equation: Equation
    x: Array
    psi: Array
    origin: float = 0.0

    def centre(self, well: int) -> float:
        return self.equation.well(well) + self.origin

    @property
    def period(self) -> float:
        return self.equation.medium.d

    @property
    def unit(self) -> float:
        """The solver's unit of x."""
        return self.equation.medium.length

    @cached_property
    def well(self) -> Indices:
        """Each sample's well."""
        cells, equation = self.equation.cells, self.equation
        periods, shares = np.divmod((self.x - self.origin - equation.shift) / self.period, 1)
        cell = periods.astype(np.int64) * cells.count + np.searchsorted(cells.shares[1::2], shares)
        return cell + 1 - equation.first_cell

    @cached_property
    def offset(self) -> Array:
        """Each sample's distance from its well's centre, in the solver's units."""
        return (self.x - np.repeat(list(map(self.centre, self.wells.tolist())), self.counts)) / self.unit

    @cached_property
    def starts(self) -> Indices:
        """The first sample of each well that has any."""
        return np.concatenate(([0], np.flatnonzero(np.diff(self.well)) + 1))

    @cached_property
    def wells(self) -> Indices:
        return self.well[self.starts]

    @cached_property
    def counts(self) -> Indices:
        return np.diff(self.starts, append=len(self.x))

    def sums(self, values: Array) -> Array:
        """The sum of a value a sample over each of `wells`."""
        return np.add.reduceat(values, self.starts, axis=-1)

    def within(self, first: int, last: int) -> slice:
        """The samples of the wells from `first` to `last`."""
        start, stop = np.searchsorted(self.well, [first, last + 1]).tolist()
        return slice(start, stop)

    def curvature(self, psi: Array) -> Array:
        """The ψ'' that the equation gives for these values at the samples."""
        equation, medium = self.equation, self.equation.medium
        factor = make_nonlinearity(equation).factor(medium.g(self.x) / medium.energy, psi**2)
        bent: Array = (
            ((medium.heights(self.x) - equation.omega) / medium.energy + factor) * psi / self.unit**2
        )
        return bent

    def thinned(self, most: int) -> "SampledWells":
        """With at most so many samples a well, and both ends."""
        stride = np.repeat(-(-self.counts // most), self.counts)
        kept = (np.arange(len(self.x)) - np.repeat(self.starts, self.counts)) % stride == 0
        kept[-1] = True
        return replace(self, x=self.x[kept], psi=self.psi[kept])


def ordered(
    equation: Equation, x: ArrayLike, psi: ArrayLike, dpsi: ArrayLike | None
) -> tuple[SampledWells, Array | None]:
    """The samples checked and sorted, and ψ' in the same order."""
    points = _real(x, "x")
    values, slopes = _real(psi, "ψ"), None if dpsi is None else _real(dpsi, "ψ'")
    for name, column in ("ψ", values), ("ψ'", slopes):
        if column is not None and len(column) != len(points):
            raise InputError(f"x has {len(points):,} values and {name} {len(column):,}: give one for each x")
    if len(points) < _FEWEST:
        raise InputError(f"{len(points)} samples are too few: give several for each period of the lattice")
    if np.abs(points).max() > (farthest := _FARTHEST * equation.medium.length):
        raise InputError(
            f"x goes beyond {farthest:.0e}: give it in units in which the period is {period_name(equation)}"
        )
    order = np.argsort(points, kind="stable")
    return in_wells(equation, points[order], values[order]), None if slopes is None else slopes[order]


def in_wells(equation: Equation, x: Array, psi: Array) -> SampledWells:
    """Where cells differ, well 1 becomes that of the largest sample."""
    grid = SampledWells(equation, x, psi)
    if not equation.alike:
        cell = equation.first_cell - 1 + int(grid.well[np.abs(psi).argmax()])
        if abs(cell) > MAX_CELL:
            raise InputError(f"the peak is in cell {cell:,}, beyond ±{MAX_CELL:,}: check the units of x")
        return replace(grid, equation=equation.at(first_cell=cell))
    return grid


def period_name(equation: Equation) -> str:
    return "π" if equation.period.text == "pi" else f"{equation.medium.d:.10g}"


def _real(values: ArrayLike, name: str) -> Array:
    try:
        array = np.atleast_1d(np.squeeze(np.asarray(values)))
        if np.ma.is_masked(values):
            raise InputError(f"{name} has masked values: leave those samples out")
        if np.iscomplexobj(array):
            if np.abs(array.imag).max(initial=0) > 1e-6 * np.abs(array.real).max(initial=0):
                raise InputError(
                    f"{name} is complex: divide it by its constant phase, and give the real part"
                )
            array = array.real
        array = array.astype(float)
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a list of numbers") from None
    if array.ndim != 1:
        raise InputError(f"{name} has the shape {array.shape}: give one profile, as a list of numbers")
    if len(bad := np.flatnonzero(~(np.abs(array) < 1e50))):
        raise InputError(f"{name} is {array[bad[0]]} at sample {bad[0] + 1:,}: leave that sample out")
    return array
