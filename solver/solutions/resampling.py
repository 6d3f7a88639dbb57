"""ψ and ψ' at any x with all their digits, from the Taylor series about the nearest node."""

from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

import gmpy2
from gmpy2 import mpfr

from solver.flow.precise_taylor import PreciseFlow, State, applied
from solver.numbers.shielding import shielded
from solver.solutions.soliton import Soliton, precise_nodes_of, profile_of
from solver.solutions.states import BoundedState, stretch_of

_GUARD_BITS = 40
"""Counting the nodes up to a far x costs some."""


@shielded
def resample(solution: Soliton | BoundedState, points: Iterable[Decimal]) -> list[State]:
    """(ψ, ψ') at exactly these x, which are quickest in order."""
    soliton, skipped = (solution, 0) if isinstance(solution, Soliton) else stretch_of(solution)[:2]
    profile, nodes = profile_of(soliton), precise_nodes_of(soliton)
    bits = _GUARD_BITS + (53 if nodes is None else soliton.epsilon.precision)
    table = profile.chain.nodes if nodes is None else nodes
    steps, last = profile.lattice.model.steps, len(table) - 1
    well_zero = (soliton.M - 1 + skipped) * steps
    origin = well_zero - (steps // 2 if soliton.equation.shift else 0)

    with gmpy2.context(precision=bits):
        flow = PreciseFlow(soliton.equation, steps, bits)

        @lru_cache(maxsize=1)
        def series(k: int, inside: bool, mirrored: bool) -> list[mpfr]:
            """About node k; or, outside the nodes, about that of a Bloch tail which ends at k = 0."""
            psi, dpsi = map(mpfr, table[k if inside else last if mirrored else 0])
            state, scale = (psi, -dpsi if mirrored else dpsi), mpfr(1)
            if not inside:
                scale = mpfr(soliton.multiplier) ** (k // steps)
                for phase in range(k % steps):
                    state = applied(flow.transfer(phase), state)
            expansion = flow.expand(k % steps, state, linear=not inside)
            scale *= mpfr(2) ** (expansion.exponent - bits)
            return [scale * term for term in reversed(expansion.psi)]

        found = []
        for x in points:
            place = mpfr(str(x)) / flow.spacing + origin
            if isinstance(solution, BoundedState):
                place = _folded(solution, place - well_zero, steps) + well_zero
            inside, mirrored = 0 <= place <= last, place > last
            place = last - place if mirrored else place
            k = int(gmpy2.rint(place))
            tau, value, slope = place - k, mpfr(0), mpfr(0)
            for term in series(k, inside, mirrored):
                value, slope = value * tau + term, slope * tau + value
            found.append((value, (-slope if mirrored else slope) / flow.spacing))
        return found


def _folded(state: BoundedState, place: mpfr, steps: int) -> mpfr:
    """A place, counted in nodes from well 0, moved in by whole periods of its background."""
    before, after = stretch_of(state)[2]
    for block, well, side in (state.left, -before, -1), (state.right, len(state.code) + 1 + after, 1):
        if any(block) and (beyond := side * (place - well * steps)) > 0:
            return well * steps + side * (beyond % (len(block) * steps))
    return place
