"""A soliton from its cells' states, where there are no strips or they are too close to be told apart."""

import math
from collections.abc import Iterable

import numpy as np

from solver.linear.floquet import Lattice
from solver.model.codes import Code
from solver.orbit.accuracy import make_cutoff, typical_wells
from solver.orbit.cell import cell_states, in_cells, occupied
from solver.orbit.newton import relax
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array

_LEAST_DECAY = math.log(4)
MARGIN = 0.2
"""How far a cell may be from its state, as a share of the way from that state to the nearest other."""


def empty_wells(lattice: Lattice) -> int:
    """The K of a joined soliton; M is one more."""
    return max(typical_wells(lattice, make_cutoff(lattice), 9), 1 if lattice.grid.alike else 4)


def joined(lattice: Lattice, code: Code, margin: float = MARGIN) -> Profile | None:
    """Newton's method from the states side by side, if it leaves every cell unmistakably in its own."""
    if lattice.grid.alike and lattice.decay < _LEAST_DECAY:
        return None
    K, half = empty_wells(lattice), lattice.model.steps // 2
    lattice, word = lattice.between(-K, len(code) + K + 1), (*[0] * K, *code, *[0] * K)
    if (found := _states(lattice, code, word, range(K, K + len(code)))) is None:
        return None
    psi = np.pad(found[0][:, :-1].ravel(), (half, half + 1))
    guess = np.column_stack(
        (psi, np.gradient(psi, np.append(0, np.cumsum(lattice.model.widths(len(psi) - 1)))))
    )
    if not (chain := relax(lattice.model, guess, lattice.direction, lattice.end_row, lattice.parity(code))):
        return None
    cells = in_cells(chain, 2 * half)
    if not (found := _states(lattice, code, word, {*range(K, K + len(code)), *occupied(cells)})):
        return None
    apart = np.linalg.norm(cells - found[0], axis=1) < margin * found[1]
    return Profile(lattice, chain, K + 1, K) if apart.all() else None


def _states(lattice: Lattice, code: Code, word: Code, places: Iterable[int]) -> tuple[Array, Array] | None:
    """At those places of the word, its states and how far the nearest others are; None if one is lacking."""
    own, nearest = np.zeros((len(word), lattice.model.steps + 1)), np.full(len(word), math.inf)
    # Cells that are alike are all looked up at once.
    for group in [list(range(len(word)))] if lattice.grid.alike else ([k] for k in places):
        symbols, states = cell_states(lattice, code, lattice.wells[0] + 1 + group[0])
        if not {word[k] for k in group} <= set(symbols):
            return None
        wanted, distances = (
            [symbols.index(word[k]) for k in group],
            np.linalg.norm(states[:, None] - states, axis=2),
        )
        np.fill_diagonal(distances, math.inf)
        own[group], nearest[group] = states[wanted], distances.min(axis=1)[wanted]
    # A cell that holds only 0 must still be small beside the others.
    return own, np.minimum(nearest, 2 * np.linalg.norm(own, axis=1).max())
