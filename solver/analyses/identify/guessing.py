"""Two first guesses at the symbol of each well: by one-well templates, and by Newton's method."""

from collections.abc import Callable, Generator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline
from scipy.ndimage import gaussian_filter1d

from solver.analyses.identify.wells import Indices, SampledWells
from solver.errors import NoAlphabetError, NoSolutionError
from solver.linear.floquet import Lattice
from solver.model.codes import MAX_SYMBOLS, Code, Symbol, negated, number, whole_symbols
from solver.model.records import Progress
from solver.orbit.cell import cell_states, read_symbols
from solver.orbit.newton import relax
from solver.runtime.arrays import Array
from solver.solutions.soliton import Soliton

Solver = Callable[[Code], Generator[Progress, None, Soliton]]


@dataclass(frozen=True, slots=True)
class Placed:
    """A code whose first symbol is in well `first`."""

    code: Code
    first: int

    @property
    def last(self) -> int:
        return self.first + len(self.code) - 1

    def holds(self, symbol: Symbol, wells: Indices) -> NDArray[np.bool_]:
        """Whether each of the wells has this symbol."""
        places = np.clip(wells - self.first + 1, 0, len(self.code) + 1)
        return np.array([own == symbol for own in (0, *self.code, 0)])[places]

    def at(self, well: int) -> Symbol:
        return self.code[well - self.first] if self.first <= well <= self.last else 0

    def changed(self, changes: dict[int, Symbol]) -> "Placed | None":
        """With other symbols in some wells."""
        return placed(dict(enumerate(self.code, self.first)) | changes)


def placed(symbols: dict[int, Symbol]) -> Placed | None:
    """The code with those symbols in those wells, or None if it is empty or too long."""
    filled = [well for well, symbol in symbols.items() if symbol]
    if not filled or max(filled) - min(filled) >= MAX_SYMBOLS:
        return None
    return Placed(tuple(symbols.get(well, 0) for well in range(min(filled), max(filled) + 1)), min(filled))


def symbols_of(lattice: Lattice) -> Code:
    """The alphabet or, where the cell's states cannot be named, the symbols that a solve may still reach."""
    try:
        return cell_states(lattice).symbols
    except NoAlphabetError:
        return whole_symbols(lattice.L)


def templates(
    lattice: Lattice, grid: SampledWells, solver: Solver
) -> Generator[Progress, None, dict[Symbol, Array]]:
    """For each symbol that has a soliton of its own here, its ψ at each sample if it were in that well."""
    shapes: dict[Symbol, Array] = {0: np.zeros(len(grid.x))}
    for symbol in symbols_of(lattice):
        if number(symbol) > 0:
            with suppress(NoSolutionError):
                shapes[symbol] = (yield from solver((symbol,)))(
                    grid.offset * grid.unit + grid.equation.well(1)
                )
                shapes[negated([symbol])[0]] = -shapes[symbol]
    return shapes


def by_templates(grid: SampledWells, shapes: dict[Symbol, Array]) -> Placed | None:
    """The nearest template in each well. It ignores the neighbours' tails, so it needs them to be small."""
    misses = np.array([grid.sums((grid.psi - shape) ** 2) for shape in shapes.values()])
    # A well is empty unless a symbol is clearly better: a lone sample on a barrier is like any of them.
    variance = max(misses.min(axis=0).sum() / len(grid.x), 1e-4 * max(np.max(s**2) for s in shapes.values()))
    misses[0] -= 16 * variance
    symbols = list(shapes)
    return placed({int(well): symbols[k] for well, k in zip(grid.wells, misses.argmin(axis=0), strict=True)})


def by_newton(lattice: Lattice, grid: SampledWells) -> Placed | None:
    """The code read from the solution that Newton's method finds from the smoothed samples."""
    model, power = lattice.model, grid.sums(grid.psi**2) / grid.counts
    strong = grid.wells[power >= 0.01 * power.max()]
    first, last = int(strong[0]) - 3, int(strong[-1]) + 3
    if last - first > 2 * MAX_SYMBOLS:
        return None
    nodes = lattice.x(first, last - first)
    x, spacing = np.linspace(nodes[0], nodes[-1], len(nodes)), grid.period / model.steps
    psi = smoothed(grid, x, spacing, 0.35 * grid.unit / model.rate).clip(-model.bound, model.bound)
    guess = np.column_stack(
        [np.interp(nodes, x, row) for row in (psi, np.gradient(psi, spacing / grid.unit))]
    )
    guess[0] = 0
    chain = relax(model, guess, lattice.direction, lattice.end_row, rough=True)
    if chain is None:
        return None
    try:
        return placed(dict(enumerate(read_symbols(lattice, chain), first + 1)))
    except NoAlphabetError:
        return None


def smoothed(grid: SampledWells, x: Array, spacing: float, width: float = 0) -> Array:
    """ψ at evenly spaced x, and 0 beyond the samples, blurred by a Gaussian of that width.

    Samples closer than the spacing are averaged first: a spline through them would magnify their noise.
    """
    _, group, counts = np.unique(np.rint((grid.x - x[0]) / spacing), return_inverse=True, return_counts=True)
    if len(counts) < 2:
        return np.zeros(len(x))
    knots, means = (np.bincount(group, values) / counts for values in (grid.x, grid.psi))
    psi = np.nan_to_num(CubicSpline(knots, means, extrapolate=False)(x), nan=0.0)
    psi = psi.clip(1.5 * min(means.min(), 0), 1.5 * max(means.max(), 0))
    return gaussian_filter1d(psi, width / spacing, mode="constant") if width else psi


def moved(soliton: Soliton, where: Placed, x: Array) -> Array:
    """ψ of the soliton, moved to where its code was found."""
    return soliton(x - (where.first - 1) * soliton.equation.medium.d)
