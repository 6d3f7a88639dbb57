"""Coded points to continue from, and the routes from them.

Branches are born in folds as ω rises through a gap and as the lattice deepens. So a route starts higher in
the gap if a coded point is there; otherwise it starts in a deeper lattice, comes down near the gap's top, and
only then moves in ω.

In order: higher in the same gap; a lattice of the same shape but deeper, at 0.9 of the gap's height or more;
a larger |A| with the same harmonics. With harmonics or a varying g, other heights are tried too. If the cell
has lettered states with a number that occurs in the code, the starting point must have them all.
"""

import contextlib
from collections.abc import Callable, Generator, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.errors import EndError, GapsolError, InputError
from solver.linear.bands import spectrum
from solver.linear.floquet import Lattice, make_lattice
from solver.model.codes import Code, Symbol, number
from solver.model.equation import MAX_DEPTH, Equation
from solver.model.records import Progress
from solver.orbit.accuracy import make_cutoff
from solver.orbit.arclength import Path, same_gap
from solver.orbit.cell import cell_states, is_shot
from solver.orbit.profile import Profile
from solver.solutions.joining import joined
from solver.strips.search import search

Leg = tuple[float, float, Path]
"""Where its parameter starts and ends, and its equations."""
Deepening = Callable[[float], Equation]
"""The lattice at each depth."""


class Seed(NamedTuple):
    """A point of the same gap, and the legs from it to the equation asked for."""

    equation: Equation
    route: tuple[Leg, ...]
    corrections: tuple[float, ...] = ()
    """Those of Newton's method at that point, once it is solved."""


def may_have_letters(equation: Equation) -> bool:
    """Whether a cell's states may branch at a pitchfork, of which the strips can lose track."""
    return equation.collapses and bool(equation.U or equation.harmonics or not equation.medium.g.constant)


def lookalikes(lattice: Lattice, code: Code) -> frozenset[Symbol]:
    """The cell's states that share a number with a symbol of the code, and so could be taken for it.

    Neighbours pull a state to one side: at a pitchfork, a whole symbol then turns into a lettered one
    without a fold. Only the centre of a symmetric code is not pulled, and its lookalikes are left out.
    """
    half, odd = divmod(len(code), 2)
    pulled = code[:half] if odd and lattice.parity(code) else code
    numbers = {abs(number(symbol)) for symbol in pulled}
    return frozenset(s for s in cell_states(lattice).symbols if abs(number(s)) in numbers or s in code)


def coded_seeds(lattice: Lattice, code: Code) -> Generator[Progress | tuple[Seed, Profile], None, None]:
    """The points where this code can be solved, nearest first, each with its soliton.

    Those where the code has the same lookalikes come first. One with more can only lead to a fold too
    soon; one with fewer could lead to another code's soliton, and is never used.
    """
    wanted, later = lookalikes(lattice, code) | set(code), []
    for seed in _seeds(lattice):
        yield Progress(f"looking for a coded point at {seed.equation.place(4)}")
        with contextlib.suppress(GapsolError):
            there = make_lattice(seed.equation)
            # Where the tails decay slowly the search is slow too, and a deeper lattice is the cheaper start.
            if abs(there.multiplier) <= 1.6 or not is_shot(there):
                continue
            if (found := lookalikes(there, code)) == wanted:
                yield seed, (yield from _coded(there, code))
            elif found > wanted:
                later.append((seed, there))
    for seed, there in later:
        with contextlib.suppress(GapsolError):
            yield seed, (yield from _coded(there, code))


def _coded(lattice: Lattice, code: Code) -> Generator[Progress, None, Profile]:
    if may_have_letters(lattice.equation) and (profile := joined(lattice, code)):
        return profile
    found = search(lattice, make_cutoff(lattice), code, None, None, 1e6 * lattice.model.amplitude, 6)
    try:
        while True:
            yield Progress("solving at a coded point", min(next(found).depth / len(code), 1.0))
    except StopIteration as stop:
        return stop.value.profile


def _seeds(lattice: Lattice) -> Iterator[Seed]:
    equation, gap = lattice.equation, lattice.gap.index
    height = (equation.omega - lattice.gap.lower) / lattice.gap.width
    heights, tops = [h for h in (0.5, 0.7, 0.9) if h > height + 0.02], [min(max(height, 0.9), 0.98)]
    if may_have_letters(equation):
        # A pitchfork may lie on either side, and the states are apart only at some distance from it.
        heights += [h for k in range(6) for s in (1, -1) if 0.005 < (h := height + s * 0.02 * 2**k) < 0.995]
        tops += [h for h in (0.98, 0.5, height) if h != tops[0] and h <= 0.98]

    def in_omega(height: float) -> tuple[Leg, ...]:
        omega = _at_height(equation, gap, height).omega
        apart = abs(omega - equation.omega) > 1e-9 * lattice.gap.width
        return ((omega, equation.omega, equation.at),) if apart else ()

    for h in heights:
        yield Seed(_at_height(equation, gap, h), in_omega(h))
    for own, deepening in deepenings(equation):
        for top in tops:
            path = partial(_deepened_at_height, deepening, gap, top)
            for depth in depths(lattice, own, path):
                yield Seed(path(depth), ((depth, own, path), *in_omega(top)))


def deepenings(equation: Equation) -> Iterator[tuple[float, Deepening]]:
    """Ways to deepen the lattice, each with its present depth: as a whole, or else one part alone."""
    medium = equation.medium
    own = (
        np.ptp(medium.survey.U) / 2 if equation.U else max(abs(equation.A), sum(map(abs, equation.harmonics)))
    )
    own = float(own / medium.energy)
    yield own, lambda depth: equation.deepened(depth / own)
    if equation.harmonics and equation.has_cosine_lattice:
        yield abs(equation.A), lambda depth: equation.at(A=depth if equation.shift else -depth)
    if equation.harmonics and equation.has_cosine_lattice and equation.cells.count > 1:
        size = sum(map(abs, equation.harmonics))
        yield size, lambda depth: equation.deepened(depth / size).at(A=equation.A)


def depths(lattice: Lattice, depth: float, path: Path) -> Iterator[float]:
    """Ever greater depths, up to the limit or to where the gap closes."""
    with contextlib.suppress(InputError, EndError):
        while depth < MAX_DEPTH:
            last, depth = depth, min(max(round(1.4 * depth, 1), depth + 1), MAX_DEPTH)
            # No gap of the plain cosine ever closes.
            between = (
                np.linspace(last, depth, 7)[1:]
                if not lattice.equation.has_cosine_lattice or lattice.equation.harmonics
                else ()
            )
            if not all(same_gap(make_lattice(path(float(p))), lattice) for p in between):
                return
            yield depth


def _deepened_at_height(deepening: Deepening, gap: int, height: float, depth: float) -> Equation:
    return _at_height(deepening(depth), gap, height)


def _at_height(equation: Equation, index: int, height: float) -> Equation:
    """The equation with ω that fraction of the way up a gap."""
    gap = spectrum(equation).gap(index)
    return equation.at(omega=gap.lower + height * gap.width)
