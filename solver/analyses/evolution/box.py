"""The periodic box of a run, whatever its points and its method.

Only x is in the user's units. In the solver's, Ψ = exp(−iωt)Φ and
iΦ_t = −Φ_xx + (U + W − ω − iσ + F(|Φ|²))Φ.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from solver.flow.nonlinearity import Nonlinearity, make_nonlinearity
from solver.model.equation import Equation
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array

Field = NDArray[np.complex128]


class Stepper(Protocol):
    @property
    def absorbed(self) -> Array:
        """The norm and the energy that σ has taken so far."""

    def advance(self, field: Field, steps: int) -> Field: ...


@dataclass(frozen=True)
class Box(ABC):
    """`periods` of `points` each, of which `layer` at each edge absorb.

    Period 1 begins at the left border of the code's first cell, and the box with period `first`.
    """

    equation: Equation
    first: int
    periods: int
    points: int
    layer: int = 0
    strength: float = 0.0

    @property
    @abstractmethod
    def positions(self) -> Array:
        """Those of the points, in periods from the left edge."""

    @property
    @abstractmethod
    def weights(self) -> Array:
        """Those of all the points in an integral."""

    @property
    @abstractmethod
    def coefficients(self) -> Array:
        """U + W and g at the points, as two rows in the user's units."""

    @abstractmethod
    def kinetic(self, field: Field) -> Field:
        """−Φ_xx."""

    @abstractmethod
    def kinetic_matrix(self) -> "sparse.csr_array[np.float64]":
        """The same, or nearly, as a banded matrix."""

    @abstractmethod
    def evenly(self, field: Field) -> Field:
        """Its values at `even_x`."""

    @abstractmethod
    def finer(self, field: Field) -> tuple["Box", Field]:
        """The same box and field, with twice the points."""

    @abstractmethod
    def missed(self, profile: Profile) -> float:
        """The share of a soliton's L² norm that the points cannot represent."""

    @abstractmethod
    def ripple(self, field: Field) -> float:
        """The share of its L² norm in the shortest waves."""

    @abstractmethod
    def usual_step(self, density: Array) -> float:
        """The longest step that is taken unasked."""

    @abstractmethod
    def stepper(self, dt: float) -> Stepper: ...

    def resonant_step(self, density: Array) -> float:
        """Longer steps make false instabilities."""
        return math.inf

    @property
    @abstractmethod
    def step_cost(self) -> float:
        """In units of one point of a split step."""

    @property
    def size(self) -> int:
        return self.periods * self.points

    def place(self, periods: Array) -> Array:
        """The x so many periods from the box's left edge."""
        return self.equation.borders(1)[0] + (self.first - 1 + periods) * self.equation.medium.d

    def values(self, positions: Array, inside: Array) -> Array:
        """U + W and g. At a jump, they are those of the side that is `inside`."""
        medium = self.equation.medium
        x, near = self.place(positions), self.place(inside)
        # A period that is given to few digits would add up its error.
        back = (np.floor(inside) + round(float(self.place(np.zeros(1))[0]) / medium.d)) * medium.d
        U, g = (f.series(x - back, near - back, 1, 1.0)[0] for f in (medium.U, medium.g))
        return np.array([U + medium.W.series(x, near, 1, 1.0)[0] if medium.W else U, g])

    @cached_property
    def x(self) -> Array:
        return self.place(self.positions)

    @cached_property
    def even_x(self) -> Array:
        """As many points, evenly spaced, at which results are given."""
        return self.place(np.arange(self.size) / self.points)

    @cached_property
    def terms(self) -> Nonlinearity:
        return make_nonlinearity(self.equation)

    @cached_property
    def omega(self) -> float:
        return self.equation.omega / self.equation.medium.energy

    @cached_property
    def potential(self) -> Array:
        """U + W − ω: in the frame that turns with the soliton, it stands still."""
        return np.divide(self.coefficients[0], self.equation.medium.energy) - self.omega

    @cached_property
    def g(self) -> Array:
        return np.divide(self.coefficients[1], self.equation.medium.energy)

    @cached_property
    def damping(self) -> Array:
        """σ. It sets in as the fourth power of the depth, so that little is reflected."""
        if not self.layer:
            return np.zeros(self.size)
        depth: Array = 1 - np.minimum(self.positions, self.periods - self.positions) / self.layer
        return self.strength * np.maximum(depth, 0) ** 4

    def potentials(self, density: Array) -> tuple[Array, Array]:
        """Those of L₊ and L₋."""
        minus = self.potential + self.terms.factor(self.g, density)
        return minus + 2 * self.terms.stiffening(self.g, density), minus

    def half_turn(self, wavenumber: float, density: Array) -> float:
        """The least time in which a wave that is so short may turn by π."""
        return math.pi / (wavenumber**2 + float(np.abs(self.potentials(density)[0]).max()))

    def norm(self, field: Array | Field) -> float:
        """In L²."""
        return math.sqrt(np.vdot(field, self.weights * field).real)

    def centre(self, field: Field) -> float:
        """The centre of mass, as an x."""
        return float(np.average(self.x, weights=self.weights * np.abs(field) ** 2))

    def at_edges(self, field: Field) -> float:
        """The share of the norm in the first and the last period."""
        outer = np.abs(self.positions - self.periods / 2) > self.periods / 2 - 1
        return (self.norm(field * outer) / self.norm(field)) ** 2

    def integrals(self, field: Field) -> Array:
        """N and E."""
        density = np.abs(field) ** 2
        local = (self.potential + self.omega) * density + self.terms.energy(self.g, density)
        return np.array([density, local + (field.conj() * self.kinetic(field)).real]) @ self.weights

    def losses(self, field: Field) -> Array:
        """−dN/dt = 2∫σ|Φ|², and −dE/dt = 2 Re ∫σΦ*HΦ with H the right side of the equation for Ψ."""
        density, damping = field.real**2 + field.imag**2, self.weights * self.damping
        local = self.potential + self.omega + self.terms.factor(self.g, density)
        taken = damping * density
        return 2 * np.array([taken.sum(), np.vdot(damping * field, self.kinetic(field)).real + taken @ local])

    def deviation(self, field: Field, psi: Array | Field) -> float:
        """The least ‖Ψ − exp(iθ)ψ‖/‖ψ‖. Taken from the norms alone, it would stop at 10⁻⁸."""
        phase = np.exp(1j * np.angle(np.sum(self.weights * psi.conj() * field)))
        return self.norm(field - phase * psi) / self.norm(psi)
