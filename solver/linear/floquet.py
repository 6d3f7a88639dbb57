"""The linear problem in a gap: the period map's multiplier and eigenvector, and the Bloch solutions."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.errors import BandError
from solver.flow.coefficients import Model, make_model
from solver.flow.flight import carry
from solver.flow.segments import sample
from solver.linear.bands import Gap, find_gap
from solver.model.equation import Equation
from solver.runtime.arrays import Array

MIRROR = np.array([1.0, -1.0])
"""Multiplies a state (ψ, ψ') under x → −x."""


@dataclass(frozen=True, eq=False)
class Lattice:
    """An equation with ω in a gap, and its linear data.

    `direction` is the unit unstable eigenvector (ξ, η), with ξ > 0, and `multiplier` its λ, |λ| > 1.
    `bloch` holds the growing Bloch solution φ, with (φ, φ')(0) = (ξ, η), at the nodes of one period.
    """

    equation: Equation
    model: Model
    gap: Gap
    multiplier: float
    direction: Array
    bloch: Array

    @property
    def L(self) -> int:
        return self.gap.index

    @property
    def decay(self) -> float:
        """ln|λ|."""
        return math.log(abs(self.multiplier))

    @property
    def nearness(self) -> float:
        """The distance from ω to the nearer edge of its gap, over the gap's width."""
        return (
            min(self.equation.omega - self.gap.lower, self.gap.upper - self.equation.omega) / self.gap.width
        )

    @property
    def omega_error(self) -> float:
        """The change in ω that stands for all the rounding in U − ω."""
        return 2.0**-52 * float(np.abs(self.model.v).sum())

    @property
    def error(self) -> float:
        """The relative error of λ, ξ and η. It grows towards the gap's edges."""
        return self.omega_error / (self.nearness * self.gap.width) + 1e-15

    @cached_property
    def end_row(self) -> Array:
        """The end condition ηψ + ξψ' = 0, as a row."""
        return self.direction[::-1].copy()

    @cached_property
    def tail(self) -> Array:
        """The decaying solution φ(−x), which starts at (ξ, −η), at the nodes of one period."""
        return self.bloch[::-1] * (MIRROR / self.multiplier)

    def growing(self, x: Array) -> Array:
        """φ and φ' at any x ≤ 0, as two rows."""
        periods = np.floor(x / math.pi)
        values = np.empty((2, len(x)))
        sample(self.model.linear(), self.bloch, 0, np.clip(x - periods * math.pi, 0, math.pi), values)
        return values * np.power(self.multiplier, periods)


def make_lattice(equation: Equation, steps: int | None = None) -> Lattice:
    """Solve the linear problem. Raises `BandError` if ω is in no gap."""
    gap, model = find_gap(equation), make_model(equation, steps)
    linear = model.linear()
    # U is even, so half a period gives the period map [[cs' + c's, 2ss'], [2cc', cs' + c's]], and its
    # discriminant as a product, free of cancellation.
    (c, dc), (s, ds) = carry(linear, 0.0, np.eye(2), np.array([math.pi / 2]), math.inf)[0].tolist()
    if c * dc * s * ds <= 0:
        raise BandError(
            f"ω = {equation.omega} cannot be told from a band's edge: take it inside {gap}", "omega"
        )
    half_trace = c * ds + dc * s
    root = math.copysign(2 * math.sqrt(c * dc * s * ds), half_trace)
    direction = np.array([1.0, root / (2 * s * ds)])
    direction /= math.hypot(*direction)
    stops = np.arange(model.steps + 1) * model.spacing
    bloch = carry(linear, 0.0, direction[None], stops, math.inf)[:, 0]
    bloch[-1] = (half_trace + root) * direction
    return Lattice(equation, model, gap, half_trace + root, direction, bloch)
