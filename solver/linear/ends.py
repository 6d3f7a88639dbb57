"""The ends of the line: the period map's multiplier, and the Bloch solutions that decay outwards.

Where W settles, the potential is taken to go on beyond an end as it is in the period next to that end. Where
it does not, the line is cut by a wall: a constant potential above ω.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from solver.flow.coefficients import Model
from solver.flow.grid import ORDER, TERMS, Grid, Indices
from solver.flow.segments import shoot
from solver.linear.far import far_lattice
from solver.model.medium import PROBES
from solver.runtime.arrays import Array

WALL = 4.0
"""The height of a wall above ω, in the solver's units."""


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
    misfit: float = 0.0
    """Roughly, the relative error of that solution, because the true potential goes on otherwise."""
    wall: float = 0.0

    @property
    def wells(self) -> int:
        """Those in its period."""
        return len(self.matrices) // self.model.steps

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
        """ln|λ|, for each well."""
        return math.log(abs(self.multiplier)) / self.wells

    def states(self, nodes: Indices) -> Array:
        """The tail at any nodes beyond the end, which is node 0."""
        periods, phases = np.divmod(nodes, len(self.tail) - 1)
        outer = periods if self.outwards > 0 else -1 - periods
        return self.tail[phases] * np.power(self.multiplier, -outer.astype(float))[:, None]


def periodic_ends(model: Model, wells: int, *, even: bool = False) -> tuple[End, End] | None:
    """The left and the right end that go on as the model does in its first so many wells; None in a band."""
    linear, matrices = model.linear(), linear_matrices(model, wells * model.steps).tolist()
    if not (found := floquet(matrices, math.sqrt, even=even)):
        return None
    multiplier, growing, decaying = found[0], np.array(found[1]), np.array(found[2])
    return (
        End(linear, matrices, -1, multiplier, growing, decaying),
        End(linear, matrices, 1, multiplier, decaying, growing),
    )


def end_with_added(model: Model, grid: Grid, well: int, outwards: int) -> End:
    """The end at a well of an equation with W."""
    medium, far = grid.medium, far_lattice(grid.medium, outwards)
    wells = (far.periods if far else 1) * grid.cells.count
    table = grid.table(well - wells * (outwards < 0), wells)
    if far and medium.W and (ends := periodic_ends(model._replace(table=table), wells)):
        end, length = ends[outwards > 0], far.periods * medium.d
        later = np.arange(64)[:, None]
        x = grid.x(np.array([well * grid.steps]))[0] + outwards * length * (later + PROBES)
        changes = np.abs((values := medium.W(x)) - values[0]).max(axis=1) * np.abs(end.multiplier) ** (
            1.0 - later[:, 0]
        )
        if (misfit := changes.max() / medium.energy * math.pi / min(end.decay, 1) ** 2) < 0.3:
            return replace(end, misfit=float(misfit))
    table = table.copy()
    table[:, :TERMS], table[:, 0] = 0, model.omega + WALL
    walls = periodic_ends(model._replace(table=table), wells)
    assert walls, "a wall has no band at ω"
    return replace(walls[outwards > 0], misfit=1.0, wall=WALL)


def linear_matrices(model: Model, count: int) -> Array:
    """Those of the linear equation over so many segments, row by row."""
    matrices = np.empty((count, 4))
    shoot(model.linear(), np.zeros((count + 1, 2)), np.empty((count, 2)), matrices, ORDER)
    return matrices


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
