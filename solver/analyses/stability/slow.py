"""The rate of a real eigenvalue that the count has shown, but that lies below the threshold."""

import math
from collections.abc import Generator, Sequence

import numpy as np

from solver.analyses.stability.counting import QUADRATURE, carried, norm_slopes, state_sizes
from solver.analyses.stability.evans import Evans
from solver.analyses.stability.search import ROUNDING, rechecked, reported
from solver.analyses.stability.zeros import Unresolved, enclose, find_zeros
from solver.linear.floquet import MIRROR
from solver.model.records import Progress
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array

Rate = tuple[float, float]
"""A growth rate and its error."""

_WEAK = 100
"""On the sides of a weak link, the decaying and the growing part of ψ each outweigh the other so often."""
_SMALL, _UNDERFLOW = 0.03, 1e-140
"""Shares of the peak: where ψ is nearly linear, and where its square is about to underflow."""


def slow_rate(
    profile: Profile, evans: Evans, singular: Sequence[float], threshold: float, count: int
) -> Generator[Progress, None, Rate | None]:
    """The fastest of `count` real eigenvalues below the threshold, by the more accurate of two ways."""
    rates = (yield from _from_evans(profile, evans, singular, threshold)), weak_link_rate(profile, count)
    sound = [rate for rate in rates if rate and 2 * rate[1] < rate[0] < threshold + rate[1]]
    return (
        min(sound, key=lambda rate: rate[1], default=None) if len(sound) < 2 or _agree(*sound) else sound[0]
    )


def _agree(one: Rate, other: Rate) -> bool:
    return abs(one[0] - other[0]) < one[1] + other[1]


def _from_evans(
    profile: Profile, evans: Evans, singular: Sequence[float], threshold: float
) -> Generator[Progress, None, Rate | None]:
    """From a narrow box round the real axis of λ, which reaches down to the rounding noise."""
    low = 3 * math.sqrt(ROUNDING) * profile.lattice.model.rate
    while low < threshold:
        try:
            sides = enclose(evans, complex(-0.83 * low, low), complex(low, 1.1 * threshold), singular)
            box = yield from reported(sides, "looking below the threshold")
            zeros = yield from reported(find_zeros(evans, box, singular), "looking below the threshold")
        except Unresolved:
            low *= 3
            continue
        checked = yield from rechecked(profile, sorted(zeros, key=lambda zero: -zero[0].imag)[:1], evans)
        return next(((z.imag, error) for z, error in checked if abs(z.real) < error), None)
    return None


def weak_link_rate(profile: Profile, count: int) -> Rate | None:
    """The fastest real eigenvalue of humps that barely touch; None unless their links account for `count`.

    Each hump keeps its shape and has a phase θ. Then Kθ = −λ²Mθ, as for masses on springs. A hump's mass is
    its ∫ψ ∂ψ/∂ω, and a link's stiffness is the Wronskian of the two tails that meet in it.
    """
    places, stiffness = _weak_links(profile)
    shares = np.split(norm_slopes(profile), places)
    masses = np.array([share.sum() for share in shares])
    if not ((masses > 0).all() or (masses < 0).all()):
        return None
    stiffness, masses = stiffness * np.sign(masses[0]), np.abs(masses)
    unstable, lost = np.count_nonzero(stiffness < 0), np.count_nonzero(stiffness == 0)
    if not 0 < unstable <= count <= unstable + lost:
        return None
    low, high = -stiffness.min() / masses.sum(), -4.1 * stiffness.min() / masses.min()
    while high > 1.00001 * low:
        middle = math.sqrt(low) * math.sqrt(high)
        low, high = (low, middle) if _is_definite(stiffness, middle * masses) else (middle, high)
    cancellation = max(np.abs(share).sum() / mass for share, mass in zip(shares, masses, strict=True))
    # The links that were taken as rigid have a stiffness of about the masses over _WEAK³, or more.
    return math.sqrt(high), math.sqrt(high) * float(QUADRATURE * cancellation + high * _WEAK**3)


def _weak_links(profile: Profile) -> tuple[list[int], Array]:
    """The nodes where ψ turns from decaying to growing, and the stiffness of each, or 0 if it underflows."""
    chain, sizes = profile.chain, state_sizes(profile)
    psi, growing = chain.nodes, chain.tangents
    # A segment taken backwards is its mirror image, which has the diagonal swapped.
    end = profile.lattice.end_row[::-1]
    decaying = carried(chain.jacobians[::-1][:, [3, 1, 2, 0]], end)[::-1] * MIRROR
    fall, rise = _wronskian(psi, growing), _wronskian(decaying, psi)
    falls, rises = np.abs(fall) > _WEAK * np.abs(rise), np.abs(rise) > _WEAK * np.abs(fall)
    marked = np.flatnonzero((falls | rises) & (sizes < _SMALL) & (sizes > _UNDERFLOW))
    turns = np.flatnonzero(falls[marked[:-1]] & rises[marked[1:]])
    places = [int(a + sizes[a:b].argmin()) for a, b in zip(marked[turns], marked[turns + 1], strict=True)]
    stiffness = fall[places] * rise[places] / _wronskian(decaying[places], growing[places])
    return places, np.where(sizes[places] > _UNDERFLOW, stiffness, 0)


def _wronskian(a: Array, b: Array) -> Array:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


def _is_definite(stiffness: Array, masses: Array) -> bool:
    """Whether K + diag(masses) is positive definite. Adding springs in series loses no digits."""
    held, *others = masses.tolist()
    for spring, mass in zip(stiffness.tolist(), others, strict=True):
        if spring + held <= 0:
            return False
        held = mass + spring * (held / (spring + held))
    return bool(held > 0)
