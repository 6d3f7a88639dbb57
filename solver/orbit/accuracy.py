"""Error estimates for an orbit solved in doubles, and the number of empty wells that an accuracy needs."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from gmpy2 import mpfr

from solver.errors import EndError, NoSolutionError
from solver.flow.coefficients import Model
from solver.linear.ends import End
from solver.linear.floquet import MAX_WELLS, Lattice
from solver.model.codes import Code, number
from solver.model.settings import MAX_PERIODS
from solver.numbers.decimals import Real, log10
from solver.numbers.multiprecision import UNBOUNDED, power_of_ten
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


@lru_cache(maxsize=16)
def make_cutoff(lattice: Lattice) -> Cutoff:
    """That of the worse end, in each respect."""
    ends = (lattice.left,) if lattice.even else (lattice.left, lattice.right)
    decays, bends, sizes, saturations = zip(*(_cut_at(end, lattice) for end in ends), strict=True)
    return Cutoff(min(decays), max(bends), max(sizes), min(saturations))


def _cut_at(end: End, lattice: Lattice) -> tuple[float, float, float, float]:
    """Solve χ'' = (U − ω)χ + gφ³ beyond the end by variation of constants, with the trapezoidal rule."""
    model, shrink, inwards = end.model, 1 / abs(end.multiplier), slice(None, None, -end.outwards)
    count = len(end.tail) - 1
    # Where orbits collapse g > 0, and the tails are small beside the bound, so that it alone counts.
    peak = 0.0 if lattice.equation.collapses else lattice.model.amplitude
    g = (lattice.model.terms.cubic_bound(model.strength(count), peak**2) * model.widths(count))[inwards]
    growing, decaying = end.tail[inwards, 0], end.other[inwards, 0]
    mixed, quartic = (
        np.concatenate(([0], np.cumsum(g * (f[1:] + f[:-1])) / 2))
        for f in (growing**3 * decaying, growing**4)
    )
    (xi, eta), (psi, dpsi) = end.direction, end.other_direction
    wronskian = abs(xi * dpsi - eta * psi)
    # Over further periods the two integrals are geometric series.
    all_mixed, all_quartic = mixed[-1] / (1 - shrink**2), quartic[-1] / (1 - shrink**4)
    size = all_quartic * np.abs(decaying).max() * shrink
    for periods in {0, 1, round(0.3 / end.decay / end.wells), round(0.55 / end.decay / end.wells)}:
        r = shrink**periods
        along = growing * (all_mixed * (1 - r * r) + r * r * (mixed[-1] - mixed))
        across = decaying * r * r * (all_quartic * shrink**4 + quartic)
        size = max(size, r * np.abs(along + across).max())
    saturation = math.sqrt(wronskian / abs(all_mixed))
    return end.decay, float(all_quartic / wronskian), float(size / wronskian), saturation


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
    if profile.lattice.equation.medium.W:
        ends = zip(
            (profile.lattice.left, profile.lattice.right),
            profile.amplitudes,
            (profile.M, profile.K + 1),
            strict=True,
        )
        left, right = (_wells_to_fit(*end, peak or profile.peak, digits) for end in ends)
        M, K = max(M, profile.M + left), max(K, profile.K + right)
    return within_limit(M, profile.lattice), within_limit(K, profile.lattice)


def _wells_to_fit(end: End, amplitude: Real, wells: int, peak: float, digits: int) -> int:
    """How many more make the end's misfit count for less than 10^−digits, if the tail goes on as it has."""
    fallen = math.log10(peak) - log10(amplitude)
    if not end.misfit or (short := math.log10(4 * end.misfit) + digits - fallen) <= 0:
        return 0
    if wells > MAX_WELLS // 2 - 100 or (wells > 200 and fallen < 1):
        raise EndError(
            f"the tail on the {'left' if end.outwards < 0 else 'right'} does not decay: after {wells:,}"
            f" cells it is still {10**-fallen:.1g} of the peak. ω is in or near the spectrum of U + W there:"
            " move it"
        )
    return min(math.ceil(short * wells / max(fallen, 0.1)), wells + 4, 100)


