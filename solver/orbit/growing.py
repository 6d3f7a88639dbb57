"""The states of one cell where shooting cannot name them, each grown from a linear level of the cell.

The cell stands alone, with ψ = 0 on its borders. The branch of states that starts at a level is followed to
ever larger amplitudes, and a state is wherever it passes ω. They are found by collocation in sines, to about
a hundredth: they are guesses for Newton's method, and what its results are compared with.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.flow.nonlinearity import Nonlinearity, make_nonlinearity
from solver.linear.levels import lone_cell, sines
from solver.model.equation import Equation
from solver.runtime.arrays import Array

_SQUARES = np.geomspace(1e-14, 1e14, 113)
_MOST_STEPS = 80
_CONVERGED = 1e-3


class Grown(NamedTuple):
    """ψ = Σ series[k] sin (k + 1)πt, with t from 0 to 1 across the cell. Its first lobe is positive."""

    series: Array
    peak: float

    def __call__(self, t: Array) -> Array:
        return np.sin(np.outer(t, math.pi * np.arange(1, len(self.series) + 1))) @ self.series


class Cell(NamedTuple):
    linear: Array
    g: Array
    terms: Nonlinearity


@lru_cache(maxsize=1024)
def grown_states(equation: Equation, borders: tuple[float, float], nodes: int) -> tuple[Grown, ...]:
    """The states with so many nodes, in the order in which their branch meets them."""
    linear, levels, modes, g = lone_cell(equation, borders, max(nodes + 1, 3))
    cell = Cell(linear, g, make_nonlinearity(equation))
    level, mode, turns = levels[nodes], modes[:, nodes], equation.attracts and equation.repels
    if not turns and (level > 0) != equation.attracts:
        return ()
    mode = mode / np.abs(mode).max()
    shifts = np.abs(cell.terms.factor(cell.g, np.outer(_SQUARES, mode**2))).max(axis=1)
    psi = mode * math.sqrt(
        _SQUARES[max(int(np.argmax(shifts > min(abs(level) / 2, 2, shifts.max() / 4))) - 1, 0)]
    )
    limit = 20 + 6 * (abs(level) + level - levels[0] + np.ptp(np.diag(cell.linear)))
    last, found = (0 * psi, level), []
    ratio = largest = 1.25 if turns else 1.6
    for _ in range(_MOST_STEPS):
        if (point := _on_branch(cell, psi)) is None:
            psi, ratio = psi / math.sqrt(ratio), math.sqrt(ratio)
            if ratio < 1.002:
                break
            continue
        if point[1] * last[1] <= 0 and (state := _at_omega(cell, last, point)):
            found.append(state)
        if (found and not turns) or np.abs(cell.terms.factor(cell.g, point[0] ** 2)).max() > limit:
            break
        ratio = min(ratio**1.5, largest)
        last, psi = point, point[0] * ratio
    return tuple(found)


def _linearised(cell: Cell, psi: Array, excess: float) -> tuple[Array, Array]:
    """The equation's residual at the frequency ω + `excess`, and its Jacobian."""
    factor, stiffening = cell.terms.factor(cell.g, psi * psi), cell.terms.stiffening(cell.g, psi * psi)
    return cell.linear @ psi + (factor - excess) * psi, cell.linear + np.diag(
        factor - excess + 2 * stiffening
    )


def _on_branch(cell: Cell, guess: Array) -> tuple[Array, float] | None:
    """A state about as tall as the guess, and its frequency less ω; None if Newton's method strays."""
    psi, weights, size = guess, guess**3, np.abs(guess).max()
    excess = float(psi @ _linearised(cell, psi, 0)[0] / (psi @ psi))
    system = np.zeros((len(psi) + 1, len(psi) + 1))
    system[-1, :-1] = weights / np.abs(weights).max()
    for _ in range(6):
        residual, system[:-1, :-1] = _linearised(cell, psi, excess)
        system[:-1, -1] = -psi
        step = np.linalg.solve(system, np.append(residual, 0))
        psi, excess = psi - step[:-1], excess - step[-1]
        if not np.abs(psi - guess).max() < 0.3 * size:
            break
        if np.abs(step[:-1]).max() < math.sqrt(_CONVERGED) * size:
            return psi, excess
    return None


def _at_omega(cell: Cell, before: tuple[Array, float], after: tuple[Array, float]) -> Grown | None:
    """The state between two points of the branch. Near a level, it is ψ² that is linear in the frequency."""
    (low, high), share = (
        (np.abs(point[0]).max() for point in (before, after)),
        before[1] / (before[1] - after[1]),
    )
    size = math.sqrt(low**2 + share * (high**2 - low**2))
    psi = guess = before[0] + (after[0] - before[0]) * (size - low) / (high - low)
    for _ in range(8):
        residual, jacobian = _linearised(cell, psi, 0)
        psi = psi - (step := np.linalg.solve(jacobian, residual))
        if not np.abs(psi - guess).max() < 0.3 * size:
            break
        if np.abs(step).max() < _CONVERGED * size:
            first = psi[np.argmax(np.abs(psi) > 0.02 * size)]
            series = sines(len(psi)) @ psi * math.copysign(math.sqrt(2 / (len(psi) + 1)), first)
            return Grown(series, float(np.abs(psi).max()))
    return None
