"""A lower bound for the number of real eigenvalues, which needs no threshold: |n₊ − n₋ − p|.

n₊ and n₋ count the negative eigenvalues of L₊ and L₋, and p is 1 if dN/dω < 0. By Sturm's theory n₊ − n₋ is
the number of half turns that one solution gains on another. Both decay on the left: the chain's tangent,
which solves L₊, and ψ, which solves L₋.
"""

import math
from collections.abc import Generator
from contextlib import suppress

import numpy as np

from solver.analyses.stability.record import Link, RealCount, unstable_links
from solver.errors import GapsolError, NoAlphabetError
from solver.model.codes import Code, letter, number, whole_symbols
from solver.model.records import Progress
from solver.orbit.arclength import make_family
from solver.orbit.cell import cell_states
from solver.orbit.continuation import follow
from solver.orbit.newton import orient
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array
from solver.solutions.soliton import Soliton
from solver.solutions.solving import true_profile

_ROUNDING = 1e-13
"""An eigenvalue of L₊ within this of 0, in units of rate², has no known sign."""
_TINY = 1e-7
"""A step along a branch leaves the eigenvalue of sliding below this, and takes a pitchfork's far above it."""
_LINEAR = 1e-10
"""Below this share of its peak, ψ solves the linear equation to all its digits."""
QUADRATURE = 3e-4
"""A bound for the relative error of `norm_slopes`."""


def count_real(soliton: Soliton) -> Generator[Progress, None, RealCount]:
    """The count for a soliton, with the links of its code that explain it."""
    profile = yield from true_profile(soliton)
    return (yield from count_profile(profile, soliton.code))


def count_profile(profile: Profile, code: Code = ()) -> Generator[Progress, None, RealCount]:
    """Where a sign is in doubt, the smaller count is taken."""
    slopes = norm_slopes(profile)
    total, doubt = slopes.sum(), QUADRATURE * np.abs(slopes).sum()
    falling = {int(total + doubt < 0), int(total - doubt < 0)}
    excess, note = _excess(profile, _ROUNDING), None
    if profile.lattice.grid.medium.uniform:
        # L₊ψ' = 0, and ψ' has one zero, where ψ has none.
        excess = [1]
    elif len(excess) == 2 and (inside := (yield from _where_narrower(profile))):
        excess = [n for n in _excess(inside, _ROUNDING) if n in excess] or excess
        note = (
            "This soliton is so wide that rounding hides whether it slides off its place in the lattice. That"
            f" was decided at ω = {inside.lattice.equation.omega:.6g}, on the same branch."
        )
    count = min(abs(n - p) for n in excess for p in falling)
    return RealCount(count, _explaining(profile, code, count), note)


def _explaining(profile: Profile, code: Code, count: int) -> tuple[Link, ...] | None:
    """The rule's links, if the cells are alike, the symbols plain and of one kind, and it gives the count."""
    lattice = profile.lattice
    if not (code and lattice.grid.alike) or any(map(letter, code)):
        return None
    L, equation = lattice.L, lattice.equation
    links = unstable_links(code, L)
    if len(links) != count:
        return None
    if equation.attracts:
        return links if len({abs(number(symbol)) > L for symbol in code if symbol}) == 1 else None
    with suppress(NoAlphabetError):
        return links if set(cell_states(lattice).symbols) == set(whole_symbols(L)) else None
    return None


def state_sizes(profile: Profile) -> Array:
    """The size of (ψ, ψ') at each node, as a share of the largest."""
    sizes = np.abs(profile.chain.nodes) @ (1, 1 / profile.lattice.model.rate)
    return sizes / sizes.max()


def norm_slopes(profile: Profile) -> Array:
    """Each node's share of ∫ψ ∂ψ/∂ω, which is half of dN/dω.

    L₊ ∂ψ/∂ω = ψ. What ψ adds on a segment is taken by the trapezoidal rule with its end corrections.
    """
    chain = profile.chain
    (psi, dpsi), h = chain.nodes.T, profile.lattice.model.widths(len(chain.growth))
    plain, bent = h / 2, h * h / 12
    a, b, c, d = chain.jacobians.T
    value, start = bent * psi[:-1], -plain * psi[:-1] - bent * dpsi[:-1]
    end = bent * dpsi[1:] - plain * psi[1:]
    forcing = np.column_stack((a * value + b * start - bent * psi[1:], c * value + d * start + end))
    change, dchange = chain.respond(profile.lattice.end_row, forcing).T
    weights, corrections = np.convolve(plain, (1, 1)), np.convolve(bent, (1, -1))
    return weights * psi * change + corrections * (dpsi * change + psi * dchange)


def carried(jacobians: Array, start: Array) -> Array:
    """The direction, at each node, of the solution of L₊ that has this one at the first."""
    tangents = np.empty((len(jacobians) + 1, 2))
    tangents[0] = start
    orient(np.ascontiguousarray(jacobians), tangents, np.empty(len(jacobians)))
    return tangents


def _excess(profile: Profile, margin: float) -> list[int]:
    """The values that n₊ − n₋ may have, if the eigenvalues of L₊ are in error by `margin` times rate²."""
    chain, model, sizes = profile.chain, profile.lattice.model, state_sizes(profile)
    # Where ψ is linear the two solutions cannot cross, so those nodes, which may underflow, are left out.
    kept = sizes > _LINEAR
    own = np.arctan2(model.rate * chain.nodes[kept, 0], chain.nodes[kept, 1])
    # Cutting the tails moves the eigenvalues too.
    shift = (margin + max(sizes[0], sizes[-1]) ** 4) * model.rate**2
    ends = []
    for energy in -shift, shift:
        jacobians = chain.jacobians.copy()
        jacobians[:, 2:] -= energy * model.widths(len(jacobians))[:, None] * jacobians[:, :2]
        tangents = carried(jacobians, chain.tangents[0])[kept]
        lead = np.arctan2(model.rate * tangents[:, 0], tangents[:, 1]) - own
        steps = np.diff(lead)
        gained = (steps - 2 * math.pi * np.rint(steps / (2 * math.pi))).sum()
        ends.append(math.ceil((math.remainder(lead[0], math.pi) + gained) / math.pi))
    return list(range(min(ends), max(ends) + 1))


def _where_narrower(profile: Profile) -> Generator[Progress, None, Profile | None]:
    """The first soliton on the way into the gap whose eigenvalue of sliding has a sign; None if it has none.

    Towards a band that eigenvalue falls exponentially with the soliton's width, and keeps its sign.
    """
    lattice = profile.lattice
    if not profile.chain.parity or lattice.decay > 1 or lattice.grid.medium.W:
        return None
    equation, gap, omega = lattice.equation, lattice.gap, float(lattice.equation.omega)
    depth = min(gap.width / 2, lattice.model.rate**2 * equation.medium.energy)
    target = gap.lower + depth if omega - gap.lower < gap.upper - omega else gap.upper - depth
    family = make_family(lambda p: equation.at(omega=p), lattice, ())
    with suppress(GapsolError):
        for step in follow(family, omega, target, profile, 0.3) if target != omega else ():
            yield Progress("counting real eigenvalues")
            if step.kind != "regular":
                break
            if len(_excess(inside := step.point.profile, _ROUNDING)) == 1:
                return inside if len(_excess(inside, _TINY)) == 2 else None
    return None
