"""Where there are no strips: points at which the cells are so well apart that their states can be joined.

The way there lowers ω or deepens the lattice, since either makes the tails between the wells smaller.
"""

import contextlib
from collections.abc import Callable, Generator, Iterator
from functools import partial

from solver.errors import GapsolError, NoSolutionError
from solver.linear.bands import MAX_BELOW, Gap, spectrum
from solver.linear.floquet import Lattice, make_lattice
from solver.model.codes import Code, format_code, letter, number
from solver.model.equation import Equation
from solver.model.records import Progress
from solver.orbit.cell import cell_states, sized_for
from solver.orbit.profile import Profile
from solver.solutions.joining import joined
from solver.solutions.seeds import Deepening, Leg, Seed, deepenings, depths


class NoSuchStateError(NoSolutionError):
    """A symbol names a state that the cell does not have at these parameters."""

    reason = "no such state"


def apart_seeds(lattice: Lattice, code: Code) -> Generator[Progress | tuple[Seed, Profile], None, None]:
    """The points where the code's states stay apart when they are joined, nearest first, with the soliton."""
    equation, lacking = lattice.equation, set(code) - {0}
    if equation.medium.uniform and (len(code) > 1 or abs(number(code[0])) > 1):
        raise NoSuchStateError(
            "with U and g constant, nothing holds two humps apart, and the only solitons are 1 and -1"
        )
    for seed in _seeds(lattice, code):
        yield Progress(f"joining the cells' states at {seed.equation.place(4)}")
        with contextlib.suppress(GapsolError):
            there = sized_for(make_lattice(seed.equation) if seed.route else lattice, code)
            lacking -= set(cell_states(there, code).symbols)
            if profile := joined(there, code):
                yield seed, profile
    if lacking:
        symbol, own = min(lacking, key=str), cell_states(lattice, code).symbols
        cause = "meets ω fewer times than that" if letter(symbol) else "turns back or levels off before ω"
        raise NoSuchStateError(
            f"symbol {symbol} does not exist at {equation.place()}: the branch of the cell's states with"
            f" that many lobes {cause}, in deeper lattices too. "
            + (f"Use symbols such as {format_code(own)}" if any(own) else "Move ω nearer to the band")
        )


def _seeds(lattice: Lattice, code: Code) -> Iterator[Seed]:
    equation, gap, unit = lattice.equation, lattice.gap, lattice.equation.medium.energy
    yield Seed(equation, ())

    def in_omega(omega: float) -> tuple[Leg, ...]:
        return ((omega, equation.omega, equation.at),) if abs(omega - equation.omega) > 1e-9 * unit else ()

    if gap.index == 0 and equation.medium.U.constant:
        distance = gap.upper - equation.omega
        while (distance := max(2 * distance, unit)) < MAX_BELOW * unit:
            yield Seed(equation.at(omega=gap.upper - distance), in_omega(gap.upper - distance))
        return
    for own, deepening in deepenings(equation):
        paths = [partial(_deepened, deepening, gap.index, rule) for rule in _rules(lattice, code)]
        for found in zip(*(depths(lattice, own, path) for path in paths), strict=False):
            for depth, path in zip(found, paths, strict=True):
                yield Seed(path(depth), ((depth, own, path), *in_omega(path(own).omega)))


def _rules(lattice: Lattice, code: Code) -> list[Callable[[Gap], float]]:
    """Where in the gap of a deeper lattice to put ω.

    At the same height the states grow with the depth. A nonlinearity that saturates or turns may not allow
    that, so the other way keeps the distance from the edge that they grow from.
    """
    equation, gap, unit = lattice.equation, lattice.gap, lattice.equation.medium.energy
    below, above = equation.omega - gap.lower, gap.upper - equation.omega
    if gap.index == 0:
        return [lambda gap: gap.upper - max(above, unit), lambda gap: gap.upper - above]
    height = min(max(below / gap.width, 0.15), 0.85)
    attractive = all(abs(number(symbol)) > lattice.L for symbol in code if symbol)
    return [
        lambda gap: gap.lower + height * gap.width,
        lambda gap: gap.upper - above if attractive else gap.lower + below,
    ]


def _deepened(deepening: Deepening, index: int, rule: Callable[[Gap], float], depth: float) -> Equation:
    equation = deepening(depth)
    return equation.at(omega=rule(spectrum(equation).gap(index)))
