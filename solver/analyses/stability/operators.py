"""L₊ and L₋ on a stretch of the solver's segments."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyval

from solver.analyses.stability.transfer import coefficients
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array


@dataclass(frozen=True, eq=False)
class Operators:
    """L± = −d²/dx² + V±. `series` is [V₊ or V₋, degree, segment], about each segment's start."""

    x: Array
    """The ends of the segments."""
    psi: Array
    """ψ at each segment's start."""
    series: Array
    steps: int
    """The segments in a period of the lattice."""

    @property
    def lengths(self) -> Array:
        return np.diff(self.x)

    def potentials(self, fractions: Array) -> Array:
        """[V₊ or V₋, segment, point], at these fractions of each segment."""
        series = self.series.transpose(1, 0, 2)[..., None]
        return polyval(np.outer(self.lengths, fractions), series, tensor=False)


def operators(profile: Profile, start: float, periods: int) -> Operators:
    """Over so many periods from the well at `start`."""
    model = profile.lattice.model
    x = start + np.arange(periods * model.steps + 1) * model.spacing
    nodes = profile.at(x[:-1]).T
    return Operators(x, nodes[:, 0], coefficients(model, nodes), model.steps)
