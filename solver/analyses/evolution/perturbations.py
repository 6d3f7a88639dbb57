"""The perturbations that a run starts with: seeded noise, and the unstable mode."""

import math

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackError, eigs

from solver.analyses.evolution.grid import Field, Grid
from solver.errors import NoSolutionError
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array

_REACH = 12
"""The neighbours on each side in the second difference."""


def noise(profile: Profile, grid: Grid, seed: int) -> Field:
    """Gaussian bumps with random complex heights, under the soliton's envelope.

    They are about as narrow as its lobes, and the same function of x on every grid, so that a run can be
    checked on a finer one.
    """
    per_period = 2 * profile.lattice.L + 4
    width = math.pi / per_period
    bumps = np.arange(grid.periods * per_period)
    centres = grid.x[0] + width * bumps
    psi, slope = profile.at(centres)
    envelope = np.hypot(psi, slope * width)
    # Each well draws from its own stream, which does not depend on where the box begins.
    wells = range(grid.first, grid.first + grid.periods)
    draws = [np.random.default_rng([seed, abs(k), k < 0]).normal(size=(per_period, 2)) for k in wells]
    heights = envelope * (np.concatenate(draws) @ np.array([1, 1j]))
    comb = np.fft.fft(heights)[np.rint(grid.k * grid.periods / 2).astype(int) % len(bumps)]
    return np.fft.ifft(comb * np.exp(-((grid.k * width) ** 2) / 4))


def unstable_mode(grid: Grid, psi: Array, near: complex, guide: Field) -> tuple[complex, Field]:
    """The box's fastest eigenvalue close to `near`, and its mode with the sign or phase that `guide` has.

    For Φ = ψ + a + ib, a_t = L₋b − σa and b_t = −L₊a − σb. Differences of order 24 stand in for the Fourier
    derivative, so that the shifted inverse is a banded solve however long the box.
    """
    cubic, quintic = grid.g * psi**2, grid.equation.quintic * psi**4
    kinetic, damping = _minus_second_difference(grid), sparse.diags_array(-grid.damping)
    minus = kinetic + sparse.diags_array(grid.potential + cubic + quintic)
    plus = kinetic + sparse.diags_array(grid.potential + 3 * cubic + 5 * quintic)
    matrix = sparse.block_array([[damping, minus], [-plus, damping]], format="csc").astype(complex)
    start = np.concatenate([guide.real, guide.imag]).astype(complex)
    try:
        values, vectors = eigs(matrix, k=2, sigma=near * (1 + 1e-6), v0=start, tol=1e-9, maxiter=50)
    except ArpackError as error:
        raise NoSolutionError("the unstable mode was not found on this grid: start from noise") from error
    fastest = int(values.real.argmax())
    vector = vectors[:, fastest]
    a, b = (vector * np.vdot(vector, start)).real.reshape(2, -1)
    return complex(values[fastest]), a + 1j * b


def _minus_second_difference(grid: Grid) -> "sparse.csr_array[np.float64]":
    n, index = _REACH, np.arange(grid.size)
    side = [2 * (-1) ** j * math.comb(2 * n, n + j) / (j * j * math.comb(2 * n, n)) for j in range(1, n + 1)]
    weights = np.array([*side[::-1], -2 * sum(side), *side]) / grid.spacing**2
    columns = (index[:, None] + np.arange(-n, n + 1)) % grid.size
    return sparse.csr_array((np.tile(weights, grid.size), (np.repeat(index, len(weights)), columns.ravel())))


def perturbed(psi: Array, direction: Field, size: float) -> Field:
    """The soliton moved by `size` times its norm, with no part of that spent on a mere turn of its phase."""
    direction = direction - 1j * psi * (psi @ direction.imag) / (psi @ psi)
    return psi + direction * (size * np.linalg.norm(psi) / np.linalg.norm(direction))
