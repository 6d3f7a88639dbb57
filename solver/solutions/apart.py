"""Where the strips do not lead to a soliton: points at which the cells are so well apart that their states
can be joined.

The way there lowers ω or deepens the lattice, since either makes the tails between the wells smaller.
"""

import contextlib
import math
from collections.abc import Callable, Generator, Iterator
from functools import partial
from itertools import chain, zip_longest

import numpy as np

from solver.errors import EndError, GapsolError, NoSuchStateError
from solver.linear.bands import MAX_BELOW, spectrum
from solver.linear.far import far_lattice
from solver.linear.floquet import Lattice, make_lattice
from solver.linear.levels import lone_cell
from solver.model.codes import Code, Symbol, format_code, letter, nodes_of, number
from solver.model.equation import Equation
from solver.model.records import Progress
from solver.orbit.cell import cell_states, sized_for
from solver.orbit.newton import linearise
from solver.orbit.profile import Profile
from solver.solutions.joining import MARGIN, joined
from solver.solutions.seeds import Deepening, Leg, Seed, deepenings, depths

Rule = Callable[[Equation, float], float]
"""The ω for an equation whose lattice is so many times as deep."""

_LOOSE = 0.45
_LEAST_FALL = 6
"""ln of the factor that a tail must lose in 200 cells, to reach 12 digits within the limit on the cells."""


def apart_seeds(lattice: Lattice, code: Code) -> Generator[Progress | tuple[Seed, Profile], None, None]:
    """The points where the code's states stay apart when they are joined, nearest first, with the soliton."""
    equation, lacking = lattice.equation, {(well, symbol) for well, symbol in enumerate(code, 1) if symbol}
    # Cells that differ may part no further. Each must then still be nearest to its own state.
    last = [] if lattice.grid.alike else [(Seed(equation, ()), _LOOSE)]
    for seed, margin in chain(((seed, MARGIN) for seed in _seeds(lattice, code)), last):
        yield Progress(f"joining the cells' states at {seed.equation.place(4)}")
        with contextlib.suppress(GapsolError):
            there = make_lattice(seed.equation) if seed.route else lattice
            renamed = tuple(_same_nodes(symbol, well, lattice, there) for well, symbol in enumerate(code, 1))
            there = sized_for(there, renamed, (-4, len(code) + 5))
            lacking = {
                (k, s) for k, s in lacking if renamed[k - 1] not in cell_states(there, renamed, k).symbols
            }
            if profile := joined(there, renamed, margin):
                yield seed, profile
    if lacking and not lattice.has_tree:
        well, symbol = min(lacking, key=str)
        own = cell_states(lattice, code, well).symbols
        cause = "meets ω fewer times than that" if letter(symbol) else "turns back or levels off before ω"
        raise NoSuchStateError(
            f"symbol {symbol} does not exist at {equation.place()}: the branch of the cell's states with"
            f" that many lobes {cause}, in deeper lattices too. "
            + (f"Use symbols such as {format_code(own)}" if any(own) else "Move ω nearer to the band")
        )


def _same_nodes(symbol: Symbol, well: int, here: Lattice, there: Lattice) -> Symbol:
    """The name that a state has where its cell has another number of levels below ω."""
    if not symbol or (L := there.levels(well)) == here.levels(well):
        return symbol
    nodes = nodes_of(symbol, here.levels(well))
    size = (L - nodes if nodes < L else nodes + 1) * (1 if number(symbol) > 0 else -1)
    return f"{size}{letter(symbol)}" if letter(symbol) else size


