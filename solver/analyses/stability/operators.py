"""L₊ and L₋ on a stretch of the solver's segments, in its units."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyval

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
    steps: int
    """The segments in a period of the lattice."""

    def potentials(self, fractions: Array) -> Array:
        """[V₊ or V₋, segment, point], at these fractions of each segment."""
        series = self.series.transpose(1, 0, 2)[..., None]
        return polyval(np.outer(self.lengths, fractions), series, tensor=False)


def operators(profile: Profile, well: int, periods: int) -> Operators:
    """Over so many periods from a well."""
    lattice, nodes = profile.lattice, profile.states(well, periods)
    model, x = lattice.model, lattice.x(well, periods) / lattice.grid.medium.length
    return Operators(x, model.widths(len(x) - 1), nodes[:-1, 0], potentials(model, nodes), model.steps)
