"""The code of an orbit, read from ψ alone, and its Morse index."""

import math

import numpy as np

from solver.errors import CodeMismatchError
from solver.linear.floquet import Lattice
from solver.model.codes import Code, parity_of
from solver.orbit.cell import cell_states
from solver.orbit.newton import Chain
from solver.runtime.lanes import Array


def winding(tangents: Array) -> Array:
    """The Prüfer angle of the tangent at each node. It passes a multiple of π, upwards, at each zero."""
    angle = np.arctan2(tangents[:, 0], tangents[:, 1])
    angle[1:] -= 2 * math.pi * np.cumsum(np.rint(np.diff(angle) / (2 * math.pi)))
    return angle


def read_symbols(lattice: Lattice, chain: Chain) -> Code:
    """For each well of the chain but the first and the last, the cell's state that is nearest to ψ."""
    steps, (symbols, states) = lattice.model.steps, cell_states(lattice)
    cells = np.lib.stride_tricks.sliding_window_view(chain.nodes[steps // 2 :, 0], steps + 1)[::steps]
    nearest = ((states**2).sum(axis=1) - 2 * cells @ states.T).argmin(axis=1)
    return tuple(symbols[k] for k in nearest)


def check_code(lattice: Lattice, chain: Chain, M: int, code: Code) -> None:
    """Raise `CodeMismatchError` unless the chain has this code, M wells after its first, and its symmetry."""
    for well, found in enumerate(read_symbols(lattice, chain), start=2 - M):
        if found != (wanted := code[well - 1] if 1 <= well <= len(code) else 0):
            raise CodeMismatchError(
                f"the strips lead to another code: well {well} reads {found}, not {wanted}"
            )
    if parity := parity_of(code, lattice.L):
        steps, psi = lattice.model.steps, chain.nodes[:, 0]
        cells = psi[M * steps - steps // 2 :][: len(code) * steps + 1]
        # A given M and K cut the two tails differently, by far less than the size of the tails there.
        cut = np.abs(chain.nodes[[0, -1]]).max()
        if np.abs(cells - parity * cells[::-1]).max() > 1e-6 * np.abs(cells).max() + cut:
            raise CodeMismatchError("the strips lead to a lopsided soliton, but this code is symmetric")


def morse_index(lattice: Lattice, chain: Chain, parity: int = 0) -> int:
    """The half turns that the tangent loses, over the whole chain, against that of ψ = 0.

    It is Σ|i| for a coded soliton. Along a branch it changes only at a fold, or where another branch crosses.
    With a `parity`, it counts only the even or the odd modes of a symmetric orbit.
    """
    angle, steps = winding(chain.tangents), lattice.model.steps
    if parity:
        half, line = len(chain.growth) // 2, math.pi / 2 * (parity > 0)
        bloch = winding(lattice.bloch)[half % steps] + half // steps * lattice.L * math.pi
        return math.floor((bloch - line) / math.pi) - math.floor((angle[half] - line) / math.pi)
    decaying = math.atan2(*lattice.tail[0])
    turns = math.floor((angle[-1] - decaying) / math.pi) - math.floor((angle[0] - decaying) / math.pi)
    return lattice.L * (len(chain.growth) // steps) - turns
