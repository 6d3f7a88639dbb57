"""L₊ and L₋ on a stretch of the solver's segments, in its units."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyval

from solver.analyses.stability.line import Line
from solver.flow.segments import potentials
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array


@dataclass(frozen=True, eq=False)
class Operators:
    """L± = −d²/dx² + V±. `series` is [V₊ or V₋, degree, segment], about each segment's start."""

    x: Array
    """The ends of the segments."""
    lengths: Array
    psi: Array
    """ψ at each segment's start."""
    series: Array

    def potentials(self, fractions: Array) -> Array:
        """[V₊ or V₋, segment, point], at these fractions of each segment."""
        series = self.series.transpose(1, 0, 2)[..., None]
        return polyval(np.outer(self.lengths, fractions), series, tensor=False)


def along(line: Line) -> Operators:
    grid, count = line.grid, len(line.nodes) - 1
    x = grid.x(line.start * grid.steps + np.arange(count + 1)) / grid.medium.length
    return Operators(x, line.model.widths(count), line.nodes[:-1, 0], line.potentials(0, count))


def operators(profile: Profile, well: int, wells: int) -> Operators:
    """Over so many wells from one, in a lattice without W."""
    lattice, nodes = profile.lattice, profile.states(well, wells)
    model = lattice.model._replace(table=lattice.grid.table(well))
    x = lattice.x(well, wells) / lattice.grid.medium.length
    return Operators(x, model.widths(len(x) - 1), nodes[:-1, 0], potentials(model, nodes))
