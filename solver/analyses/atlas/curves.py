"""A fold or a pitchfork, continued in ω and a second parameter.

After each step in the parameter the event is located again, on the short stretch of branch round the
prediction. The step is kept only if the Morse indices on its two sides are those of the step before.
"""

import contextlib
import math
from collections.abc import Generator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.analyses.branch.following import BranchPoint, profile_at
from solver.errors import GapsolError
from solver.linear.bands import shared_spectrum
from solver.linear.floquet import Lattice
from solver.model.equation import Equation
from solver.model.records import Progress
from solver.orbit import events
from solver.orbit.accuracy import make_cutoff, wells_needed
from solver.orbit.arclength import Family, Point, advance, make_family, make_point
from solver.orbit.newton import first_half, linearise
from solver.orbit.profile import Profile

_FEWEST_STEPS, _SHORTEST = 4, 1 / 512
_TOLERANCE = 0.15
"""A prediction may be off by a third of this length."""
_WIDTHS = (1e-4, 1e-3, 1e-2, 0.03)
_TAIL_DIGITS = 9


class _Event(NamedTuple):
    point: Point
    indices: frozenset[object]


def event_curve(
    found: BranchPoint, parameter: str, target: float
) -> Generator[Progress, None, tuple[tuple[float, float], ...]]:
    """The parameter and ω, from this event to the `target`, or as far as the event can be followed."""
    profile, start, fold = profile_at(found), float(found.equation.values[parameter]), found.kind == "fold"
    lattice = profile.lattice
    family, span = make_family(lattice.equation.at, lattice, ()), lattice.equation.medium.energy
    curve, side = (
        [(start, found.omega)],
        int(lattice.gap.upper - found.omega < found.omega - lattice.gap.lower),
    )
    event = _located(family, make_point(family, found.omega, profile, span, lambda _: 1.0), fold)
    done, step, rate = 0.0, 1 / _FEWEST_STEPS, 0.0
    while event and done < 1 and step >= _SHORTEST:
        yield Progress("continuing the fold" if fold else "continuing the pitchfork", done)
        share, moved = min(done + step, 1), None
        value, distance = (
            start + share * (target - start) if share < 1 else target,
            _from_edge(event.point, side),
        )
        with contextlib.suppress(GapsolError, StopIteration):
            equation = lattice.equation.at(**{parameter: value})
            bands, index = shared_spectrum(equation), lattice.gap.index
            gap = next(gap for gap in (bands.gap(0), *bands.gaps) if gap.index == index)
            omega = (gap.lower, gap.upper)[side] + distance * math.exp(rate * (share - done))
            moved = _moved(
                event.point, equation.at(omega=omega if math.isfinite(omega) else event.point.p), fold
            )
        if moved and moved.indices == event.indices:
            rate = (
                math.log(_from_edge(moved.point, side) / distance) / (share - done)
                if math.isfinite(distance)
                else 0
            )
            event, done, step = moved, share, min(2 * step, 1 / _FEWEST_STEPS)
            curve.append((float(value), moved.point.p))
        else:
            step /= 2
    return tuple(curve)


def _from_edge(point: Point, side: int) -> float:
    gap = point.profile.lattice.gap
    return point.p - (gap.lower, gap.upper)[side]


def _moved(event: Point, equation: Equation, fold: bool) -> _Event | None:
    """The event in a nearby equation, with the tails and the grid that it has come to need."""
    old, parity = event.profile, event.profile.chain.parity
    M, K = wells_needed(old, make_cutoff(old.lattice), _TAIL_DIGITS, event.peak)
    more, finer = max(M - old.M, K - old.K, 0), 1 + (old.chain.step_error > 1e-13 * event.peak)
    M, K, grid = old.M + more, old.K + more, old.lattice.grid.halved() if finer > 1 else None
    before = old.lattice.like(grid=grid).between(1 - M, old.length + K + 1)
    lattice = before.like(equation)
    nodes = old.at(before.x(1 - M, M + old.length + K)).T
    if lattice.grid.alike != before.grid.alike or (parity and not _is_even(lattice, len(nodes) // 2, M)):
        return None
    places = np.arange(len(nodes)) / finer - more * old.lattice.model.steps
    drift = np.column_stack([np.interp(places, np.arange(len(each)), each, 0, 0) for each in event.drift.T])
    # `advance` steps from a point behind the prediction, and corrects across the branch.
    behind = np.ascontiguousarray(first_half(nodes - _TOLERANCE * drift, parity))
    chain = linearise(lattice.model, behind, lattice.direction)[0].unfolded(parity)
    p, family = equation.omega - _TOLERANCE * event.speed, make_family(equation.at, lattice, ())
    guess = replace(event, p=p, profile=Profile(lattice, chain, M, K), drift=drift)
    near = advance(family, guess, _TOLERANCE, equation.medium.energy)
    return _located(family, near, fold) if near else None


def _is_even(lattice: Lattice, node: int, M: int) -> bool:
    centre = node + (1 - M) * lattice.model.steps
    return lattice.is_even_about(centre) and (
        not lattice.even or lattice.equation.medium.is_even(lattice.grid.cells)
    )


def _located(family: Family, near: Point, fold: bool) -> _Event | None:
    """The nearest fold or breaking, if it is alone in its stretch."""
    stride = partial(advance, family, near, span=near.profile.lattice.equation.medium.energy)
    for width in _WIDTHS:
        if not ((before := stride(-width)) and (after := stride(width))):
            continue
        marks = (-width, before), (width, after)
        if fold and before.speed * after.speed < 0:
            _, point, doubt = events.sign_change(stride, *marks, lambda q: q.speed / q.scale, 1e-10)
            return None if doubt else _Event(point, frozenset(each.indices[-1] for each in (before, after)))
        if not fold and len(found := events.breakings(stride, *marks)) == 1:
            point, _, doubt = found[0][1]
            return (
                None if doubt else _Event(point, frozenset(each.breaking_index for each in (before, after)))
            )
    return None
