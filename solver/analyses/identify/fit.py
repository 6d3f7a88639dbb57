"""One soliton against the samples: how much of the difference is noise, and how much is not.

A large residual alone is no evidence of noise. There are three kinds of evidence: a scatter where the soliton
is small, a scatter that grows with |ψ| by one law, and a scatter among the many samples of one well. What
earlier samples predict is no noise.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import fdtri

from solver.analyses.identify.guessing import Placed
from solver.analyses.identify.wells import SampledWells
from solver.model.codes import Symbol, number
from solver.runtime.arrays import Array
from solver.solutions.soliton import Soliton

_QUIET = 0.03
"""Of the peak. Below it, even a wrong soliton adds little to the residual."""
_MOST_RELATIVE = 0.17
_MOST_SAMPLES = 1000
_DENSE = 24
"""So many samples in a well can show its own noise."""
_FALSE_ALARM = 1e-5
"""The chance that white noise alone passes for a smooth difference in one test."""
_HEAVY_TAILS = 1.5
"""An allowance, in variance, for noise that is not Gaussian."""
_ODDS = 25.0
"""A rival must miss by this many variances more: a wrong code then wins less than once in 10⁶ times."""
NOISIEST = 0.3
"""Of the peak."""


@dataclass(frozen=True, eq=False)
class Noise:
    """`variances` has one for each sample, and `floor` is the least. They rest on `freedom` samples."""

    variances: Array
    floor: float
    freedom: int


def shown_noise(grid: SampledWells, psi: Array) -> Noise:
    """`psi` is the soliton at the samples."""
    residual, size = grid.psi - psi, np.abs(psi)
    quiet = _clipped(residual[size <= max(_QUIET * size.max(), np.quantile(size, 1 / 3))])
    floor = min(float(np.mean(quiet**2)), _unpredictable(quiet, 8), 1.5 * _unpredictable(residual, 8))
    # Values that were saved with few decimals show it by the steps between them.
    floor = max(floor, np.diff(np.unique(grid.psi)).min(initial=0.1 * size.max()) ** 2 / 12)
    peak = max(size.max(), 1e-100)
    variances = floor + peak**2 * _growing(residual / peak, psi / peak, floor / peak**2)
    for start, count in zip(grid.starts.tolist(), grid.counts.tolist(), strict=True):
        if count >= _DENSE:
            well = slice(start, start + count)
            variances[well] = np.maximum(variances[well], _local(residual[well], variances[well]))
    return Noise(variances, floor, max(len(quiet) - min(len(quiet) // 6, 8), 1))


def _growing(residual: Array, psi: Array, floor: float) -> Array:
    """The variance at each sample that goes with ψ² or with |ψ|, all in units of the peak.

    The likeliest such law is taken from all samples at once, with Student's distribution, so that a few
    large residuals do not decide it. It is believed if it is small, and leaves many samples that are white.
    """
    size = np.abs(psi)
    middle = int(size.argmax())
    near = slice(max(middle - _MOST_SAMPLES, 0), middle + _MOST_SAMPLES)
    squares, strengths = residual[near] ** 2, np.geomspace(1e-3, 1, 31)[:, None] ** 2
    laws = []
    for power, least in product((1, 2), max(floor, 1e-24) * np.array([1, 1e-1, 1e-2, 1e-4])):
        variances = least + strengths * size[near] ** power
        costs = (np.log(variances) + 7 * np.log1p(squares / variances / 6)).sum(axis=1)
        laws.append((costs.min(), strengths[costs.argmin(), 0], power, least))
    _, strength, power, least = min(laws)
    growing: Array = strength * size**power
    telling = np.flatnonzero(growing[near] > least) + near.start
    if len(telling) < 10 or strength > _MOST_RELATIVE**2:
        return np.zeros(len(size))
    scaled = _clipped((residual / np.sqrt(least + growing))[telling])
    # A ripple that multiplies ψ is regular only once the sign of ψ is taken out.
    return growing * (_is_white(scaled, 12) and _is_white(scaled * np.sign(psi[telling]), 12))


def _local(residual: Array, known: Array) -> float:
    """The variance of a well's own noise, if it has more than is known and many samples share it."""
    total = float(residual @ residual)
    if total <= max(known.sum(), 1e-100):
        return 0.0
    sharing = 1 / float(np.sum((residual**2 / total) ** 2))
    return total / min(3 * sharing, len(residual)) if sharing > 4 and _is_white(residual, 4) else 0.0


def _is_white(values: Array, most: int) -> bool:
    return _unpredictable(values, most) > 0.6 * float(np.mean(values**2))


def _clipped(values: Array) -> Array:
    """With outliers cut down to four standard deviations, as the median tells them."""
    limit = 6 * np.median(np.abs(values))
    clipped: Array = values.clip(-limit, limit)
    return clipped


def _unpredictable(values: Array, most: int) -> float:
    """The variance that is left when each value is predicted from at most so many before it."""
    order = min(len(values) // 6, most)
    windows = sliding_window_view(values, order + 1)
    earlier, last = windows[:, :-1], windows[:, -1]
    left = last - earlier @ np.linalg.lstsq(earlier, last)[0]
    return float(left @ left) / (len(last) - order)


@dataclass(frozen=True, eq=False)
class Fit:
    """All sizes are in units of ψ."""

    grid: SampledWells
    where: Placed
    soliton: Soliton

    @property
    def shift(self) -> float:
        """From the soliton as it was solved, to where its code was found."""
        return self.grid.centre(self.where.first) - self.soliton.equation.well(1)

    def at(self, x: Array) -> Array:
        return self.soliton(x - self.shift)

    @cached_property
    def psi(self) -> Array:
        return self.at(self.grid.x)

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

    @property
    def exact(self) -> bool:
        return self.miss <= 1e-12 * self.soliton.peak**2 * len(self.psi)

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
        lobes = max(self.soliton.L, *(abs(number(symbol)) for symbol in self.where.code))
        most = np.minimum(2 * lobes + 8, grid.counts // 2)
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
        slope = self.soliton.derivative(grid.x[core] - self.shift) * grid.unit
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
        beyond = np.abs(grid.psi - self.at(grid.x)) - 6 * noise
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
            np.copyto(present, shape, where=own[symbol] & ~np.isnan(shape))
        heights = np.maximum.reduceat(np.abs(present), grid.starts)

        def variances(shape: Array) -> Array:
            """The templates are only so good. Near a gap's lower edge, one is far lower than the others."""
            scale = np.maximum(heights, np.nanmax(np.abs(shape))).clip(1e-100, self.soliton.peak)
            return np.maximum(self._variances, (0.01 * scale) ** 2)

        return {
            symbol: np.where(
                (own[symbol] | np.isnan(shape))[grid.starts],
                np.inf,
                (grid.sums((self.residual + present - shape) ** 2) - self.squares)
                / (_ODDS * variances(shape)),
            )
            for symbol, shape in shapes.items()
        }
