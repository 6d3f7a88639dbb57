"""Error estimates for an orbit solved in doubles, and the number of empty wells that an accuracy needs."""

import math
from dataclasses import dataclass

import numpy as np
from gmpy2 import mpfr

from solver.decimals import log10
from solver.floquet import MIRROR, Lattice
from solver.flow.lanes import Array
from solver.flow.model import cosine_sum
from solver.orbit.newton import Chain
from solver.records import Real
from solver.wide import WIDE, power_of_ten, wide


@dataclass(frozen=True)
class Cutoff:
    """What is lost by taking the tail as linear from a well where its amplitude is ε.

    To third order the true tail leaves the eigenvector by `bend`·ε³ along the stable one, and the two
    profiles differ by at most `size`·ε³.
    """

    decay: float
    bend: float
    size: float

    def wells_short(self, amplitude: Real, peak: float, digits: int) -> int:
        """How many more empty wells bring the truncation error below 10^−digits; negative if fewer do."""
        excess = math.log10(self.size / peak) + 3 * max(log10(amplitude), -1e6) + digits
        return math.ceil(excess * math.log(10) / (3 * self.decay))


def make_cutoff(lattice: Lattice) -> Cutoff:
    """Solve χ'' = (U − ω)χ + gφ³ on x ≤ 0 by variation of constants, with the trapezoidal rule."""
    model, shrink = lattice.model, 1 / abs(lattice.multiplier)
    g = cosine_sum(model.g, np.arange(model.steps + 1) * model.spacing) * model.spacing
    growing, decaying = lattice.bloch[:, 0] / lattice.multiplier, lattice.bloch[::-1, 0]
    mixed, quartic = (
        np.concatenate(([0], np.cumsum(f[1:] + f[:-1]) / 2))
        for f in (g * growing**3 * decaying, g * growing**4)
    )
    wronskian = -2 * lattice.direction[0] * lattice.direction[1]
    # Over earlier periods the two integrals are geometric series.
    all_mixed, all_quartic = mixed[-1] / (1 - shrink**2), quartic[-1] / (1 - shrink**4)
    size = all_quartic * np.abs(lattice.tail[:, 0]).max()
    for periods in {0, 1, round(0.3 / lattice.decay), round(0.55 / lattice.decay)}:
        r = shrink**periods
        along = growing * (all_mixed * (1 - r * r) + r * r * (mixed[-1] - mixed))
        across = decaying * r * r * (all_quartic * shrink**4 + quartic)
        size = max(size, r * np.abs(along + across).max())
    return Cutoff(lattice.decay, float(all_quartic / wronskian), float(size / abs(wronskian)))


def truncation_errors(
    lattice: Lattice, cutoff: Cutoff, chain: Chain, launch: Real, end: Real, peak: float
) -> tuple[mpfr, mpfr]:
    """The profile's error, relative to its peak, from cutting the left tail and from cutting the right."""
    xi, eta = lattice.direction
    responses = (
        chain.respond(lattice.end_row, start=lattice.direction * MIRROR),
        chain.respond(lattice.end_row, miss=2 * xi * eta),
    )
    sizes = (
        max(cutoff.size, abs(cutoff.bend) * np.abs(response[:, 0]).max()) / peak for response in responses
    )
    left, right = (
        power_of_ten(math.log10(size) + 3 * max(log10(amplitude), -1e6))
        for size, amplitude in zip(sizes, (launch, end), strict=True)
    )
    return left, right


def _first_sound(wells: Array) -> int:
    """The index of the first well whose state is far from underflow."""
    return int(np.argmax(np.abs(wells).sum(axis=1) > 1e-200))


def tail_amplitudes(lattice: Lattice, chain: Chain) -> tuple[mpfr, mpfr]:
    """ε, and its counterpart at the end: the last node is that multiple of (ξ, −η)."""
    wells = chain.nodes[:: lattice.model.steps]

    def amplitude(states: Array) -> mpfr:
        k = _first_sound(states)
        return WIDE.div(wide(float(states[k] @ lattice.direction)), WIDE.pow(wide(lattice.multiplier), k))

    return amplitude(wells), amplitude(wells[::-1] * MIRROR)


def rounding_error(lattice: Lattice, chain: Chain) -> float:
    """The error of ε (relative) and of ψ and ψ' (relative to their peaks) from solving in doubles.

    It is the chain's response to two kinds of noise: a rounding of U − ω, which is the same in every period
    and so adds up, and independent roundings of the nodes.
    """
    model, nodes = lattice.model, chain.nodes
    middles = (nodes[1:, :1] + nodes[:-1, :1]) / 2
    systematic = middles * (np.array([model.spacing / 2, 1]) * model.spacing * lattice.omega_error)
    size = (np.abs(nodes[1:]) @ [1, 1 / model.rate])[:, None] * np.array([1, model.rate])
    noise = size * np.random.default_rng(0).standard_normal(size.shape) * 2.0**-53
    change = sum(np.abs(chain.respond(lattice.end_row, forcing)) for forcing in (systematic, noise))
    assert isinstance(change, np.ndarray)
    k = _first_sound(nodes[:: model.steps])
    launch = change[k * model.steps].sum() / np.abs(nodes[k * model.steps]).sum() + (1 + k) * lattice.error
    profile = max(change[:, j].max() / np.abs(nodes[:, j]).max() for j in range(2))
    return float(2 * max(launch, profile) + chain.step_error / model.amplitude)
