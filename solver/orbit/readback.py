"""The code of an orbit, read from the orbit alone.

Symbol i is a state of one well with L − |i| nodes. The nodes are counted on the tangent to the unstable
manifold, which solves the linearised equation: unlike ψ, it has L of them in an empty well too, however
the neighbours' tails overlap there. The count runs from one barrier's top to the next, in half turns past
the direction of the decaying Bloch solution, which an unstable tangent never has.
"""

import math

import numpy as np
from numpy.typing import NDArray

from solver.codes import Code
from solver.errors import CodeMismatchError
from solver.floquet import Lattice
from solver.flow.lanes import Array
from solver.orbit.newton import Chain


def winding(tangents: Array) -> Array:
    """The Prüfer angle of the tangent at each node. It passes a multiple of π, upwards, at each zero."""
    angle = np.arctan2(tangents[:, 0], tangents[:, 1])
    angle[1:] -= 2 * math.pi * np.cumsum(np.rint(np.diff(angle) / (2 * math.pi)))
    return angle


def read_symbols(lattice: Lattice, chain: Chain) -> NDArray[np.int64]:
    """The symbol of each well of the chain but the first and the last."""
    steps = lattice.model.steps
    decaying = math.atan2(*lattice.tail[steps // 2])
    half_turns = np.floor((winding(chain.tangents)[steps // 2 :: steps] - decaying) / math.pi)
    nodes = np.diff(half_turns).astype(np.int64)
    psi, dpsi = chain.nodes[steps:-1:steps].T
    # The leftmost lobe's sign, from the lobe at the centre or the crossing there.
    lobe = np.where(nodes % 2, -dpsi, psi) * np.where(nodes // 2 % 2, -1, 1)
    return (lattice.L - nodes) * np.where(lobe < 0, -1, 1)


def check_code(lattice: Lattice, chain: Chain, M: int, code: Code) -> None:
    """Raise `CodeMismatchError` unless the chain has this code, M wells after its first."""
    found = read_symbols(lattice, chain)
    wanted = np.zeros_like(found)
    wanted[M - 1 : M - 1 + len(code)] = code
    if len(wrong := np.flatnonzero(found != wanted)):
        k = wrong[0]
        raise CodeMismatchError(
            f"the strips lead to another code: well {k + 2 - M} reads {found[k]}, not {wanted[k]}"
        )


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