def truncation_errors(profile: Profile, cutoff: Cutoff) -> tuple[mpfr, mpfr]:
    """Estimates of the profile's error, relative to its peak, from cutting the left tail and the right."""
    lattice, chain = profile.lattice, profile.chain
    responses = (
        chain.respond(lattice.end_row, start=lattice.left.other_direction),
        chain.respond(lattice.end_row, miss=float(lattice.end_row @ lattice.right.other_direction)),
    )
    gains = [float(np.abs(response[:, 0]).max()) for response in responses]
    sizes = (max(cutoff.size, cutoff.bend * gain) for gain in gains)
    left, right = (
        power_of_ten(math.log10(size / profile.peak) + 3 * max(log10(amplitude), -1e6))
        for size, amplitude in zip(sizes, profile.amplitudes, strict=True)
    )
    if not lattice.equation.medium.W:
        return left, right
    left, right = (
        UNBOUNDED.add(
            error, UNBOUNDED.mul(UNBOUNDED.abs(amplitude), 2 * end.misfit * max(gain, 1) / profile.peak)
        )
        for error, amplitude, end, gain in zip(
            (left, right), profile.amplitudes, (lattice.left, lattice.right), gains, strict=True
        )
    )
    return left, right


def rounding_error(profile: Profile) -> float:
    """The error of ε (relative) and of ψ and ψ' (relative to their peaks) from solving in doubles.

    It is the chain's response to two kinds of noise: a rounding of U − ω, which is the same in every period
    and so adds up, and independent roundings of the nodes.
    """
    lattice, chain = profile.lattice, profile.chain
    model, nodes = lattice.model, chain.nodes
    systematic = omega_forcing(model, nodes) * lattice.omega_errors(len(nodes) - 1)[:, None]
    size = (np.abs(nodes[1:]) @ [1, 1 / model.rate])[:, None] * np.array([1, model.rate])
    noise = size * np.random.default_rng(0).standard_normal(size.shape) * 2.0**-53
    change = np.abs(chain.respond(lattice.end_row, systematic)) + np.abs(
        chain.respond(lattice.end_row, noise)
    )
    return 2 * relative_size(profile, change, lattice.error) + chain.step_error / model.amplitude


def table_error(profile: Profile) -> float:
    """The error of ψ and ψ' from that of U itself, be that alike everywhere or have a harmonic's sign."""
    lattice, chain = profile.lattice, profile.chain
    if not lattice.lattice_error:
        return 0.0
    forcing = omega_forcing(lattice.model, chain.nodes) * lattice.lattice_error
    angle = 2 * math.pi * (np.arange(len(forcing)) + 0.5) / lattice.model.steps
    signs = (np.sign(wave(k * angle + 1e-9))[:, None] for k in range(4) for wave in (np.cos, np.sin))
    change = np.max([np.abs(chain.respond(lattice.end_row, forcing * sign)) for sign in signs], axis=0)
    return 2 * float((change.max(axis=0) / np.abs(chain.nodes).max(axis=0)).max())


def omega_forcing(model: Model, nodes: Array) -> Array:
    """Roughly, how each segment's defect changes with U − ω."""
    h = model.widths(len(nodes) - 1)
    kicks = (nodes[1:, 0] + nodes[:-1, 0]) / 2 * h
    return np.column_stack((kicks * h / 2, kicks))


def relative_size(profile: Profile, change: Array, each_well: float = 0) -> float:
    """The larger of a change's size at the launch, relative, and inside, relative to the peaks.

    Where the launch underflows, ε is taken from a later well, and each one up to that adds `each_well`.
    """
    nodes, steps = profile.chain.nodes, profile.lattice.model.steps
    well = first_sound(nodes[::steps])
    launch = change[well * steps].sum() / np.abs(nodes[well * steps]).sum() + (1 + well) * each_well
    return float(max(launch, *(change[:, j].max() / np.abs(nodes[:, j]).max() for j in range(2))))
