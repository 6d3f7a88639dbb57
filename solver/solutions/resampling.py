"""ψ and ψ' at any x with all their digits, from the Taylor series about the nearest odd node."""

from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

import gmpy2
import numpy as np
from gmpy2 import mpfr

from solver.flow.precise_taylor import PreciseFlow, State
from solver.numbers.balls import precision, to_mpfr
from solver.numbers.shielding import shielded
from solver.orbit.refine import precise_bloch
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
    grid, last = profile.lattice.grid, len(table) - 1

    with gmpy2.context(precision=bits), precision(bits):
        flow = PreciseFlow(soliton.equation, grid, bits)
        multiplier, growing, decaying = precise_bloch(flow)
        origin, next_well = map(to_mpfr, grid.exact_x([0, grid.steps]))

        @lru_cache(maxsize=1)
        def series(node: int) -> tuple[mpfr, mpfr, list[mpfr]]:
            """The node's x, its segments' width, and the coefficients from the last to the first."""
            k, scale = node - profile.first_node, mpfr(1)
            if 0 <= k <= last:
                state = mpfr(table[k, 0]), mpfr(table[k, 1])
            else:
                end, tail, growth = (0, growing, multiplier) if k < 0 else (last, decaying, 1 / multiplier)
                periods, phase = divmod(k - end, grid.steps)
                state, scale = tail[phase], growth**periods * (table[end] @ tail[0])
            expansion = flow.expand(node, state, linear=not 0 <= k <= last)
            scale *= mpfr(2) ** (expansion.exponent - bits)
            x, width = to_mpfr(next(grid.exact_x([node]))), expansion.segment.width * flow.length
            return x, width, [scale * term for term in reversed(expansion.psi)]

        found, d = [], next_well - origin
        for point in points:
            x = mpfr(str(point))
            if isinstance(solution, BoundedState):
                x = origin + d * (_folded(solution, (x - origin) / d) + skipped)
            periods = int(gmpy2.floor((x - origin) / d))
            phase = int(grid.locate(np.array([float(x - periods * d)]))[0][0])
            centre, width, terms = series(periods * grid.steps + phase | 1)
            tau, value, slope = (x - centre) / width, mpfr(0), mpfr(0)
            for term in terms:
                value, slope = value * tau + term, slope * tau + value
            found.append((value, slope / width))
        return found


def _folded(state: BoundedState, place: mpfr) -> mpfr:
    """A place, counted in periods from well 0, moved in by whole periods of its background."""
    before, after = stretch_of(state)[2]
    for block, well, side in (state.left, -before, -1), (state.right, len(state.code) + 1 + after, 1):
        if any(block) and (beyond := side * (place - well)) > 0:
            return well + side * (beyond % len(block))
    return place
