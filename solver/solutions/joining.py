"""A soliton from its cells' states, where there are no strips or they lie too close together to be told apart."""

import numpy as np

from solver.linear.floquet import Lattice
from solver.model.codes import Code
from solver.orbit.accuracy import make_cutoff, typical_wells
from solver.orbit.cell import cell_states, in_cells
from solver.orbit.newton import relax
from solver.orbit.profile import Profile

_LEAST_MULTIPLIER = 4
_MARGIN = 0.2
"""How far a cell may be from its state, as a share of the way from that state to the nearest other."""


def joined(lattice: Lattice, code: Code) -> Profile | None:
    """Newton's method from the states side by side, if it leaves every cell unmistakably in its own."""
    if abs(lattice.multiplier) < _LEAST_MULTIPLIER:
        return None
    model, (symbols, states) = lattice.model, cell_states(lattice, code)
    K = max(typical_wells(lattice, make_cutoff(lattice), 9), 1)
    if not set(code) <= set(symbols):
        return None
    wanted = [symbols.index(symbol) for symbol in (*[0] * K, *code, *[0] * K)]
    psi = np.pad(states[wanted, :-1].ravel(), (model.steps // 2, model.steps // 2 + 1))
    guess = np.column_stack((psi, np.gradient(psi, np.append(0, np.cumsum(model.widths(len(psi) - 1))))))
    chain = relax(model, guess, lattice.direction, lattice.end_row, lattice.parity(code))
    if chain is None:
        return None
    moved = np.linalg.norm(in_cells(chain, model.steps) - states[wanted], axis=1)
    nearest_other = np.sort(np.linalg.norm(states[:, None] - states, axis=2), axis=1)[:, 1]
    return Profile(lattice, chain, K + 1, K) if (moved < _MARGIN * nearest_other[wanted]).all() else None
