"""An equation with ω in a gap, as all that the solvers see: a line of segments, and its two ends."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from solver.errors import BandError, EndError
from solver.flow.added import survey_added
from solver.flow.coefficients import Model, make_model
from solver.flow.grid import Grid
from solver.linear.bands import Gap, find_gap
from solver.linear.ends import End, end_with_added, periodic_ends
from solver.linear.levels import levels_below
from solver.model.cells import Cells
from solver.model.codes import Code, mirrored, negated, parity_of
from solver.model.equation import Equation
from solver.model.medium import Medium
from solver.runtime.arrays import Array

MAX_WELLS = 2000
MIRROR = np.array([1.0, -1.0])
"""Multiplies a state (ψ, ψ') under x → −x."""


@dataclass(frozen=True, eq=False)
class Lattice:
    """Where the cells differ, the model and the ends are those of the line between the two `wells`.

    Slopes are in the solver's units.
    """

    equation: Equation
    model: Model
    grid: Grid
    gap: Gap
    left: End
    right: End
    wells: tuple[int, int]

    def between(self, launch: int, end: int) -> "Lattice":
        """That of the line between two other wells, on the same grid."""
        if self.grid.alike or (launch, end) == self.wells:
            return self
        return make_lattice(self.equation, self.grid, self.model.amplitude, (launch, end))

    def levels(self, well: int) -> int:
        """The number of linear levels below ω in a well's cell."""
        if self.grid.alike:
            return self.gap.index
        own = self.equation.cells == self.grid.cells
        return levels_below(
            self.equation if own else self.equation.with_cells(self.grid.cells), well, self.gap.index
        )

    @cached_property
    def has_tree(self) -> bool:
        """Whether orbits collapse and the cells are alike, so that the strips can be the way to a soliton."""
        return self.grid.alike and self.equation.collapses

    @property
    def L(self) -> int:
        """`levels` at the first symbol."""
        return self.levels(1)

    @property
    def even(self) -> bool:
        """Whether the cells are alike, and even."""
        return self.grid.cells.even and self.grid.alike

    def like(self, equation: Equation | None = None, grid: Grid | None = None, peak: float = 0) -> "Lattice":
        """One with the same equation, cells, grid and scale, but for what is given."""
        return make_lattice(
            equation or self.equation, grid or self.grid, peak or self.model.amplitude, self.wells
        )

    def borders(self, well: int) -> tuple[float, float]:
        """The user's x at the two borders of a well's cell."""
        left, right = self.grid.x(np.array([2 * well - 1, 2 * well + 1]) * (self.model.steps // 2)).tolist()
        return left, right

    def parity(self, code: Code) -> int:
        """1 if the code's soliton is even about its centre, −1 if it is odd, and otherwise 0."""
        if self.grid.alike:
            return parity_of(code, self.L) if self.even else 0
        parity = {code: 1, negated(code): -1}.get(self.mirror_image(code), 0)
        return parity if parity and self.is_even_about((len(code) + 1) * self.model.steps // 2) else 0

    def mirror_image(self, code: Code) -> Code:
        """The code of the soliton mirrored about its middle."""
        return tuple(mirrored([symbol], self.levels(well))[0] for well, symbol in enumerate(code, 1))[::-1]

    def is_even_about(self, node: int) -> bool:
        """Whether the equation and the grid are, about a well's centre or border."""
        if self.grid.alike:
            return self.even
        reach = (self.wells[1] - self.wells[0] + 8) * self.model.steps
        x, medium = self.grid.x(np.arange(node - reach, node + reach + 1)), self.grid.medium
        return bool(np.ptp(x + x[::-1]) < 1e-12 * np.ptp(x)) and _is_even_about(medium, float(x[reach]))

    def x(self, well: int, wells: int = 0) -> Array:
        """The user's x at the nodes from a well to so many wells later. The code starts at well 1."""
        return self.grid.x(np.arange(well * self.model.steps, (well + wells) * self.model.steps + 1))

    @cached_property
    def well_offset(self) -> float:
        """From a cell's centre to the middle of its well, where U < ω, in the solver's units.

        Orbits are told apart by whether they live as far as that. If they had to pass the whole well, as on
        their way to the centre of a lopsided cell, its states would split each strip and each island.
        """
        if self.even or not self.grid.alike:
            return 0.0
        equation, shares = self.equation, (np.arange(1024) + 0.5) / 1024 - 0.5
        depth = equation.omega - equation.medium.U(equation.shift + shares * equation.medium.d)
        return math.pi * float(np.average(shares, weights=np.sqrt(np.maximum(depth, 1e-300))))

    @cached_property
    def backwards(self) -> Model:
        """The model of the lattice's mirror image about node 0."""
        return self.model._replace(table=self.grid.table(backwards=True))

    @property
    def multiplier(self) -> float:
        """λ, with |λ| > 1."""
        return self.left.multiplier

    @property
    def decay(self) -> float:
        """ln|λ|."""
        return self.left.decay

    @cached_property
    def direction(self) -> Array:
        """The unit vector (ξ, η), with ξ > 0, along which an orbit is launched."""
        return self.left.direction

    @cached_property
    def end_row(self) -> Array:
        """The end condition, as a row that is orthogonal to the decaying solution."""
        return self.right.direction[::-1] * -MIRROR

    @cached_property
    def bloch(self) -> Array:
        """The growing solution that starts at (ξ, η), at the nodes of one period."""
        return self.left.tail * self.multiplier

    @property
    def nearness(self) -> float:
        """The distance from ω to the nearer edge of its gap, over the gap's width if it has one."""
        width = self.gap.width
        return (
            self._to_edge / width if width < math.inf else 1 / (1 + self.grid.medium.energy / self._to_edge)
        )

    @property
    def _to_edge(self) -> float:
        return min(self.equation.omega - self.gap.lower, self.gap.upper - self.equation.omega)

    @cached_property
    def omega_error(self) -> float:
        """The change in ω, in the solver's units, that stands for all the rounding in U − ω."""
        size = abs(self.model.omega) + float(np.abs(self.model.table[:, 0]).max())
        if (medium := self.grid.medium).W:
            # W is evaluated at the true x, whose own rounding grows with it.
            ends = self.x(self.wells[0])[0], self.x(self.wells[1])[0]
            size += survey_added(medium, *ends).roughness[1] * max(map(abs, ends)) / medium.length
        return 2.0**-52 * size

    def omega_errors(self, segments: int) -> Array:
        """The same for each segment, from its own cell: a trap is high only where ψ is small."""
        if not self.grid.medium.W:
            return np.full(segments, self.omega_error)
        first, steps = self.wells[0], self.model.steps
        cells = (
            replace(self, model=self.model._replace(table=self.grid.table(well, 1)), wells=(well, well + 1))
            for well in range(first, first + math.ceil(segments / steps))
        )
        return np.repeat([cell.omega_error for cell in cells], steps)[:segments]

    @property
    def lattice_error(self) -> float:
        """The same for the error of U itself, which only a table or an inexact period has."""
        return self.equation.medium.error / self.equation.medium.energy

    @property
    def error(self) -> float:
        """The relative rounding error of λ, ξ and η. It grows towards the gap's edges."""
        return self.omega_error * self.equation.medium.energy / self._to_edge + 1e-15

    @property
    def total_error(self) -> float:
        """That, with the effect of `lattice_error`."""
        return self.error + self.equation.medium.error / self._to_edge


_is_even_about = lru_cache(maxsize=64)(Medium.is_even_about)


def make_lattice(
    equation: Equation, grid: Grid | int = 0, peak: float = 0, wells: tuple[int, int] = (0, 2)
) -> Lattice:
    """Solve the linear problem, with a model as in `make_model`. Raises `BandError` if ω is in no gap."""
    if equation.medium.W and wells[1] - wells[0] > MAX_WELLS:
        raise EndError(f"with W, the code and its tails may span at most {MAX_WELLS:,} cells")
    gap, (model, grid) = find_gap(equation), make_model(equation, grid, peak, wells)
    count = grid.cells.count
    if equation.medium.W:
        left, right = (end_with_added(model, grid, *end) for end in zip(wells, (-1, 1), strict=True))
        return Lattice(equation, model, grid, gap, left, right, wells)
    first = last = periodic_ends(model, count, even=grid.cells.even)
    if (wells[1] - wells[0]) % count:
        last = periodic_ends(model._replace(table=grid.table(wells[1])), count)
    if not (first and last):
        raise BandError(
            f"ω = {equation.omega} cannot be told from a band's edge: take it inside {gap}", "omega"
        )
    return Lattice(equation, model, grid, gap, first[0], last[1], wells)


def own_lattice(equation: Equation) -> Lattice:
    """`make_lattice` with nothing else given. Many codes at one equation share it."""
    return _own_lattice(equation, equation.cells)


@lru_cache(maxsize=16)
def _own_lattice(equation: Equation, _: Cells) -> Lattice:
    return make_lattice(equation)
