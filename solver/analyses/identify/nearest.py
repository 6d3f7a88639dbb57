"""The soliton nearest to the samples: from the guesses, by trying other symbols in doubtful wells."""

import math
from collections.abc import Generator, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from solver.analyses.identify import guessing
from solver.analyses.identify.fit import Fit
from solver.analyses.identify.guessing import Placed
from solver.analyses.identify.wells import SampledWells
from solver.errors import InputError, NoSolutionError
from solver.linear.floquet import make_lattice
from solver.model.codes import Symbol, mirrored, negated, number
from solver.model.records import Progress
from solver.model.settings import Settings
from solver.model.steps import finished
from solver.orbit.cell import sized_for
from solver.runtime.arrays import Array
from solver.solutions.soliton import Soliton
from solver.solutions.solving import rough_solve

_ROUNDS = 8
_RIVALS = 32


class Search:
    """`fits` holds every code that was tried, with None for one that has no soliton here."""

    def __init__(self, grid: SampledWells) -> None:
        self.lattice, self.grid = make_lattice(grid.equation), grid
        self.alphabets = guessing.Alphabets(self.lattice, grid)
        if not grid.equation.collapses:
            tallest = max(self.alphabets[1], key=number)
            self.lattice = sized_for(self.lattice, (tallest,), self.lattice.wells)
        self.fits: dict[Placed, Fit | None] = {}
        self.shapes: dict[Symbol, Array] = {}
        self.complete = False
        """Whether every rival of the best code was tried."""
        self.failure: NoSolutionError | None = None
        self._solved: dict[Placed, Soliton | NoSolutionError] = {}

    @property
    def best(self) -> Fit | None:
        return min(filter(None, self.fits.values()), key=lambda fit: fit.miss, default=None)

    def humps(self, well: int, x: Array) -> Iterator[Array]:
        """ψ of each soliton of that well alone, but for their signs. It is 0 where the solve fails."""
        for symbol in self.shapes if self.lattice.grid.alike else self.alphabets[well]:
            if number(symbol) > 0:
                try:
                    where = Placed((symbol,), well)
                    yield Fit(self.grid, where, finished(self._solve(where))).at(x)
                except NoSolutionError:
                    yield 0 * x

    def among(self, grid: SampledWells) -> "Search":
        """A search among other samples, which solves no code again."""
        other = Search(grid)
        other._solved = self._solved
        return other

    def run(self) -> Generator[Progress, None, Fit | None]:
        if self.grid.equation.medium.uniform:
            self.grid = replace(self.grid, origin=(yield from self._origin()))
        self.shapes = yield from guessing.templates(self.alphabets, self.grid, self._solve)
        yield from self._try(guessing.by_templates(self.grid, self.shapes))
        yield from self._try(guessing.by_newton(self.lattice, self.grid))
        if not self.best:
            yield from self._try(self._strongest_well())
        for _ in range(_ROUNDS):
            if not (best := self.best):
                break
            rivals = (rival for rival in self._rivals(best) if rival and rival not in self.fits)
            for rival in islice(rivals, max(min(_RIVALS, 2000 // len(best.where.code)), 2)):
                yield from self._try(rival)
                if self.best is not best:
                    break
            else:
                self.complete = not any(rivals)
                break
        return self.best

    def _origin(self) -> Generator[Progress, None, float]:
        """How far the only soliton of a uniform medium is from a well, where it is nearest the samples."""
        try:
            soliton = yield from self._solve(Placed((1,), 1))
        except NoSolutionError:
            return 0.0
        x, top = self.grid.x, int(np.abs(self.grid.psi).argmax())
        psi, shift = self.grid.psi * np.sign(self.grid.psi[top]), x[top] - soliton.equation.well(1)
        for _ in range(30):
            slope = soliton.derivative(x - shift)
            step = (psi - soliton(x - shift)) @ slope / max(slope @ slope, 1e-300)
            shift -= np.clip(step, -0.1 * self.grid.period, 0.1 * self.grid.period)
        return math.remainder(shift, self.grid.period)

    def _strongest_well(self) -> Placed | None:
        """The one symbol that is most like the samples, however unlike it in height."""
        grid = self.grid
        likeness = {
            symbol: grid.sums(grid.psi * shape) / np.sqrt(grid.sums(shape**2).max() + 1e-300)
            for symbol, shape in zip(self.shapes, np.nan_to_num(list(self.shapes.values())), strict=True)
            if symbol
        }
        if not likeness:
            return None
        symbol = max(likeness, key=lambda symbol: likeness[symbol].max())
        return Placed((symbol,), int(grid.wells[likeness[symbol].argmax()]))

    def _rivals(self, fit: Fit) -> Iterator[Placed | None]:
        """Codes that may fit as well or better, the likeliest first."""
        wells, where = self.grid.wells.tolist(), fit.where
        margins = fit.margins(self.shapes)
        symbols, table = list(margins), np.array(list(margins.values()))
        least, nearest = table.min(axis=0), [symbols[k] for k in table.argmin(axis=0)]
        if (better := least < -1).sum() > 1:
            yield where.changed({wells[k]: nearest[k] for k in np.flatnonzero(better)})
        for k in np.argsort(least)[:4]:
            if least[k] < (0 if where.first - 1 <= wells[k] <= where.last + 1 else -0.7):
                yield where.changed({wells[k]: nearest[k]})
        for _, k, symbol in self._lettered_rivals(fit, margins):
            yield where.changed({wells[k]: symbol})
        apart = fit.soliton.route in ("strips", "joined") and abs(self.lattice.multiplier) > 3
        if apart and self.lattice.grid.alike and len(margins) == len(self.alphabets[1]):
            return
        if fit.exact and not self.lattice.has_tree:
            return
        # Here the wells are not independent, and the templates say little. Two solitons that are about to
        # merge in a fold are almost the same, and their codes differ by 1 in a symbol.
        near = np.flatnonzero((self.grid.wells >= where.first - 1) & (self.grid.wells <= where.last + 1))
        for k in near[np.argsort(-fit.squares[near])]:
            for symbol in self.alphabets.beside(where.at(wells[k]), wells[k]):
                yield where.changed({wells[k]: symbol})
        for step in -1, 1:
            yield Placed(where.code, where.first + step)

    def _lettered_rivals(self, fit: Fit, margins: dict[Symbol, Array]) -> Iterator[tuple[Array, int, Symbol]]:
        """Where templates cannot rule out a symbol that differs only by its letter, as near a pitchfork."""
        for symbol, row in margins.items():
            for k in np.flatnonzero(row < 1).tolist():
                if number(symbol) == number(fit.where.at(int(self.grid.wells[k]))):
                    yield row, k, symbol

    def margins(self, fit: Fit) -> Array:
        """Below 1 for each well whose symbol is in doubt, unless the solved rival can settle it."""
        margins = fit.margins(self.shapes)
        for row, k, symbol in self._lettered_rivals(fit, margins):
            if self.fits.get(fit.where.changed({int(self.grid.wells[k]): symbol}) or fit.where):
                row[k] = np.inf
        least: Array = np.min(list(margins.values()), axis=0)
        return least

    def _try(self, where: Placed | None) -> Generator[Progress, None, None]:
        if where and where not in self.fits:
            self.fits[where] = yield from self.fitted(where)

    def fitted(self, where: Placed | None) -> Generator[Progress, None, Fit | None]:
        """The fit of that code, if it has a soliton."""
        yield Progress(f"comparing with solitons ({len(self._solved) + 1})")
        try:
            return Fit(self.grid, where, (yield from self._solve(where))) if where else None
        except NoSolutionError as failure:
            self.failure = self.failure or failure
            return None

    def _solve(self, where: Placed) -> Generator[Progress, None, Soliton]:
        """Without W, it is solved in the first period."""
        code, equation = where.code, self.lattice.equation
        where = Placed(
            code, where.first if equation.medium.W else (where.first - 1) % equation.cells.count + 1
        )
        image = mirrored(code, self.lattice.L) if self.lattice.even else code
        for twin in negated(code), image, negated(image):
            if isinstance(known := self._solved.get(Placed(twin, where.first)), NoSolutionError):
                raise known
        if where not in self._solved:
            try:
                there = equation.at(first_cell=equation.first_cell + where.first - 1)
                self._solved[where] = yield from rough_solve(there, code, Settings())
            except NoSolutionError as failure:
                self._solved[where] = failure
            except InputError as error:
                self._solved[where] = NoSolutionError(str(error))
        if isinstance(found := self._solved[where], NoSolutionError):
            raise found
        return found
