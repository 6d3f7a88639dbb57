"""The soliton nearest to the samples: from the guesses, by trying other symbols in doubtful wells."""

from collections.abc import Generator, Iterator
from itertools import islice

import numpy as np

from solver.analyses.identify import guessing
from solver.analyses.identify.fit import Fit
from solver.analyses.identify.guessing import Placed
from solver.analyses.identify.wells import SampledWells
from solver.errors import NoSolutionError
from solver.linear.floquet import Lattice
from solver.model.codes import Code, Symbol, mirrored, negated, number
from solver.model.records import Progress
from solver.model.settings import Settings
from solver.runtime.arrays import Array
from solver.solutions.soliton import Soliton
from solver.solutions.solving import rough_solve

_ROUNDS = 8
_RIVALS = 32


class Search:
    """`fits` holds every code that was tried, with None for one that has no soliton here."""

    def __init__(self, lattice: Lattice, grid: SampledWells) -> None:
        self.lattice, self.grid = lattice, grid
        self.fits: dict[Placed, Fit | None] = {}
        self.shapes: dict[Symbol, Array] = {}
        self.complete = False
        """Whether every rival of the best code was tried."""
        self.failure: NoSolutionError | None = None
        self._solved: dict[Code, Soliton | NoSolutionError] = {}

    @property
    def best(self) -> Fit | None:
        return min(filter(None, self.fits.values()), key=lambda fit: fit.miss, default=None)

    @property
    def humps(self) -> list[Soliton]:
        """The one-well solitons, but for their signs."""
        found = (self._solved.get((symbol,)) for symbol in self.shapes if number(symbol) > 0)
        return [soliton for soliton in found if isinstance(soliton, Soliton)]

    def among(self, grid: SampledWells) -> "Search":
        """A search among other samples, which solves no code again."""
        other = Search(self.lattice, grid)
        other._solved = self._solved
        return other

    def run(self) -> Generator[Progress, None, Fit | None]:
        self.shapes = yield from guessing.templates(self.lattice, self.grid, self._solve)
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

    def _strongest_well(self) -> Placed | None:
        """The one symbol that is most like the samples, however unlike it in height."""
        grid = self.grid
        likeness = {
            symbol: grid.sums(grid.psi * shape) / np.sqrt(grid.sums(shape**2).max() + 1e-300)
            for symbol, shape in self.shapes.items()
            if symbol
        }
        if not likeness:
            return None
        symbol = max(likeness, key=lambda symbol: likeness[symbol].max())
        return Placed((symbol,), int(grid.wells[likeness[symbol].argmax()]))

    def _rivals(self, fit: Fit) -> Iterator[Placed | None]:
        """Codes that may fit as well or better, the likeliest first."""
        wells, where, alphabet = self.grid.wells.tolist(), fit.where, guessing.symbols_of(self.lattice)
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
        if (
            fit.soliton.route == "strips"
            and abs(self.lattice.multiplier) > 3
            and len(margins) == len(alphabet)
        ):
            return
        # Here the wells are not independent, and the templates say little. Two solitons that are about to
        # merge in a fold are almost the same, and their codes differ by 1 in a symbol.
        near = np.flatnonzero((self.grid.wells >= where.first - 1) & (self.grid.wells <= where.last + 1))
        for k in near[np.argsort(-fit.squares[near])]:
            for symbol in alphabet:
                if abs(number(symbol) - number(where.at(wells[k]))) <= 1:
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
            return Fit(self.grid, where, (yield from self._solve(where.code))) if where else None
        except NoSolutionError as failure:
            self.failure = self.failure or failure
            return None

    def _solve(self, code: Code) -> Generator[Progress, None, Soliton]:
        image = mirrored(code, self.lattice.L) if self.lattice.even else code
        for twin in negated(code), image, negated(image):
            if isinstance(known := self._solved.get(twin), NoSolutionError):
                raise known
        if code not in self._solved:
            try:
                self._solved[code] = yield from rough_solve(self.lattice.equation, code, Settings())
            except NoSolutionError as failure:
                self._solved[code] = failure
        if isinstance(found := self._solved[code], NoSolutionError):
            raise found
        return found
