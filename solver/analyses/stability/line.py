"""The stretch of the line on which a soliton is linearised, and what is taken to lie beyond it.

A perturbation may travel where the soliton cannot. So with W the line goes on until W has settled, or has
risen above every energy that matters. Where it does neither, the line is cut. All is in the solver's units.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from solver.flow.coefficients import Model, make_model
from solver.flow.grid import PARTS, TERMS, Grid
from solver.flow.segments import potentials, quadrature
from solver.linear.bands import far_spectrum, spectrum
from solver.linear.far import FAR, SETTLED, far_lattice
from solver.model.equation import Equation
from solver.model.medium import PROBES, Medium
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array

Kind = Literal["periodic", "settling", "confining", "restless"]

CUTS = (10, 25, 75)
"""The periods beyond the soliton's tails at which a line is cut, one after the other."""
_SURVEYED, _LONGEST, _WIDEST = 2400, 600, 120
"""In periods: how far W is looked at, and how far the line may go until W settles or confines."""
_DENSE = 200
"""Beyond so many periods W is looked at once in each, since a formula that overflows is slow."""
_REACH = 4
"""The transfer matrices hold up to this many times rate²."""
_BARRIER = 20
"""ln of the factor by which a confined perturbation must have decayed at the end."""


class Beyond(NamedTuple):
    """One period of what lies beyond an end, as the segments' `potentials` and widths.

    The line's own half has about the growth of so many `periods`.
    """

    kind: Kind
    series: Array
    widths: Array
    periods: int

    @property
    def has_bands(self) -> bool:
        return self.kind in ("periodic", "settling")


@dataclass(frozen=True, eq=False)
class Line:
    """ψ at the `nodes` from the grid's well `start`, where the model's table starts too."""

    equation: Equation
    model: Model
    grid: Grid
    start: int
    nodes: Array
    ends: tuple[Beyond, Beyond]
    corner: complex
    """No unstable Ω = iλ has a greater real or imaginary part."""
    mirrored: bool = False
    cut: int = 0
    """That of `CUTS`, or 0 if the answer is that of the whole line."""

    @property
    def highest(self) -> float:
        """The Ω up to which modes are sought. Between walls they are countless."""
        if not all(end.has_bands for end in self.ends):
            return self.corner.real
        most = math.floor(_REACH * self.model.rate**2)
        return min(most, max(self.corner.real, 100)) if self.grid.medium.W else most

    def edges(self, highest: float) -> list[list[float]]:
        """For each end, its bands' edges above ω: from the lowest to a gap's top beyond `highest`."""
        omega, energy, found = float(self.equation.omega), self.grid.medium.energy, []
        for side in -1, 1:
            bands = far_spectrum(self.equation, side, omega + highest * energy)
            edges = (
                [bands.bottom, *(e for gap in bands.gaps for e in (gap.lower, gap.upper))] if bands else []
            )
            found.append([(edge - omega) / energy for edge in edges])
        return found

    def potentials(self, first: int, count: int) -> Array:
        """Those of so many segments from the first, which starts a period."""
        table = self.model.table[first * PARTS % len(self.model.table) :]
        return potentials(self.model._replace(table=table), self.nodes[first : first + count + 1])

    def level(self, sign: int) -> Beyond:
        """A constant potential above every energy that is searched, or for −1 below every one."""
        height, series = 1.5 * self.corner.real + 1, np.zeros((2, TERMS, 1))
        series[:, 0] = sign * height
        return Beyond("restless", series, np.array([0.5 / math.sqrt(height)]), 0)


