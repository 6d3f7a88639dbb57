"""Error estimates for an orbit solved in doubles, and the number of empty wells that an accuracy needs."""

import math
from dataclasses import dataclass

import numpy as np
from gmpy2 import mpfr

from solver.errors import NoSolutionError
from solver.flow.coefficients import cosine_sum
from solver.linear.floquet import MIRROR, Lattice
from solver.model.codes import Code, number
from solver.model.settings import MAX_PERIODS
from solver.numbers.decimals import Real, log10
from solver.numbers.multiprecision import power_of_ten
from solver.orbit.cell import cell_states
from solver.orbit.profile import Profile, first_sound
from solver.runtime.arrays import Array


class TooWideError(NoSolutionError):
    """The tails decay so slowly that the digits asked for need more empty wells than the limit."""

    reason = "too wide"


@dataclass(frozen=True)
class Cutoff:
    """What is lost by taking the tail as linear from a well where its amplitude is ε.

    To third order the true tail leaves the eigenvector by `bend`·ε³ along the stable one, and the two
    profiles differ by `size`·ε³. Its amplitude is changed by the fraction (ε/`saturation`)². Higher orders
    are left out, so this gives estimates, not bounds.
    """

    decay: float
    bend: float
    size: float
    saturation: float

    def wells_to_gain(self, digits: float) -> int:
        """How many more empty wells make the truncation error smaller by so many digits."""
        return math.ceil(digits * math.log(10) / (3 * self.decay))

    def wells_short(self, amplitude: Real, peak: float, digits: int) -> int:
        """How many more empty wells bring the truncation error below 10^−digits; negative if fewer do."""
        return self.wells_to_gain(math.log10(self.size / peak) + 3 * max(log10(amplitude), -1e6) + digits)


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
    saturation = math.sqrt(abs(wronskian / all_mixed))
    return Cutoff(lattice.decay, float(all_quartic / wronskian), float(size / abs(wronskian)), saturation)


def within_limit(wells: int, lattice: Lattice) -> int:
    """An automatic M or K: at least 1, and refused above the limit."""
    if wells > MAX_PERIODS:
        raise TooWideError(
            f"the tails shrink by a factor of only {abs(lattice.multiplier):.6g} a period and need about"
            f" {wells:,} empty wells, above the limit of {MAX_PERIODS:,}: ask for fewer digits, give M and K,"
            " or move ω from the gap's edge"
        )
    return max(wells, 1)


def typical_wells(lattice: Lattice, cutoff: Cutoff, digits: int) -> int:
    """Roughly the M that `digits` will need, before anything is solved."""
    amplitude = lattice.model.amplitude
    return cutoff.wells_short(amplitude * min(1, lattice.decay), amplitude, digits)


def refuse_too_wide(lattice: Lattice, cutoff: Cutoff, code: Code, digits: int) -> None:
    """Raise `TooWideError` if it is plain, before anything is solved, that the tails need too many wells."""
    if within_limit(typical_wells(lattice, cutoff, digits), lattice) > MAX_PERIODS // 10:
        within_limit(fewest_wells(lattice, cutoff, code, digits), lattice)


def fewest_wells(lattice: Lattice, cutoff: Cutoff, code: Code, digits: int) -> int:
    """A little less than the M of any wide soliton.

    Near a gap's edge a tail's envelope is a sech or a 1/sinh, which n wells from the code has fallen to
    `saturation`·|λ|⁻ⁿ. The peak is taken as half as much again as that of the cell's own states, and 2%
    allow for where the envelope is centred.
    """
    (symbols, states), top = cell_states(lattice), max(abs(number(symbol)) for symbol in code)
    peak = 1.5 * np.abs(states[[abs(number(symbol)) <= top for symbol in symbols]]).max()
    return math.floor(0.98 * cutoff.wells_short(cutoff.saturation, peak or lattice.model.amplitude, digits))


def wells_needed(profile: Profile, cutoff: Cutoff, digits: int, peak: float = 0) -> tuple[int, int]:
    """The least M and K that give `digits`, from a solved profile's tails. A `peak` saves finding its own."""
    M, K = (
        wells + cutoff.wells_short(amplitude, peak or profile.peak, digits)
        for wells, amplitude in zip((profile.M, profile.K), profile.amplitudes, strict=True)
    )
    return within_limit(M, profile.lattice), within_limit(K, profile.lattice)


def truncation_errors(profile: Profile, cutoff: Cutoff) -> tuple[mpfr, mpfr]:
    """Estimates of the profile's error, relative to its peak, from cutting the left tail and the right."""
    lattice, chain = profile.lattice, profile.chain
    xi, eta = lattice.direction
    responses = (
        chain.respond(lattice.end_row, start=lattice.direction * MIRROR),
        chain.respond(lattice.end_row, miss=2 * xi * eta),
    )
    sizes = (max(cutoff.size, abs(cutoff.bend) * np.abs(response[:, 0]).max()) for response in responses)
    left, right = (
        power_of_ten(math.log10(size / profile.peak) + 3 * max(log10(amplitude), -1e6))
        for size, amplitude in zip(sizes, profile.amplitudes, strict=True)
    )
    return left, right


def rounding_error(profile: Profile) -> float:
    """The error of ε (relative) and of ψ and ψ' (relative to their peaks) from solving in doubles.

    It is the chain's response to two kinds of noise: a rounding of U − ω, which is the same in every period
    and so adds up, and independent roundings of the nodes.
    """
    lattice, chain = profile.lattice, profile.chain
    model, nodes = lattice.model, chain.nodes
    middles = (nodes[1:, :1] + nodes[:-1, :1]) / 2
    systematic = middles * (np.array([model.spacing / 2, 1]) * model.spacing * lattice.omega_error)
    size = (np.abs(nodes[1:]) @ [1, 1 / model.rate])[:, None] * np.array([1, model.rate])
    noise = size * np.random.default_rng(0).standard_normal(size.shape) * 2.0**-53
    change = np.abs(chain.respond(lattice.end_row, systematic)) + np.abs(
        chain.respond(lattice.end_row, noise)
    )
    return 2 * relative_size(profile, change, lattice.error) + chain.step_error / model.amplitude


def relative_size(profile: Profile, change: Array, each_well: float = 0) -> float:
    """The larger of a change's size at the launch, relative, and inside, relative to the peaks.

    Where the launch underflows, ε is taken from a later well, and each one up to that adds `each_well`.
    """
    nodes, steps = profile.chain.nodes, profile.lattice.model.steps
    well = first_sound(nodes[::steps])
    launch = change[well * steps].sum() / np.abs(nodes[well * steps]).sum() + (1 + well) * each_well
    return float(max(launch, *(change[:, j].max() / np.abs(nodes[:, j]).max() for j in range(2))))
