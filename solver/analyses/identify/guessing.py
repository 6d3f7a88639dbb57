"""Two first guesses at the symbol of each well: by one-well templates, and by Newton's method."""

from collections.abc import Callable, Generator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline
from scipy.ndimage import gaussian_filter1d

from solver.analyses.identify.wells import Indices, SampledWells
from solver.errors import GapsolError, NoAlphabetError, NoSolutionError
from solver.linear.floquet import Lattice, make_lattice
from solver.model.codes import MAX_LOBES, MAX_SYMBOLS, Code, Symbol, negated, number, whole_symbols
from solver.model.records import Progress
from solver.orbit.cell import CellStates, cell_states, read_symbols
from solver.orbit.newton import relax
from solver.runtime.arrays import Array
from solver.solutions.soliton import Soliton

Solver = Callable[["Placed"], Generator[Progress, None, Soliton]]

_HIGHEST = 1000
"""No state of a cell that is all so far above ω, in the solver's units, can be solved."""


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


class Alphabets:
    """The symbols that each well may hold. Where they have no end, they reach past the samples' lobes."""

    def __init__(self, lattice: Lattice, grid: SampledWells) -> None:
        self.lattice, power = lattice, grid.sums(grid.psi**2) / grid.counts
        lobes = 0
        for well in grid.wells[power >= 0.3 * power.max()].tolist() if lattice.equation.attracts else ():
            psi = grid.psi[grid.within(well, well)]
            lobes = max(lobes, int(np.diff(psi[np.abs(psi) > 0.4 * np.abs(psi).max()] > 0).sum()) + 1)
        self.lobes = lobes
        self._states: dict[int, CellStates] = {}

    def states(self, well: int) -> CellStates:
        lattice, medium = self.lattice, self.lattice.equation.medium
        if (well := 1 if lattice.grid.alike else well) not in self._states:
            with np.errstate(all="ignore"):
                heights = medium.heights(np.linspace(*lattice.borders(well), 33)) - lattice.equation.omega
            if np.isfinite(heights).all() and heights.min() < _HIGHEST * medium.energy:
                top = min(max(self.lobes, lattice.levels(well) + 1) + 1, MAX_LOBES)
                self._states[well] = cell_states(lattice, (top,), well)
            else:
                self._states[well] = CellStates((0,), np.zeros((1, lattice.model.steps + 1)))
        return self._states[well]

    def __getitem__(self, well: int) -> Code:
        """A solve may also reach a repulsive symbol that a lone cell lacks."""
        own = self.states(well).symbols
        return tuple(dict.fromkeys((*own, *whole_symbols(self.lattice.L)))) if self.lattice.has_tree else own

    def beside(self, symbol: Symbol, well: int) -> list[Symbol]:
        """Those of the well with that symbol's number, or the next one on either side."""
        numbers = sorted({number(symbol), *map(number, self[well])})
        place = numbers.index(number(symbol))
        return [other for other in self[well] if abs(numbers.index(number(other)) - place) <= 1]


def templates(
    alphabets: Alphabets, grid: SampledWells, solver: Solver
) -> Generator[Progress, None, dict[Symbol, Array]]:
    """For each symbol, its ψ at each sample if it were in that well; NaN in a well that cannot hold it.

    Among like cells that is its own soliton, if it has one. Elsewhere it is the state of the lone cell.
    """
    shapes: dict[Symbol, Array] = {0: np.zeros(len(grid.x))}
    lattice, steps = alphabets.lattice, alphabets.lattice.model.steps
    if lattice.grid.alike:
        for symbol in alphabets[1]:
            if number(symbol) > 0:
                with suppress(NoSolutionError):
                    soliton = yield from solver(Placed((symbol,), 1))
                    shapes[symbol] = soliton(grid.offset * grid.unit + grid.equation.well(1))
                    shapes[negated([symbol])[0]] = -shapes[symbol]
        return shapes
    for well in grid.wells.tolist():
        yield Progress("finding the cells' states")
        own, (symbols, states) = grid.within(well, well), alphabets.states(well)
        nodes = lattice.grid.x(np.arange(steps + 1) + well * steps - steps // 2)
        for symbol, psi in zip(symbols, CubicSpline(nodes, states, axis=1)(grid.x[own]), strict=True):
            shapes.setdefault(symbol, np.full(len(grid.x), np.nan))[own] = psi
    return shapes


def by_templates(grid: SampledWells, shapes: dict[Symbol, Array]) -> Placed | None:
    """The nearest template in each well. It ignores the neighbours' tails, so it needs them to be small."""
    misses = np.nan_to_num([grid.sums((grid.psi - shape) ** 2) for shape in shapes.values()], nan=np.inf)
    height = min(max(np.nanmax(shape**2) for shape in shapes.values()), 9 * np.max(grid.psi**2))
    # A well is empty unless a symbol is clearly better: a lone sample on a barrier is like any of them.
    variance = max(misses.min(axis=0).sum() / len(grid.x), 1e-4 * height)
    misses[0] -= 16 * variance
    symbols = list(shapes)
    return placed({int(well): symbols[k] for well, k in zip(grid.wells, misses.argmin(axis=0), strict=True)})


def by_newton(lattice: Lattice, grid: SampledWells) -> Placed | None:
    """The code read from the solution that Newton's method finds from the smoothed samples."""
    power = grid.sums(grid.psi**2) / grid.counts
    strong = grid.wells[power >= 0.01 * power.max()]
    first, last = int(strong[0]) - 3, int(strong[-1]) + 3
    if last - first > 2 * MAX_SYMBOLS:
        return None
    if not lattice.has_tree:
        try:
            lattice = make_lattice(lattice.equation, 0, lattice.model.amplitude, (first, last))
        except GapsolError:
            return None
    model, nodes = lattice.model, lattice.x(first, last - first) + grid.origin
    x, spacing = np.linspace(nodes[0], nodes[-1], len(nodes), retstep=True)
    psi = smoothed(grid, x, float(spacing), 0.35 * grid.unit / model.rate).clip(-model.bound, model.bound)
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
