"""Spectral elements and Gauss's implicit method of fourth order, for a lattice with jumps or sharp details.

An element ends at each jump and kink, so the error in x still falls exponentially. The implicit step keeps
the norm and every stationary state exactly, and need not resolve the fast waves of a thin element.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse
from scipy.linalg import block_diag
from scipy.sparse.linalg import splu
from scipy.special import roots_jacobi

from solver.analyses.evolution.box import Box, Field
from solver.errors import InputError
from solver.flow.grid import Indices
from solver.model.equation import Equation
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array

_MOST_DEGREE = 16
_MANY_BREAKS = 24
_MERGED = 1e-9
"""A break within this share of a period from a cell's border is taken as the border."""
_BUTCHER = 0.25 + np.array([[0, -1], [1, 0]]) / math.sqrt(12)
_ROOTS, _VECTORS = np.linalg.eig(_BUTCHER)
_TO_VECTORS = np.linalg.inv(_VECTORS)
_ONWARDS = np.array([[1 - 3**0.5, 3**0.5], [-(3**0.5), 1 + 3**0.5]])
"""Extrapolates the slopes of the two stages to those of the next step."""
_SETTLED, _MOST_ITERATIONS = 1e-13, 60


class _Rule(NamedTuple):
    """Lobatto's points from 0 to 1, their weights, and the matrices that give slopes and Legendre series."""

    points: Array
    weights: Array
    slopes: Array
    series: Array


@cache
def _rule(degree: int) -> _Rule:
    t = np.concatenate(([-1], roots_jacobi(degree - 1, 1, 1)[0], [1]))
    values = legendre.legvander(t, degree)
    series = np.linalg.inv(values)
    slopes = 2 * legendre.legval(t, legendre.legder(series)).T
    return _Rule((t + 1) / 2, 1 / (degree * (degree + 1) * values[:, -1] ** 2), slopes, series)


class _Element(NamedTuple):
    """`start` and `width` are shares of the period, and `own` are its points among the period's."""

    start: float
    width: float
    rule: _Rule
    own: slice


@lru_cache(maxsize=4)
def _lattice_breaks(equation: Equation) -> Array:
    """A period's breaks, as shares of it. Of as many as a table has, only the jumps and kinks."""
    medium, border = equation.medium, equation.borders(1)[0]
    start = border - _MERGED * medium.d
    x = np.array([place.x for place in medium.breaks(start, start + medium.d)])
    if len(x) > _MANY_BREAKS:
        sharp, aside = np.zeros(len(x), dtype=bool), _MERGED * medium.d
        for function in medium.U, medium.g:
            left, right = (function.series(x, x + side, 2, medium.length) for side in (-aside, aside))
            sharp |= np.abs(right - left).max(axis=0) > 1e-8 * medium.energy
        x = x[sharp]
    return (x - border) / medium.d


@lru_cache(maxsize=4096)
def sharp_breaks(equation: Equation, period: int) -> tuple[float, ...]:
    """Those and W's, in one of the periods that a `Box` counts."""
    medium, shares = equation.medium, _lattice_breaks(equation)
    if medium.W:
        border = equation.borders(1)[0] + (period - 1) * medium.d
        added = medium.W.breaks(start := border - _MERGED * medium.d, start + medium.d)
        shares = np.sort(np.append(shares, [(place.x - border) / medium.d for place in added]))
    return tuple(shares[np.diff(shares, prepend=-1) > _MERGED].tolist())


