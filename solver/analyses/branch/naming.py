"""The code of a soliton that a branch has led to, and the cell of its first symbol."""

import contextlib
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from solver.errors import GapsolError, NoSolutionError
from solver.linear.floquet import Lattice, make_lattice
from solver.model.codes import Code, mirrored, negated, number, parse_code
from solver.model.records import Progress
from solver.model.settings import Settings
from solver.orbit.arclength import has_usual_wells
from solver.orbit.cell import read_symbols
from solver.orbit.events import symmetry
from solver.orbit.profile import Profile
from solver.solutions.seeds import lookalikes, may_have_letters
from solver.solutions.soliton import profile_of
from solver.solutions.solving import rough_solve


class Name(NamedTuple):
    """It was read in this `lattice`, whose `well` holds the first symbol."""

    code: Code
    well: int
    lattice: Lattice

    @property
    def cell(self) -> int:
        return self.lattice.equation.first_cell + self.well - 1

    @property
    def wells(self) -> range:
        return range(self.well, self.well + len(self.code))


def read_name(profile: Profile, before: Name | None = None) -> Generator[Progress, None, Name | None]:
    """What the profile reads as, or else its name `before`, if `solve` gives that name this soliton."""
    lattice = profile.lattice
    try:
        if not has_usual_wells(lattice):
            kept, own = lattice.grid.cells, lattice.equation.cells
            if kept.count != own.count or abs(kept.offset - own.offset) > 0.25:
                return None
            lattice = make_lattice(lattice.equation, 0, lattice.model.amplitude)
            profile = profile.refitted(lattice, profile.M, profile.K)
            lattice = profile.lattice
        names = [_read(profile)]
    except GapsolError:
        return None
    if before:
        code = tuple(map(number, before.code)) if lattice.has_tree else before.code
        names.append(Name(code, before.well, lattice))
    for name in dict.fromkeys(names):
        with contextlib.suppress(GapsolError):
            equation, last = lattice.equation.at(first_cell=name.cell), len(name.code) - 1
            solved = profile_of((yield from rough_solve(equation, name.code, Settings(digits=8))))
            ours = profile.states(name.well, last)[:: lattice.model.steps]
            if (
                np.abs(ours - solved.states(1, last)[:: solved.lattice.model.steps]).max()
                < 1e-5 * profile.peak
            ):
                return name
    return None


def _read(profile: Profile) -> Name:
    symbols = read_symbols(profile.lattice, profile.chain)
    code = parse_code(symbols)
    return Name(code, symbols.index(code[0]) + 2 - profile.M, profile.lattice)


def mirror_name(pitchfork: Profile, name: Name) -> Name:
    """That of the branch which goes back from a pitchfork as the mirror image of this one."""
    centre, parity = symmetry(pitchfork)
    code = tuple(mirrored([s], name.lattice.levels(k))[0] for k, s in zip(name.wells, name.code, strict=True))
    well = 2 * (centre + pitchfork.first_node) // pitchfork.lattice.model.steps - name.wells[-1]
    return Name(code[::-1] if parity > 0 else negated(code[::-1]), well, name.lattice)


def levels_differ(lattice: Lattice, name: Name) -> bool:
    """Whether ω has passed a level of one of the code's cells, which gives its states other numbers."""
    return any(
        lattice.levels(k) != name.lattice.levels(k) for k, s in zip(name.wells, name.code, strict=True) if s
    )


def may_be_renamed(profile: Profile, name: Name) -> bool:
    """Whether, with no fold, a symbol may have gained or lost a letter, or an empty cell may have filled."""
    lattice = profile.lattice
    with contextlib.suppress(NoSolutionError):
        if lattice.has_tree:
            return may_have_letters(lattice.equation) and (
                lookalikes(lattice, name.code) != lookalikes(name.lattice, name.code)
            )
    with contextlib.suppress(GapsolError):
        return not lattice.grid.alike and _read(profile)[:2] != name[:2]
    return False
