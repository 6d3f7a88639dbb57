"""An equation's alphabets, as what its classes of codes are made of."""

from solver.linear.floquet import make_lattice
from solver.model.classes import Alphabets
from solver.model.equation import Equation
from solver.orbit.cell import cell_states


def alphabets(equation: Equation, wells: int) -> Alphabets:
    """Where cells differ, those of so many from `first_cell` on. Raises `InputError` if ω is in no gap."""
    lattice = make_lattice(equation)
    if equation.alike:
        return Alphabets((cell_states(lattice).symbols,), lattice.L, equation.even, endless=equation.attracts)
    cells = tuple(cell_states(lattice, (), well).symbols for well in range(1, wells + 1))
    return Alphabets(cells, lattice.L, mirror=False, alike=False, endless=equation.attracts)
