"""An equation in the form that the kernels take: a line of segments, each with its own coefficients."""

import math
from typing import NamedTuple

import numpy as np

from solver.flow.added import NOTHING_ADDED, survey_added
from solver.flow.grid import G_TERMS, PART, PARTS, TERMS, Grid, make_grid, roughness
from solver.flow.nonlinearity import LINEAR, Nonlinearity, make_nonlinearity
from solver.model.equation import Equation
from solver.runtime.arrays import Array

_POWERS = np.arange(TERMS) + 2.0
_SHARES = np.linspace(0, 1, 9)
_SMOOTH = 3
"""Coefficients of U below this degree act through the rate alone."""


class Model(NamedTuple):
    """ψ'' = (U + W − ω + F(ψ²))ψ in the solver's units. Segment 0 is at the start of a table that repeats."""

    table: Array
    omega: float
    terms: Nonlinearity
    amplitude: float
    """The scale of a profile."""
    bound: float
    """No bounded solution exceeds this |ψ|; one that is above it and growing must collapse. It may be ∞."""
    rate: float
    """The fastest rate at which a bounded solution, or a small change to one, grows or turns."""
    steps: int
    """The segments from one cell's centre to the next."""

    def linear(self) -> "Model":
        """The same lattice without the nonlinearity."""
        return self._replace(terms=LINEAR)

    def widths(self, count: int, first: int = 0) -> Array:
        """Those of so many segments."""
        return PARTS * self._column(PART, count, first)

    def potential(self, count: int, first: int = 0) -> Array:
        """U − ω just after each of so many nodes."""
        return self._column(0, count, first) - self.omega

    def strength(self, count: int, first: int = 0) -> Array:
        """g there."""
        return self._column(G_TERMS, count, first)

    def _column(self, column: int, count: int, first: int) -> Array:
        values = self.table[::PARTS, column]
        return values[np.arange(first, first + count) % len(values)]


def make_model(
    equation: Equation, grid: Grid | int = 0, peak: float = 0, wells: tuple[int, int] = (0, 2)
) -> tuple[Model, Grid]:
    """The model on a grid that is fine enough, with at least so many steps; or on one like the grid given.

    Where orbits collapse, that limits the size of every soliton. Elsewhere the model suits those with about
    this `peak`; without one, it is only for the linear problem. Where cells differ, it starts at the first of
    the two `wells`, and holds as far as two wells past the second.
    """
    medium, terms = equation.medium, make_nonlinearity(equation)
    potential, g = (medium.survey.U - equation.omega) / medium.energy, medium.survey.g / medium.energy
    cells, first = (
        (grid.cells, grid.first) if isinstance(grid, Grid) else (equation.cells, equation.first_cell - 1)
    )
    added = NOTHING_ADDED
    if medium.W:
        start, stop = (cells.place(2 * (first + k)) * medium.d for k in (wells[0] - 1, wells[1] + 2))
        added = survey_added(medium, start, stop)
        potential = potential + np.array([[added.low], [added.high]])
    if equation.collapses:
        square = terms.balance(g, np.maximum(-potential, 1e-3))
        # The margin is for the points between the samples.
        amplitude = bound = 1.02 * math.sqrt(square.max())
        rate = math.sqrt(max(2 * terms.stiffening(g, square).max(), potential.max(), 1.0))
    else:
        amplitude, bound, g, square = (
            peak or 1.0,
            math.inf,
            np.array([[g.min()], [g.max()]]),
            _SHARES * peak**2,
        )
        factor, stiffening = (np.abs(part(g, square)).max() for part in (terms.factor, terms.stiffening))
        rate = math.sqrt(max(2 * stiffening, 2 * factor, factor + np.abs(potential).max(), 1.0))
    if isinstance(grid, Grid):
        grid = grid.carried_to(medium)
    else:
        # The nearest pole of a bounded solution is about π/rate away, and a step of a sixth of that leaves
        # 6⁻²² of it. The coefficients' own series set a second limit.
        rough_U, rough_g = roughness(medium)
        sizes = (rough_U + added.roughness + rough_g * square.max()) / (_POWERS * (_POWERS - 1))
        sharpness = max((sizes ** (1 / _POWERS))[_SMOOTH:].max(), rate * terms.sharpness(square.max()))
        least = max(grid * cells.count, 2 * math.ceil(max(3.1 * rate + 1.5, 3 * math.pi * sharpness)))
        grid = make_grid(medium, cells, first, least, added.breaks)
    omega = equation.omega / medium.energy
    return Model(
        grid.table(wells[0], wells[1] - wells[0] + 2), omega, terms, amplitude, bound, rate, grid.steps
    ), grid
