"""The linear problem in a gap: the period map's multiplier, and the Bloch solutions that end the line."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from solver.errors import BandError
from solver.flow.coefficients import Model, make_model
from solver.flow.grid import ORDER, Grid, Indices
from solver.flow.segments import shoot
from solver.linear.bands import Gap, find_gap
from solver.model.codes import Code, parity_of
from solver.model.equation import Equation
from solver.runtime.arrays import Array

MIRROR = np.array([1.0, -1.0])
"""Multiplies a state (ψ, ψ') under x → −x."""


@dataclass(frozen=True, eq=False)
class End:
    """How a solution goes on beyond one end of the line: as the Bloch solution that decays outwards.

    `outwards` is −1 at the left end and 1 at the right. The `model` is one period, with these `matrices`.
    At the end the solution's (ψ, ψ') is along the unit vector `direction`, and it is smaller by the
    `multiplier` in each further period. `other_direction` is that of the solution which grows outwards.
    """

    model: Model
    matrices: list[list[float]]
    outwards: int
    multiplier: float
    direction: Array
    other_direction: Array

    @cached_property
    def tail(self) -> Array:
        """The solution at the nodes of the period next to the end, from left to right."""
        return self._over_period(self.direction, self.multiplier**-self.outwards)

    @cached_property
    def other(self) -> Array:
        return self._over_period(self.other_direction, self.multiplier**self.outwards)

    def _over_period(self, direction: Array, factor: float) -> Array:
        start = direction if self.outwards > 0 else direction / factor
        return np.array(bloch_solution(self.matrices, start.tolist(), factor))

    @property
    def decay(self) -> float:
        """ln|λ|."""
        return math.log(abs(self.multiplier))

    def states(self, nodes: Indices) -> Array:
        """The tail at any nodes beyond the end, which is node 0."""
        periods, phases = np.divmod(nodes, len(self.tail) - 1)
        outer = periods if self.outwards > 0 else -1 - periods
        return self.tail[phases] * np.power(self.multiplier, -outer.astype(float))[:, None]


@dataclass(frozen=True, eq=False)
class Lattice:
    """An equation with ω in a gap: its segments, and its two ends. Slopes are in the solver's units."""

    equation: Equation
    model: Model
    grid: Grid
    gap: Gap
    left: End
    right: End

    @property
    def L(self) -> int:
        """The number of a cell's linear levels below ω."""
        return self.gap.index

    @property
    def even(self) -> bool:
        return self.grid.cells.even

    def parity(self, code: Code) -> int:
        """1 if the code's soliton is even about its centre, −1 if it is odd, and otherwise 0."""
        return parity_of(code, self.L) if self.even else 0

    def x(self, well: int, wells: int = 0) -> Array:
        """The user's x at the nodes from a well to so many wells later. The code starts at well 1."""
        return self.grid.x(np.arange(well * self.model.steps, (well + wells) * self.model.steps + 1))

    @cached_property
    def well_offset(self) -> float:
        """From a cell's centre to the middle of its well, where U < ω, in the solver's units.

        Orbits are told apart by whether they live as far as that. If they had to pass the whole well, as on
        their way to the centre of a lopsided cell, its states would split each strip and each island.
        """
        if self.even:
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
        """The distance from ω to the nearer edge of its gap, over the gap's width."""
        return self._to_edge / self.gap.width

    @property
    def _to_edge(self) -> float:
        return min(self.equation.omega - self.gap.lower, self.gap.upper - self.equation.omega)

    @cached_property
    def omega_error(self) -> float:
        """The change in ω, in the solver's units, that stands for all the rounding in U − ω."""
        return 2.0**-52 * (abs(self.model.omega) + float(np.abs(self.model.table[:, 0]).max()))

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


def make_lattice(equation: Equation, grid: Grid | int = 0) -> Lattice:
    """Solve the linear problem, on a grid as in `make_model`. Raises `BandError` if ω is in no gap."""
    gap, (model, grid) = find_gap(equation), make_model(equation, grid)
    linear, jacobians = model.linear(), np.empty((model.steps, 4))
    shoot(linear, np.zeros((model.steps + 1, 2)), np.empty((model.steps, 2)), jacobians, ORDER)
    if not (found := floquet(matrices := jacobians.tolist(), math.sqrt, even=grid.cells.even)):
        raise BandError(
            f"ω = {equation.omega} cannot be told from a band's edge: take it inside {gap}", "omega"
        )
    multiplier, growing, decaying = found[0], np.array(found[1]), np.array(found[2])
    left = End(linear, matrices, -1, multiplier, growing, decaying)
    return Lattice(equation, model, grid, gap, left, End(linear, matrices, 1, multiplier, decaying, growing))


def floquet(
    matrices: Sequence[Sequence[Any]], sqrt: Any, *, even: bool = False
) -> tuple[Any, Any, Any] | None:
    """λ, and the directions of the growing and the decaying solution, from a period's matrices.

    They are unit vectors with ψ ≥ 0, and in a band there are none. The numbers may be of any precision.
    """
    a, b, c, d = 1, 0, 0, 1
    for p, q, r, s in matrices[: len(matrices) // 2] if even else matrices:
        a, b, c, d = p * a + q * c, p * b + q * d, r * a + s * c, r * b + s * d
    if even:
        a, b, c, d = a * d + b * c, 2 * b * d, 2 * a * c, a * d + b * c
    # In this form the discriminant has no cancellation where a gap is nearly closed.
    skew = (a - d) / 2
    if not (discriminant := skew * skew + b * c) > 0:
        return None
    root = sqrt(discriminant) * (1 if a + d > 0 else -1)
    multiplier, solutions = (a + d) / 2 + root, []
    for side in root, -root:
        psi, dpsi = (side + skew, c) if side * skew > 0 else (b, side - skew)
        size = sqrt(psi * psi + dpsi * dpsi) * (-1 if psi < 0 else 1)
        solutions.append((psi / size, dpsi / size))
    return multiplier, solutions[0], solutions[1]


def bloch_solution(matrices: Sequence[Sequence[Any]], start: Sequence[Any], factor: Any) -> list[Any]:
    """At the nodes of a period, the solution that gains `factor` in it, carried the way that it grows."""
    end = start[0] * factor, start[1] * factor
    if abs(factor) > 1:
        (psi, dpsi), later = start, [tuple(start)]
        for a, b, c, d in matrices[:-1]:
            psi, dpsi = a * psi + b * dpsi, c * psi + d * dpsi
            later.append((psi, dpsi))
        return [*later, end]
    (psi, dpsi), earlier = end, [end]
    for a, b, c, d in matrices[:0:-1]:
        psi, dpsi = d * psi - b * dpsi, a * dpsi - c * psi
        earlier.append((psi, dpsi))
    return [tuple(start), *earlier[::-1]]
