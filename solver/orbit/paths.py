"""Paths of equations that stay in one open gap, and words for a place on them."""

import math
from collections.abc import Callable
from copy import copy

from solver.errors import InputError
from solver.linear.floquet import Lattice, make_lattice
from solver.model.equation import Equation

Path = Callable[[float], Equation]
Family = Callable[[float], Lattice]
"""The lattice at each value of the parameter p, all on one grid. It raises `InputError` outside the gap."""


class _OtherWells(Equation):
    """An equation whose wells are counted half a period from their usual places."""

    @property
    def shift(self) -> float:
        return math.pi / 2 - super().shift


def make_family(path: Path, lattice: Lattice, steps: int) -> Family:
    """The lattices along a path, for as long as they have the gap of this one.

    They keep its wells even where A changes sign, so that a step can land on A = 0.
    """

    def family(p: float) -> Lattice:
        equation = path(p)
        if equation.shift != lattice.equation.shift:
            equation = copy(equation)
            object.__setattr__(equation, "__class__", _OtherWells)
        other = make_lattice(equation, steps)
        if not same_gap(other, lattice):
            raise InputError("the step leaves the gap")
        return other

    return family


def same_gap(one: Lattice, other: Lattice) -> bool:
    """Where a gap closes and opens again, its even and odd edges change places, and η changes its sign."""
    return one.L == other.L and bool(one.direction[1] * other.direction[1] > 0)


def has_usual_wells(equation: Equation) -> bool:
    return not isinstance(equation, _OtherWells)


def place(equation: Equation, digits: int = 8) -> str:
    """ω and the lattice. No path changes the nonlinearity."""
    harmonics = ",".join(f"{h:.{digits}g}" for h in equation.harmonics)
    words = f"ω = {equation.omega:.{digits}g}, A = {equation.A:.{digits}g}"
    return f"{words}, harmonics {harmonics}" if harmonics else words
