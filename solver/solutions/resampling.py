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
from solver.orbit.refine import precise_ends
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
        ends = precise_ends(profile, flow)
        nodes_at = (0, grid.steps * grid.cells.count, profile.first_node, profile.first_node + last)
        origin, one_on, *span = map(to_mpfr, grid.exact_x(nodes_at))

        @lru_cache(maxsize=1)
        def series(node: int) -> tuple[mpfr, mpfr, list[mpfr]]:
            """The node's x, its segments' width, and the coefficients from the last to the first."""
            k, scale = node - profile.first_node, mpfr(1)
            if 0 <= k <= last:
                expansion = flow.expand(node, (mpfr(table[k, 0]), mpfr(table[k, 1])))
            else:
                end = ends[k > 0]
                expansion = end.flow.expand(node, end.tail[node - end.first], linear=True)
                scale = table[last if k > 0 else 0] @ end.direction
            scale *= mpfr(2) ** (expansion.exponent - bits)
            x, width = to_mpfr(next(grid.exact_x([node]))), expansion.segment.width * flow.length
            return x, width, [scale * term for term in reversed(expansion.psi)]

        found, d = [], one_on - origin
        for point in points:
            x, scale = mpfr(str(point)), mpfr(1)
            if isinstance(solution, BoundedState):
                x = origin + d * (_folded(solution, (x - origin) / d) + skipped)
            low, high = profile.first_node, profile.first_node + last
            if not span[0] <= x <= span[1]:
                # Into the period next to the end.
                end, side = ends[x > span[1]], 1 if x > span[1] else -1
                length = (len(end.tail) - 1) // (grid.steps * grid.cells.count) * d
                periods = gmpy2.floor((x - span[side > 0]) * side / length)
                x, scale = x - side * periods * length, end.multiplier**-periods
                low, high = end.first, end.first + len(end.tail) - 1
            node = min(max(int(grid.locate(np.array([float(x)]))[0][0]), low), high - 1)
            centre, width, terms = series(node | 1)
            tau, value, slope = (x - centre) / width, mpfr(0), mpfr(0)
            for term in terms:
                value, slope = value * tau + term, slope * tau + value
            found.append((value * scale, slope * scale / width))
        return found


def _folded(state: BoundedState, place: mpfr) -> mpfr:
    """A place, counted in periods from well 0, moved in by whole periods of its background."""
    before, after = stretch_of(state)[2]
    for block, well, side in (state.left, -before, -1), (state.right, len(state.code) + 1 + after, 1):
        if any(block) and (beyond := side * (place - well)) > 0:
            return well + side * (beyond % len(block))
    return place