def make_line(profile: Profile, negligible: float, cut: int) -> Line:
    """The tails are followed until ψ² is `negligible` beside its peak."""
    lattice, wells = profile.lattice, []
    model, grid, ends = lattice.model, lattice.grid, (lattice.left, lattice.right)
    for inside, amplitude, end in zip((profile.M, profile.K + 1), profile.amplitudes, ends, strict=True):
        size = max(abs(float(amplitude)) * np.abs(end.tail[:, 0]).max(), 1e-300) / profile.peak
        wells.append(max(inside + math.ceil(math.log(size / math.sqrt(negligible)) / end.decay), 1))
    if grid.medium.W:
        more = (max(wells[0] - profile.M, 0), max(wells[1] - profile.K - 1, 0))
        return _with_added(profile, more, cut)
    start, count = 1 - wells[0], grid.cells.count
    periods = math.ceil((wells[0] + profile.length - 1 + wells[1]) / count)
    model = model._replace(table=grid.table(start))
    free = _period(model, count, "periodic", periods // 2)
    return Line(
        lattice.equation,
        model,
        grid,
        start,
        profile.states(start, periods * count),
        (free, free._replace(periods=periods - periods // 2)),
        _corner(profile, 0),
        bool(profile.chain.parity) and wells[0] == wells[1] and grid.alike,
    )


def _period(model: Model, wells: int, kind: Kind, periods: int) -> Beyond:
    steps = wells * model.steps
    return Beyond(kind, potentials(model, np.zeros((steps + 1, 2))), model.widths(steps), periods)


def _corner(profile: Profile, least_W: float) -> complex:
    """The far corner of a region that holds every unstable Ω = iλ, with a margin.

    With H = L₋ + Q, a mode has Ωa = Ha + Qb and −Ωb = Hb + Qa. Multiply by conj a and conj b, and integrate.
    With the inner product c = (a, Qb), that gives Ω‖a‖² = (a, Ha) + c and −Ω‖b‖² = (b, Hb) + conj c.
    The imaginary parts give Re λ ‖a‖² = Im c = Re λ ‖b‖². So an unstable mode has ‖a‖ = ‖b‖, and
    Re λ ≤ max|Q|.

    Take Re Ω ≥ 0, by symmetry. Then Re Ω ‖b‖² = −(b, Hb) − Re c, where |c| ≤ (b, |Q|b) + (a, |Q|a)/4. And
    H − |Q| ≥ E₀ + min W − ω − R, where E₀ is the bottom of the spectrum of U, and R is the largest of 0, −F
    and −F − 2Q. Hence |Im λ| ≤ ω − E₀ − min W + R + max|Q|/4, for terms of any sign.
    """
    model, equation = profile.lattice.model, profile.lattice.equation
    u, g, _ = quadrature(model, profile.chain.nodes)
    F, Q = model.terms.factor(g, u), model.terms.stiffening(g, u)
    coupling, attraction = 1.05 * np.abs(Q).max(), max(-(F + Q - np.abs(Q)).min(), 0)
    height = (equation.omega - spectrum(equation).bottom - least_W) / equation.medium.energy
    return complex(1.02 * (height + 1.02 * attraction + coupling / 2), coupling)


def _with_added(profile: Profile, more: tuple[int, int], cut: int) -> Line:
    """On a grid of its own, over whole periods, with at least so many `more` than the chain has."""
    equation = profile.lattice.equation
    medium, count, origin = equation.medium, equation.cells.count, equation.well(0)
    first, last = ((x - origin) / medium.d for x in profile.span)
    borders = math.floor(first + 1e-9), math.ceil(last - 1e-9)
    inside = _sampled(medium, origin + borders[0] * medium.d, 1, borders[1] - borders[0])
    outside = [_outside(medium, origin + borders[side > 0] * medium.d, side) for side in (-1, 1)]
    corner = _corner(profile, min(inside.min(), *(lows.min() for lows, _ in outside)))
    top = equation.omega + corner.real * medium.energy - spectrum(equation).bottom
    kinds, stops = list[Kind](), []
    for side, border, least, (lows, settled) in zip((-1, 1), borders, more, outside, strict=True):
        excess = np.minimum.accumulate(lows[::-1])[::-1] - top
        decayed = math.pi * np.sqrt(np.maximum(excess[:_WIDEST], 0) / medium.energy).cumsum()
        if far := far_lattice(medium, side):
            kind: Kind = "periodic" if settled <= _LONGEST else "settling"
            periods = max(settled if kind == "periodic" else cut, least) + far.periods
        elif decayed[-1] > _BARRIER:
            kind, periods = "confining", int((decayed > _BARRIER).argmax()) + 1
        else:
            kind, periods = "restless", least + cut
        kinds.append(kind)
        stops.append((border + side * periods) * count)
    steps = max(profile.lattice.model.steps, math.ceil(4 * math.sqrt(abs(corner)) / count))
    model, grid = make_model(equation, steps, 1.05 * profile.peak, (stops[0], stops[1]))
    nodes = profile.at(grid.x(np.arange(stops[0] * grid.steps, stops[1] * grid.steps + 1))).T.copy()
    ends = []
    for side, kind, stop in zip((-1, 1), kinds, stops, strict=True):
        wells = count * (far.periods if (far := far_lattice(medium, side)) else 1)
        well = stop - wells * (side > 0) + side * FAR * count * (kind == "settling")
        periods = abs(stop - profile.length // 2) // wells if far else 0
        ends.append(_period(model._replace(table=grid.table(well, wells)), wells, kind, periods))
    cut *= "settling" in kinds or "restless" in kinds
    return Line(equation, model, grid, stops[0], nodes, (ends[0], ends[1]), corner, cut=cut)


def _sampled(medium: Medium, x: float, side: int, periods: int, probes: Array = PROBES) -> Array:
    """W from x outwards, as [period, point]. What overflows is taken as very high."""
    assert medium.W
    with np.errstate(all="ignore"):
        values = medium.W(x + side * medium.d * np.add.outer(np.arange(periods), probes))
    return np.nan_to_num(values, nan=1e300, posinf=1e300)


@lru_cache(maxsize=16)
def _outside(medium: Medium, x: float, side: int) -> tuple[Array, int]:
    """The least W in each of the periods from x outwards, and after how many W has its limit."""
    if not (far := far_lattice(medium, side)):
        return _sampled(medium, x, side, _WIDEST).min(axis=1), _SURVEYED
    # The limit is also taken nearby, where x has more digits.
    limit, nearby = (
        _sampled(medium, x + side * (periods - periods % far.periods) * medium.d, side, far.periods)
        for periods in (FAR, _SURVEYED)
    )
    dense, sparse = _sampled(medium, x, side, _DENSE), _sampled(medium, x, side, _SURVEYED, PROBES[:1])
    lows = np.concatenate((dense.min(axis=1), sparse[_DENSE:, 0], limit.min(axis=1)))
    size, expected = max(medium.energy, float(np.ptp(limit))), np.resize(nearby, (_SURVEYED, len(PROBES)))
    if np.abs(nearby - limit).max() > SETTLED * size:
        return lows, _SURVEYED
    changes = np.abs(sparse[:, 0] - expected[:, 0])
    changes[:_DENSE] = np.abs(dense - expected[:_DENSE]).max(axis=1)
    return lows, int(np.flatnonzero(changes > 3e-11 * size).max(initial=-1)) + 1