def _elements(breaks: tuple[float, ...], points: int) -> list[_Element]:
    """Those of one period."""
    ends = np.array([0, *(share for share in breaks if share > _MERGED), 1])
    if (spare := points - (least := 2 * (len(ends) - 1))) < 0:
        raise InputError(f"this lattice's jumps and kinks need {least} points or more", "points")
    # A thin piece needs more than its share of the points.
    claims = np.append(0, np.cumsum(np.sqrt(np.diff(ends))))
    firsts = 2 * np.arange(len(ends)) + np.rint(spare * claims / claims[-1]).astype(int)
    elements = []
    for (low, high), (first, last) in zip(pairwise(ends), pairwise(firsts.tolist()), strict=True):
        parts = math.ceil((last - first) / _MOST_DEGREE)
        cuts, width = [first + (last - first) * k // parts for k in range(parts + 1)], (high - low) / parts
        for k, (a, b) in enumerate(pairwise(cuts)):
            elements.append(_Element(low + k * width, width, _rule(b - a), slice(a, b + 1)))
    return elements


@dataclass(frozen=True)
class ElementBox(Box):
    """`wavenumber` is the highest that a step must resolve."""

    wavenumber: float = 16.0

    @cached_property
    def _breaks(self) -> list[tuple[float, ...]]:
        return [sharp_breaks(self.equation, self.first + k) for k in range(self.periods)]

    @cached_property
    def _layouts(self) -> dict[tuple[float, ...], list[_Element]]:
        return {breaks: _elements(breaks, self.points) for breaks in set(self._breaks)}

    def _each(self, values: Callable[[_Element], Array]) -> Array:
        """The values of all elements, one after another."""
        rows = {breaks: np.concatenate(list(map(values, own))) for breaks, own in self._layouts.items()}
        return np.concatenate([rows[breaks] for breaks in self._breaks])

    @cached_property
    def _own(self) -> Indices:
        """The points of each element in turn, so that those between two come twice. The last is `size`."""
        own = self._each(lambda element: np.arange(element.own.start, element.own.stop, dtype=float))
        return (own + self.points * (np.cumsum(own == 0) - 1)).astype(np.int64)

    @cached_property
    def positions(self) -> Array:
        shares = self._each(lambda element: element.start + element.width * element.rule.points[:-1])
        return np.arange(self.size) // self.points + shares

    @cached_property
    def _sums(self) -> Array:
        """The weights, and those times U + W and g. A point on a jump has a part from each side."""
        positions = np.append(self.positions, self.periods)[self._own]
        inwards = self._each(lambda one: np.sign(0.5 - one.rule.points) * min(2 * _MERGED, one.width / 2))
        weights = self._each(lambda element: element.rule.weights * element.width * math.pi)
        rows = weights, *(self.values(positions, positions + inwards) * weights)
        return np.array([np.bincount(self._own % self.size, row) for row in rows])

    @cached_property
    def weights(self) -> Array:
        return np.array(self._sums[0])

    @cached_property
    def coefficients(self) -> Array:
        return np.divide(self._sums[1:], self._sums[0])

    def _stacked(self, blocks: Callable[[tuple[float, ...]], list[Array]]) -> "sparse.csr_array[np.float64]":
        """The matrix that applies a block to each element's points. `blocks` gives a period's."""
        kinds = {breaks: sparse.coo_array(block_diag(*blocks(breaks))) for breaks in self._layouts}
        count = len(self._own)
        spread = sparse.csr_array((np.ones(count), (np.arange(count), self._own % self.size)))
        return sparse.csr_array(sparse.block_diag([kinds[breaks] for breaks in self._breaks], "csr") @ spread)

    @cached_property
    def _gradient(self) -> "sparse.csr_array[np.float64]":
        """∫|Φ_x|² is the sum of the squares of its results."""
        return self._stacked(
            lambda breaks: [
                np.sqrt(rule.weights / width / math.pi)[:, None] * rule.slopes
                for _, width, rule, _ in self._layouts[breaks]
            ]
        )

    @cached_property
    def _kinetic(self) -> "sparse.csr_array[np.float64]":
        return sparse.csr_array(sparse.diags_array(1 / self.weights) @ self._gradient.T @ self._gradient)

    def kinetic(self, field: Field) -> Field:
        return np.asarray(self._kinetic @ field)

    def kinetic_matrix(self) -> "sparse.csr_array[np.float64]":
        return self._kinetic

    def _interpolation(self, positions: Array) -> "sparse.csr_array[np.float64]":
        """To increasing positions, which lie alike in periods with the same breaks."""
        rows = positions.reshape(self.periods, -1)

        def blocks(breaks: tuple[float, ...]) -> list[Array]:
            elements, period = self._layouts[breaks], self._breaks.index(breaks)
            shares = rows[period] - period
            parts = np.split(shares, np.searchsorted(shares, [element.start for element in elements[1:]]))
            return [
                legendre.legvander(2 * (part - start) / width - 1, len(rule.points) - 1) @ rule.series
                for part, (start, width, rule, _) in zip(parts, elements, strict=True)
            ]

        return self._stacked(blocks)

    @cached_property
    def _to_even(self) -> "sparse.csr_array[np.float64]":
        return self._interpolation(np.arange(self.size) / self.points)

    def finer(self, field: Field) -> tuple[Box, Field]:
        finer = replace(self, points=2 * self.points, wavenumber=2 * self.wavenumber)
        return finer, np.asarray(self._interpolation(finer.positions) @ field)

    def evenly(self, field: Field) -> Field:
        return np.asarray(self._to_even @ field)

    def missed(self, profile: Profile) -> float:
        finer = replace(self, points=2 * self.points + 1)
        psi = profile.at(finer.x)[0]
        return finer.norm(self._interpolation(finer.positions) @ profile.at(self.x)[0] - psi) / finer.norm(
            psi
        )

    @cached_property
    def _last_terms(self) -> "sparse.csr_array[np.float64]":
        return self._stacked(
            lambda breaks: [
                rule.series[-1:] * math.sqrt(width * math.pi / (2 * len(rule.points) - 1))
                for _, width, rule, _ in self._layouts[breaks]
            ]
        )

    def ripple(self, field: Field) -> float:
        return float(np.linalg.norm(np.asarray(self._last_terms @ field))) / self.norm(field)

    @property
    def step_cost(self) -> float:
        return 4 * self.size

    def usual_step(self, density: Array) -> float:
        return self.half_turn(self.wavenumber, density)

    def stepper(self, dt: float) -> "GaussStepper":
        return GaussStepper(self, dt)


class GaussStepper:
    """The two stages' linear terms are solved for exactly, and their nonlinear ones by iteration."""

    def __init__(self, box: Box, dt: float) -> None:
        self.box, self.dt = box, dt
        self.absorbed = np.zeros(2)
        linear = box.kinetic_matrix() + sparse.diags_array(box.potential - 1j * box.damping)
        self._linear = sparse.csr_array(linear)
        stages = [sparse.eye_array(box.size) + 1j * dt * root * linear for root in _ROOTS]
        # Each matrix has its numerical range in a half-plane, so it needs no pivots, which would fill it in.
        both = sparse.block_diag(stages, format="csc")
        self._solve = splu(both, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, relax=1).solve

    def advance(self, field: Field, steps: int) -> Field:
        box, butcher = self.box, self.dt * _BUTCHER
        slopes: Field = np.zeros((2, box.size), dtype=complex)
        for _ in range(steps):
            slopes, linear = _ONWARDS @ slopes, self._linear @ field
            least = _SETTLED * np.linalg.norm(field) / self.dt
            for _ in range(_MOST_ITERATIONS):
                stages = field + butcher @ slopes
                with np.errstate(over="ignore", invalid="ignore"):
                    force = linear + box.terms.factor(box.g, stages.real**2 + stages.imag**2) * stages
                    new = -1j * _VECTORS @ self._solve((_TO_VECTORS @ force).ravel()).reshape(2, -1)
                    change, slopes = np.linalg.norm(new - slopes), new
                if not change > least:
                    break
            if not change <= least:
                raise InputError("the step is too long for the implicit method: take a shorter dt", "dt")
            if box.layer:
                self.absorbed += self.dt / 2 * (box.losses(stages[0]) + box.losses(stages[1]))
            field = field + self.dt / 2 * (slopes[0] + slopes[1])
        return field