def _seeds(lattice: Lattice, code: Code) -> Iterator[Seed]:
    equation, gap, unit = lattice.equation, lattice.gap, lattice.equation.medium.energy
    yield Seed(equation, ())
    _check_decay(lattice, len(code))

    def in_omega(omega: float) -> tuple[Leg, ...]:
        return ((omega, equation.omega, equation.at),) if abs(omega - equation.omega) > 1e-9 * unit else ()

    if not np.ptp(equation.medium.survey.U):
        top = min(gap.upper, equation.omega + unit)
        distance = top - equation.omega
        while (
            gap.index == 0 and equation.attracts and (distance := max(2 * distance, unit)) < MAX_BELOW * unit
        ):
            yield Seed(equation.at(omega=top - distance), in_omega(top - distance))
        return
    for own, deepening in deepenings(equation):
        rules = (_level_rules if equation.medium.W else _rules)(lattice, code)
        paths = [partial(_deepened, deepening, lattice, own, rule) for rule in rules]
        for found in zip_longest(*(depths(lattice, own, path) for path in paths)):
            for depth, path in zip(found, paths, strict=True):
                if depth:
                    yield Seed(path(depth), ((depth, own, path), *in_omega(path(own).omega)))


def _check_decay(lattice: Lattice, length: int) -> None:
    """Raise `EndError` if no tail decays in a W that does not settle, before a search of minutes."""
    medium = lattice.equation.medium
    for side, name in (-1, "left"), (1, "right"):
        for wells in (3, 20, 200) if medium.W and not far_lattice(medium, side) else ():
            span = (-wells, 0) if side < 0 else (length, length + wells)
            line = make_lattice(lattice.equation, wells=span)
            chain, _ = linearise(line.model, np.zeros((wells * line.model.steps + 1, 2)), line.direction)
            if np.log(chain.growth).sum() > _LEAST_FALL:
                break
            if wells > 20:
                raise EndError(
                    f"the tail on the {name} does not decay, or by too little in {wells} cells: ω is in or"
                    " near the spectrum of U + W there, so move it"
                )


def _rules(lattice: Lattice, code: Code) -> list[Rule]:
    """Where in the gap of a deeper lattice to put ω.

    At the same height the states grow with the depth. A nonlinearity that saturates or turns may not allow
    that, so the other way keeps the distance from the edge that they grow from.
    """
    equation, gap, unit = lattice.equation, lattice.gap, lattice.equation.medium.energy
    below, above = equation.omega - gap.lower, gap.upper - equation.omega
    height = min(max(below / gap.width, 0.15 if equation.attracts else 0.85), 0.85) if gap.index else 0.0
    attractive = all(abs(number(s)) > lattice.levels(well) for well, s in enumerate(code, 1) if s)

    def at_height(deeper: Equation, _: float) -> float:
        own = spectrum(deeper).gap(gap.index)
        return own.lower + height * own.width if gap.index else own.upper - max(above, unit)

    def at_distance(deeper: Equation, _: float) -> float:
        own = spectrum(deeper).gap(gap.index)
        return own.upper - above if attractive else own.lower + below

    return [at_height, at_distance]


def _level_rules(lattice: Lattice, code: Code) -> list[Rule]:
    """The same with W: ω follows the level nearest to it, of those that the states grow from."""

    def level(equation: Equation, well: int) -> float:
        nodes = nodes_of(code[well - 1], lattice.levels(well))
        excess = lone_cell(equation, lattice.borders(well), max(nodes + 1, 3)).levels[nodes]
        return float(equation.omega + excess * equation.medium.energy)

    equation, wells = lattice.equation, [well for well, symbol in enumerate(code, 1) if symbol]
    nearest = min(wells, key=lambda well: abs(level(equation, well) - equation.omega))
    distance = equation.omega - level(equation, nearest)
    return [
        lambda deeper, factor: level(deeper, nearest) + distance * math.sqrt(factor),
        lambda deeper, _: level(deeper, nearest) + distance,
    ]


def _deepened(deepening: Deepening, lattice: Lattice, own: float, rule: Rule, depth: float) -> Equation:
    equation = deepening(depth)
    return equation.at(omega=rule(equation, depth / own)).with_cells(lattice.grid.cells)
