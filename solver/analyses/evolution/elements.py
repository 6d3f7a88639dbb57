"""Spectral elements and Gauss's implicit method of fourth order, for a lattice with jumps or sharp details.

An element ends at each jump and kink, so the error in x still falls exponentially. The implicit step keeps
the norm and every stationary state exactly, and need not resolve the fast waves of a thin element.
"""

import math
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
def sharp_breaks(equation: Equation) -> Array:
    """A cell's breaks, as shares of the period. Of as many as a table has, only the jumps and kinks."""
    medium, border = equation.medium, equation.well(0) - equation.medium.d / 2
    start = border - _MERGED * medium.d
    x = np.array([place.x for place in medium.breaks(start, start + medium.d)])
    if len(x) > _MANY_BREAKS:
        sharp, aside = np.zeros(len(x), dtype=bool), _MERGED * medium.d
        for function in medium.U, medium.g:
            left, right = (function.series(x, x + side, 2, medium.length) for side in (-aside, aside))
            sharp |= np.abs(right - left).max(axis=0) > 1e-8 * medium.energy
        x = x[sharp]
    return (x - border) / medium.d


@dataclass(frozen=True)
class ElementBox(Box):
    """`wavenumber` is the highest that a step must resolve."""

    wavenumber: float = 16.0

    @cached_property
    def _elements(self) -> list[_Element]:
        breaks = sharp_breaks(self.equation)
        ends = np.concatenate(([0], breaks[breaks > _MERGED], [1]))
        if (spare := self.points - (least := 2 * (len(ends) - 1))) < 0:
            raise InputError(f"this lattice's jumps and kinks need {least} points or more", "points")
        # A thin piece needs more than its share of the points.
        claims = np.append(0, np.cumsum(np.sqrt(np.diff(ends))))
        firsts = 2 * np.arange(len(ends)) + np.rint(spare * claims / claims[-1]).astype(int)
        elements = []
        for (low, high), (first, last) in zip(pairwise(ends), pairwise(firsts.tolist()), strict=True):
            parts = math.ceil((last - first) / _MOST_DEGREE)
            cuts, width = (
                [first + (last - first) * k // parts for k in range(parts + 1)],
                (high - low) / parts,
            )
            for k, (a, b) in enumerate(pairwise(cuts)):
                elements.append(_Element(low + k * width, width, _rule(b - a), slice(a, b + 1)))
        return elements

    @cached_property
    def shares(self) -> Array:
        return np.concatenate([start + width * rule.points[:-1] for start, width, rule, _ in self._elements])

    @cached_property
    def _sums(self) -> Array:
        """A period's weights, and those times U and g. A point on a jump has a part from each side."""
        medium, sums = self.equation.medium, np.zeros((3, self.points + 1))
        for start, width, rule, own in self._elements:
            x = self.place(start + width * rule.points - self.first)
            inside = x + np.sign(x.mean() - x) * min(2 * _MERGED, width / 2) * medium.d
            U, g = (f.series(x, inside, 1, 1.0)[0] for f in (medium.U, medium.g))
            sums[:, own] += np.array([np.ones(len(x)), U, g]) * rule.weights * width * math.pi
        sums[:, 0] += sums[:, -1]
        return sums[:, :-1]

    @cached_property
    def weights(self) -> Array:
        return np.tile(self._sums[0], self.periods)

    @cached_property
    def coefficients(self) -> Array:
        return np.divide(self._sums[1:], self._sums[0])

    def _repeated(self, blocks: list[Array]) -> "sparse.csr_array[np.float64]":
        """The matrix that applies one block to each element's points, and stacks the results."""
        rows = block_diag(*blocks)
        points = np.concatenate([np.arange(own.start, own.stop) for *_, own in self._elements])
        columns = np.add.outer(self.points * np.arange(self.periods), points).ravel() % self.size
        spread = sparse.csr_array((np.ones(len(columns)), (np.arange(len(columns)), columns)))
        return sparse.csr_array(
            sparse.kron(sparse.eye_array(self.periods), sparse.csr_array(rows), "csr") @ spread
        )

    @cached_property
    def _gradient(self) -> "sparse.csr_array[np.float64]":
        """∫|Φ_x|² is the sum of the squares of its results."""
        return self._repeated(
            [
                np.sqrt(rule.weights / width / math.pi)[:, None] * rule.slopes
                for _, width, rule, _ in self._elements
            ]
        )

    @cached_property
    def _kinetic(self) -> "sparse.csr_array[np.float64]":
        return sparse.csr_array(sparse.diags_array(1 / self.weights) @ self._gradient.T @ self._gradient)

    def kinetic(self, field: Field) -> Field:
        return np.asarray(self._kinetic @ field)

    def kinetic_matrix(self) -> "sparse.csr_array[np.float64]":
        return self._kinetic

    def _interpolation(self, shares: Array) -> "sparse.csr_array[np.float64]":
        """To these increasing shares of each period."""
        parts = np.split(shares, np.searchsorted(shares, [element.start for element in self._elements[1:]]))
        return self._repeated(
            [
                legendre.legvander(2 * (part - start) / width - 1, len(rule.points) - 1) @ rule.series
                for part, (start, width, rule, _) in zip(parts, self._elements, strict=True)
            ]
        )

    @cached_property
    def _to_even(self) -> "sparse.csr_array[np.float64]":
        return self._interpolation(np.arange(self.points) / self.points)

    def evenly(self, field: Field) -> Field:
        return np.asarray(self._to_even @ field)

    def missed(self, profile: Profile) -> float:
        finer = replace(self, points=2 * self.points + 1)
        psi = profile.at(finer.x)[0]
        return finer.norm(self._interpolation(finer.shares) @ profile.at(self.x)[0] - psi) / finer.norm(psi)

    @cached_property
    def _last_terms(self) -> "sparse.csr_array[np.float64]":
        return self._repeated(
            [
                rule.series[-1:] * math.sqrt(width * math.pi / (2 * len(rule.points) - 1))
                for _, width, rule, _ in self._elements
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
