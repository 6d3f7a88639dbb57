"""Split-step Fourier of fourth order, and the integrals that it should keep."""

import numpy as np

from solver.analyses.evolution.grid import Field, Grid
from solver.runtime.arrays import Array

# Blanes and Moan's symmetric six-stage Runge–Kutta–Nyström splitting. At equal cost its error is far below
# that of the triple jump, and its backward stages are short.
_B = (0.0829844064174052, 0.396309801498368, -0.0390563049223486)
_A = (0.245298957184271, 0.604872665711080)
_KICKS = (*_B, 1 - 2 * sum(_B), *_B[::-1])
_FLIGHTS = (*_A, 0.5 - sum(_A), 0.5 - sum(_A), *_A[::-1])


class Stepper:
    """Steps of iΦ_t = −Φ_xx + (U − ω − iσ + g|Φ|² + q|Φ|⁴)Φ, where Ψ = exp(−iωt)Φ.

    `absorbed` holds the norm and the energy that σ has taken so far.
    """

    def __init__(self, grid: Grid, dt: float) -> None:
        self.grid, self.dt = grid, dt
        self.absorbed = np.zeros(2)
        self._flights = [np.exp(-1j * a * dt * grid.k**2) for a in _FLIGHTS]
        self._kicks = [self._kick_factors(b * dt) for b in _KICKS]
        self._turn = np.empty(grid.size, dtype=complex)

    def advance(self, field: Field, steps: int) -> Field:
        field = field.copy()
        losing = self._loss(field) if self.grid.layer else None
        for _ in range(steps):
            self._kick(field, 0)
            for stage, flight in enumerate(self._flights, start=1):
                np.fft.fft(field, out=field)
                field *= flight
                np.fft.ifft(field, out=field)
                self._kick(field, stage)
            if losing is not None:
                before, losing = losing, self._loss(field)
                self.absorbed += self.dt / 2 * (before + losing)
        return field

    def _kick_factors(self, span: float) -> tuple[Field, Array, Array | None]:
        """The exact flow of the local terms. While |Φ|² decays, the nonlinear ones act through its mean."""
        grid = self.grid

        def mean(power: int) -> Array:
            decay = power * span * grid.damping
            return np.divide(-np.expm1(-decay), decay, out=np.ones(grid.size), where=decay != 0)

        quintic = -span * grid.equation.quintic * mean(4) if grid.equation.quintic else None
        return np.exp(-span * (1j * grid.potential + grid.damping)), -span * grid.g * mean(2), quintic

    def _kick(self, field: Field, stage: int) -> None:
        linear, cubic, quintic = self._kicks[stage]
        density = field.real**2 + field.imag**2
        angle = density * (cubic if quintic is None else cubic + quintic * density)
        np.cos(angle, out=self._turn.real)
        np.sin(angle, out=self._turn.imag)
        field *= self._turn
        field *= linear

    def _loss(self, field: Field) -> Array:
        """−dN/dt = 2∫σ|Φ|², and −dE/dt = 2 Re ∫σΦ*HΦ with H the right side of the equation for Ψ."""
        grid, equation = self.grid, self.grid.equation
        density = field.real**2 + field.imag**2
        local = grid.potential + equation.omega + (grid.g + equation.quintic * density) * density
        kinetic = np.vdot(grid.damping * field, np.fft.ifft(grid.k**2 * np.fft.fft(field))).real
        taken = grid.damping * density
        return 2 * grid.spacing * np.array([taken.sum(), kinetic + taken @ local])


def integrals(grid: Grid, field: Field) -> Array:
    """N = ∫|Ψ|² and E = ∫|Ψ_x|² + U|Ψ|² + g|Ψ|⁴/2 + q|Ψ|⁶/3."""
    equation, density = grid.equation, np.abs(field) ** 2
    local = grid.potential + equation.omega + (grid.g / 2 + equation.quintic / 3 * density) * density
    kinetic = grid.k**2 @ np.abs(np.fft.fft(field)) ** 2 / grid.size
    return grid.spacing * np.array([density.sum(), kinetic + local @ density])


def deviation(field: Field, psi: Array) -> float:
    """The least ‖Ψ − exp(iθ)ψ‖/‖ψ‖. The difference is formed first: from the norms it would stop at 10⁻⁸."""
    phase = np.exp(1j * np.angle(np.sum(psi * field)))
    return float(np.linalg.norm(field - phase * psi) / np.linalg.norm(psi))
