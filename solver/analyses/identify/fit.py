"""One soliton against the samples: how much of the difference is noise, and how much is not."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import fdtri

from solver.analyses.identify.guessing import Placed, moved
from solver.analyses.identify.noise import Noise, shown_noise
from solver.analyses.identify.wells import SampledWells
from solver.model.codes import Symbol
from solver.runtime.arrays import Array
from solver.solutions.soliton import Soliton

_FALSE_ALARM = 1e-5
"""The chance that white noise alone passes for a smooth difference in one test."""
_HEAVY_TAILS = 1.5
"""An allowance, in variance, for noise that is not Gaussian."""
_ODDS = 25.0
"""A rival must miss by this many variances more: a wrong code then wins less than once in 10⁶ times."""
NOISIEST = 0.3
"""Of the peak."""


@dataclass(frozen=True, eq=False)
class Fit:
    """All sizes are in units of ψ."""

    grid: SampledWells
    where: Placed
    soliton: Soliton

    @cached_property
    def psi(self) -> Array:
        return moved(self.soliton, self.where, self.grid.x)

    @cached_property
    def residual(self) -> Array:
        return self.grid.psi - self.psi

    @cached_property
    def squares(self) -> Array:
        """The sum of the squared residuals in each well."""
        return self.grid.sums(self.residual**2)

    @property
    def miss(self) -> float:
        return float(self.squares.sum())

    @cached_property
    def core(self) -> slice:
        """The samples in the code's wells and their two neighbours."""
        return self.grid.within(self.where.first - 1, self.where.last + 1)

    @cached_property
    def _near(self) -> Array:
        """The same, as a weight of 1 or 0 for each well."""
        return 1.0 * ((self.grid.wells >= self.where.first - 1) & (self.grid.wells <= self.where.last + 1))

    @cached_property
    def _split(self) -> tuple[Array, Array, Array]:
        """For each well, the squares that a polynomial explains, its number of terms, and the rest."""
        grid = self.grid
        most = np.minimum(2 * self.soliton.L + 8, grid.counts // 2)
        smooth, terms = np.zeros(len(most)), np.zeros(len(most))
        basis: list[Array] = []
        column = np.ones(len(grid.x))
        for degree in range(most.max()):
            # Stieltjes's recurrence, in all wells at once.
            for earlier in basis[-2:] * 2:
                column = column - earlier * np.repeat(grid.sums(column * earlier), grid.counts)
            size = np.sqrt(grid.sums(column**2))
            used = (degree < most) & (size > 1e-6)
            basis.append(column * np.repeat(used / np.maximum(size, 1e-6), grid.counts))
            smooth += grid.sums(basis[-1] * self.residual) ** 2
            terms += used
            column, basis = basis[-1] * grid.offset, basis[-2:]
        return smooth, terms, np.maximum(self.squares - smooth, 0)

    @cached_property
    def _freedom(self) -> float:
        return max(float(self._near @ (self.grid.counts - self._split[1])), 1.0)

    @cached_property
    def scatter(self) -> float:
        """The standard deviation of the rough part of the residual, in and next to the code."""
        return math.sqrt(self._near @ self._split[2] / self._freedom)

    @cached_property
    def shown(self) -> Noise:
        return shown_noise(self.grid, self.psi)

    @property
    def noise(self) -> float:
        """As much of the scatter as the samples show to be noise."""
        return min(self.scatter, math.sqrt(self.shown.variances[self.core].mean()))

    @cached_property
    def _variances(self) -> Array:
        """That of each well, where there are samples enough to see that it is higher than the rest."""
        _, terms, rough = self._split
        freedom = self.grid.counts - terms
        return np.maximum(np.where(freedom >= 8, rough / np.maximum(freedom, 1), 0), self.scatter**2)

    @cached_property
    def misfits(self) -> Array:
        """The root mean square, in each well, of the residual beyond what noise could give.

        The smooth part is tested against the scatter, and the whole against the noise that the samples show.
        """
        smooth, terms, _ = self._split
        chance = terms * fdtri(np.maximum(terms, 1), self._freedom, 1 - _FALSE_ALARM) * self._variances
        excess = np.where(smooth > chance, smooth - terms * self._variances, 0)
        variances = self.shown.variances + 1e-100
        expected = self.grid.sums(variances)
        sharing = expected**2 / self.grid.sums(variances**2)
        most = _HEAVY_TAILS * expected * fdtri(sharing, self.shown.freedom, 1 - _FALSE_ALARM)
        unexplained = np.where(self.squares > most, self.squares - expected, 0)
        return np.sqrt(np.maximum(excess, unexplained) / self.grid.counts)

    @cached_property
    def misfit(self) -> float:
        """The worst of those, or of a change in the whole soliton's height, place or width.

        Such a change shows in far fewer samples, or more noise, than an arbitrary one does.
        """
        grid, core, psi = self.grid, self.core, self.psi[self.core]
        slope = self.soliton.derivative(grid.x[core] - (self.where.first - 1) * math.pi)
        changes = np.column_stack((psi, slope, slope * np.sin(2 * grid.offset[core]), psi**3))
        worst, freedom = float(self.misfits.max()), len(psi) - 4
        if freedom > 0:
            explained = changes @ np.linalg.lstsq(changes, self.residual[core])[0]
            left = (self.residual[core] - explained) ** 2
            # Noise that is in proportion to ψ counts for more where these changes are.
            variance = max(left.sum(), len(psi) * (left @ psi**2) / max(psi @ psi, 1e-300)) / freedom
            if explained @ explained > 4 * fdtri(4, freedom, 1 - _FALSE_ALARM) * variance:
                spread = np.zeros(len(grid.x))
                spread[core] = explained**2
                worst = max(worst, math.sqrt((grid.sums(spread) / grid.counts).max()))
        return worst

    def outlier(self, grid: SampledWells, tolerance: float) -> int | None:
        """The worst of these samples, if it is further off than six times the noise and five tolerances."""
        noise = np.sqrt(np.interp(grid.x, self.grid.x, self.shown.variances))
        beyond = np.abs(grid.psi - moved(self.soliton, self.where, grid.x)) - 6 * noise
        return int(beyond.argmax()) if beyond.max() > 5 * tolerance * self.soliton.peak else None

    @property
    def alike(self) -> bool:
        """Whether the soliton is nearer to the samples than ψ = 0 is, by more than a little."""
        return self.miss <= 0.9 * float(self.grid.psi @ self.grid.psi)

    def holds(self, tolerance: float) -> bool:
        """Whether the samples are this soliton's, but for noise and a misfit within the tolerance."""
        peak = self.soliton.peak
        near = self.alike and self.misfit <= tolerance * peak and self.scatter <= NOISIEST * peak
        return near and self.outlier(self.grid, tolerance) is None

    def beats(self, rival: "Fit") -> bool:
        """Whether neither noise nor this fit's own misfit could have made it the nearer of the two."""
        apart = self.grid.sums((self.psi - rival.psi) ** 2)
        variance = max(
            float(self._variances @ apart / max(apart.sum(), 1e-300)), 1e-20 * self.soliton.peak**2
        )
        smooth = float(self.grid.counts @ self.misfits**2)
        return rival.miss - self.miss > _ODDS * variance + min(
            smooth, 10 * self.misfit**2 * self.grid.counts.max()
        )

    def margins(self, shapes: dict[Symbol, Array]) -> dict[Symbol, Array]:
        """For each symbol, how much worse it would fit each well: 1 is just enough to rule it out.

        It is judged from the templates, and from the samples of that well alone.
        """
        grid, own = self.grid, {symbol: self.where.holds(symbol, self.grid.well) for symbol in shapes}
        present = self.psi.copy()
        for symbol, shape in shapes.items():
            present[own[symbol]] = shape[own[symbol]]
        # The templates are only so good, however exact the samples are.
        variances = np.maximum(self._variances, (0.01 * self.soliton.peak) ** 2)
        return {
            symbol: np.where(
                own[symbol][grid.starts],
                np.inf,
                (grid.sums((self.residual + present - shape) ** 2) - self.squares) / (_ODDS * variances),
            )
            for symbol, shape in shapes.items()
        }
