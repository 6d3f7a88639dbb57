"""The perturbations that a run starts with: seeded noise, and the unstable mode."""

import math

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackError, eigs

from solver.analyses.evolution.box import Box, Field
from solver.errors import NoSolutionError
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array

_REACH = 7
"""Beyond so many widths a bump is below rounding."""


def fineness(profile: Profile) -> int:
    """About the wavenumber of the soliton's lobes. Among repulsive like cells, that is the gap's number."""
    if profile.lattice.has_tree:
        return profile.lattice.L
    return math.ceil(np.abs(profile.chain.nodes[:, 1]).max() / profile.peak)


def noise(profile: Profile, box: Box, seed: int) -> Field:
    """Gaussian bumps with random complex heights, under the soliton's envelope.

    They are about as narrow as its lobes, and the same function of x on every grid, so that a run can be
    checked on a finer one.
    """
    per_period = 2 * fineness(profile) + 4
    count = box.periods * per_period
    psi, slope = profile.at(box.place(np.arange(count) / per_period))
    envelope = np.hypot(psi, slope * math.pi / per_period)
    # Each period draws from its own stream, which does not depend on where the box begins.
    wells = range(box.first, box.first + box.periods)
    draws = [np.random.default_rng([seed, abs(k), k < 0]).normal(size=(per_period, 2)) for k in wells]
    heights = envelope * (np.concatenate(draws) @ np.array([1, 1j]))
    places = box.positions[:, None] * per_period
    bumps = np.rint(places).astype(int) + np.arange(-_REACH, _REACH + 1)
    field: Field = (heights[bumps % count] * np.exp(-((places - bumps) ** 2))).sum(axis=1)
    return field


def unstable_mode(box: Box, psi: Array, near: complex, guide: Field) -> tuple[complex, Field]:
    """The box's fastest eigenvalue close to `near`, and its mode with the sign or phase that `guide` has.

    For Φ = ψ + a + ib, a_t = L₋b − σa and b_t = −L₊a − σb. The eigenvalues are in the user's units.
    """
    kinetic, damping = box.kinetic_matrix(), sparse.diags_array(-box.damping)
    plus, minus = (kinetic + sparse.diags_array(potential) for potential in box.potentials(psi**2))
    energy = box.equation.medium.energy
    matrix = sparse.block_array([[damping, minus], [-plus, damping]], format="csc").astype(complex)
    start = np.concatenate([guide.real, guide.imag]).astype(complex)
    try:
        values, vectors = eigs(matrix, k=2, sigma=near / energy * (1 + 1e-6), v0=start, tol=1e-9, maxiter=50)
    except ArpackError as error:
        raise NoSolutionError("the unstable mode was not found on this grid: start from noise") from error
    fastest = int(values.real.argmax())
    vector = vectors[:, fastest]
    a, b = (vector * np.vdot(vector, start)).real.reshape(2, -1)
    return complex(values[fastest]) * energy, a + 1j * b


def perturbed(box: Box, psi: Array, direction: Field, size: float) -> Field:
    """The soliton moved by `size` times its norm, with no part of that spent on a mere turn of its phase."""
    direction = direction - 1j * psi * (box.weights @ (psi * direction.imag)) / box.norm(psi) ** 2
    return psi + direction * (size * box.norm(psi) / box.norm(direction))
