"""Even points and split-step Fourier of fourth order, for a smooth lattice."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.special import exprel

from solver.analyses.evolution.box import Box, Field
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array

# Blanes and Moan's symmetric six-stage Runge–Kutta–Nyström splitting. At equal cost its error is far below
# that of the triple jump, and its backward stages are short.
_B = (0.0829844064174052, 0.396309801498368, -0.0390563049223486)
_A = (0.245298957184271, 0.604872665711080)
_KICKS = (*_B, 1 - 2 * sum(_B), *_B[::-1])
_DRIFTS = (*_A, 0.5 - sum(_A), 0.5 - sum(_A), *_A[::-1])
_REACH = 12
"""The neighbours on each side in the second difference."""
_STEP_OVERHEAD = 400


class FourierBox(Box):
    @cached_property
    def positions(self) -> Array:
        return np.arange(self.size) / self.points

    @cached_property
    def weights(self) -> Array:
        return np.full(self.size, math.pi / self.points)

    @cached_property
    def coefficients(self) -> Array:
        return self.values(self.positions, self.positions)

    @cached_property
    def k(self) -> Array:
        """The wavenumbers, in the order of the FFT. The highest is `points`."""
        return np.fft.fftfreq(self.size, 0.5 / self.points).astype(float)

    @property
    def step_cost(self) -> float:
        return self.size + _STEP_OVERHEAD

    def kinetic(self, field: Field) -> Field:
        return np.fft.ifft(self.k**2 * np.fft.fft(field))

    def kinetic_matrix(self) -> "sparse.csr_array[np.float64]":
        """Differences of order 24."""
        n, index = _REACH, np.arange(self.size)
        side = [
            2 * (-1) ** j * math.comb(2 * n, n + j) / (j * j * math.comb(2 * n, n)) for j in range(1, n + 1)
        ]
        row = np.array([*side[::-1], -2 * sum(side), *side]) * (self.points / math.pi) ** 2
        columns = (index[:, None] + np.arange(-n, n + 1)) % self.size
        return sparse.csr_array((np.tile(row, self.size), (np.repeat(index, len(row)), columns.ravel())))

    def evenly(self, field: Field) -> Field:
        return field

    def finer(self, field: Field) -> tuple[Box, Field]:
        spectrum = np.insert(np.fft.fft(field), (self.size + 1) // 2, np.zeros(self.size))
        return replace(self, points=2 * self.points), 2 * np.fft.ifft(spectrum)

    def missed(self, profile: Profile) -> float:
        finer = replace(self, points=2 * self.points)
        return finer._share_above(profile.at(finer.x)[0], self.points)

    def ripple(self, field: Field) -> float:
        return self._share_above(field, 0.9 * self.points)

    def _share_above(self, values: Array | Field, k: float) -> float:
        spectrum = np.fft.fft(values)
        return float(np.linalg.norm(spectrum[np.abs(self.k) > k]) / np.linalg.norm(spectrum))

    def resonant_step(self, density: Array) -> float:
        """With a longer one, waves that turn in opposite senses look alike, and grow together."""
        return self.half_turn(self.points, density)

    def usual_step(self, density: Array) -> float:
        return 0.9 * self.resonant_step(density)

    def stepper(self, dt: float) -> "SplitStepper":
        return SplitStepper(self, dt)


class SplitStepper:
    """Kicks by the local terms, between drifts by the kinetic one."""

    def __init__(self, box: FourierBox, dt: float) -> None:
        self.box, self.dt = box, dt
        self.absorbed = np.zeros(2)
        self._drifts = [np.exp(-1j * a * dt * box.k**2) / box.size for a in _DRIFTS]
        self._linear = [np.exp(-b * dt * (1j * box.potential + box.damping)) for b in _KICKS]
        self._means = [self._mean(b * dt) for b in _KICKS]
        self._turn = np.empty(box.size, dtype=complex)

    def advance(self, field: Field, steps: int) -> Field:
        field = field.copy()
        losing = self.box.losses(field) if self.box.layer else None
        for _ in range(steps):
            self._kick(field, 0)
            for stage, drift in enumerate(self._drifts, start=1):
                np.fft.fft(field, out=field)
                field *= drift
                np.fft.ifft(field, norm="forward", out=field)
                self._kick(field, stage)
            if losing is not None:
                before, losing = losing, self.box.losses(field)
                self.absorbed += self.dt / 2 * (before + losing)
        return field

    def _mean(self, span: float) -> tuple[Array, Array]:
        """A g and a factor on |Φ|² with which F takes its mean while σ acts, up to the power |Φ|⁴."""
        scale = np.sqrt(exprel(-4 * span * self.box.damping))
        return self.box.g * exprel(-2 * span * self.box.damping) / scale, scale

    def _kick(self, field: Field, stage: int) -> None:
        density, (g, scale) = field.real**2 + field.imag**2, self._means[stage]
        angle = self.box.terms.factor(g, density * scale if self.box.layer else density)
        angle *= -_KICKS[stage] * self.dt
        np.cos(angle, out=self._turn.real)
        np.sin(angle, out=self._turn.imag)
        field *= self._turn
        field *= self._linear[stage]
