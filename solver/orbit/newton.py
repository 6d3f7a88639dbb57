"""Newton's method for a chain of multiple-shooting nodes.

The first node may move only along a given direction, and the last must satisfy row·(ψ, ψ') = 0. The linear
systems are block bidiagonal, and Godunov's orthogonal sweep solves them in linear time: the part of a
correction across the unstable direction is carried forwards, and the part along it backwards, so that each
decays on its way. Exponentially small tails keep their relative accuracy.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.flow.coefficients import Model
from solver.flow.grid import ORDER
from solver.flow.segments import shoot
from solver.runtime.arrays import Array
from solver.runtime.compiling import kernel


@kernel
def orient(jacobians: Array, tangents: Array, growth: Array) -> None:
    """Carry the unit vector tangents[0] along the chain: Jₖ tangents[k] = growth[k] tangents[k + 1]."""
    for k in range(len(jacobians)):
        a = jacobians[k, 0] * tangents[k, 0] + jacobians[k, 1] * tangents[k, 1]
        b = jacobians[k, 2] * tangents[k, 0] + jacobians[k, 3] * tangents[k, 1]
        growth[k] = (a * a + b * b) ** 0.5
        tangents[k + 1, 0], tangents[k + 1, 1] = a / growth[k], b / growth[k]


@kernel
def sweep(
    jacobians: Array, tangents: Array, growth: Array, forcing: Array, row: Array, miss: float, change: Array
) -> None:
    """Solve change[k + 1] = Jₖ change[k] + forcing[k] with row·change[−1] = −miss.

    On entry change[0] is the part of the first node's change that is given; it may add any multiple of
    tangents[0]. `forcing` is overwritten.
    """
    n = len(jacobians)
    for k in range(n):
        a = jacobians[k, 0] * change[k, 0] + jacobians[k, 1] * change[k, 1] + forcing[k, 0]
        b = jacobians[k, 2] * change[k, 0] + jacobians[k, 3] * change[k, 1] + forcing[k, 1]
        forcing[k, 0] = a * tangents[k + 1, 0] + b * tangents[k + 1, 1]
        across = b * tangents[k + 1, 0] - a * tangents[k + 1, 1]
        change[k + 1, 0], change[k + 1, 1] = -across * tangents[k + 1, 1], across * tangents[k + 1, 0]
    miss = miss + row[0] * change[n, 0] + row[1] * change[n, 1]
    along = -miss / (row[0] * tangents[n, 0] + row[1] * tangents[n, 1])
    for k in range(n, -1, -1):
        if k < n:
            along = (along - forcing[k, 0]) / growth[k]
        change[k, 0] += along * tangents[k, 0]
        change[k, 1] += along * tangents[k, 1]


@kernel
def _iterate(
    model: Model,
    nodes: Array,
    jacobians: Array,
    tangents: Array,
    growth: Array,
    row: Array,
    rough: bool,
    sizes: Array,
) -> tuple[int, float]:
    """The number of iterations, whose `sizes` it fills in, or 0 for a failure; and the error of a step."""
    defects, change = np.empty((len(jacobians), 2)), np.empty(nodes.shape)
    previous, order = math.inf, 11 if rough else ORDER
    for turn in range(len(sizes)):
        step_error = shoot(model, nodes, defects, jacobians, order)
        orient(jacobians, tangents, growth)
        change[0, 0] = change[0, 1] = 0.0
        sweep(
            jacobians, tangents, growth, defects, row, row[0] * nodes[-1, 0] + row[1] * nodes[-1, 1], change
        )
        size = 0.0
        for k in range(len(nodes)):
            here = (abs(change[k, 0]) + abs(change[k, 1]) / model.rate) / model.amplitude
            if not here < math.inf:
                return 0, step_error
            size = max(size, here)
        sizes[turn] = size
        damping = min(1.0, 0.25 / size)
        for k in range(len(nodes)):
            nodes[k, 0] += damping * change[k, 0]
            nodes[k, 1] += damping * change[k, 1]
        # A correction that is small and no longer shrinks is rounding error.
        if order == ORDER and (size < 1e-13 or 0.25 * previous < size < 1e-9):
            return turn + 1, step_error
        previous = size if order == ORDER else math.inf
        if size < 1e-4:
            order = ORDER
    return 0, 0.0


def centre_row(parity: int) -> Array:
    """The condition at the centre of an even (+1) or an odd (−1) orbit: ψ' = 0 or ψ = 0."""
    return np.array([0.0, 1.0] if parity > 0 else [1.0, 0.0])


def reflect(table: NDArray[Any], parity: int) -> None:
    """Make the second half of a table of states the mirror image of the first."""
    half = len(table) // 2
    for column, sign in enumerate((parity, -parity)):
        np.multiply(table[half - 1 :: -1, column], sign, out=table[half + 1 :, column])


def first_half(table: Array, parity: int) -> Array:
    """The states up to the centre of a symmetric orbit, which are all that need solving; else all."""
    return table[: len(table) // 2 + 1] if parity else table


def unfolded(half: Array, parity: int) -> Array:
    """The table of states of which this is the `first_half`."""
    if not parity:
        return half
    table = np.concatenate((half, half[1:]))
    table[len(half) - 1] *= 1 - centre_row(parity)
    reflect(table, parity)
    return table


def solve_linear(
    solver: Callable[..., None],
    linear: tuple[NDArray[Any], NDArray[Any], NDArray[Any]],
    forcing: NDArray[Any],
    row: Any,
    miss: Any,
    change: NDArray[Any],
    parity: int,
) -> None:
    """Run `sweep`, compiled or not, over a whole chain or over the first half of a symmetric one."""
    jacobians, tangents, growth = linear
    if parity:
        solver(jacobians[: len(growth) // 2], tangents, growth, forcing, centre_row(parity), 0.0, change)
        reflect(change, parity)
    else:
        solver(jacobians, tangents, growth, forcing, row, miss, change)


@dataclass(frozen=True, eq=False)
class Chain:
    """An orbit at the nodes of whole periods, with its linearisation.

    `tangents` are unit vectors along the unstable manifold, oriented with ε, and `growth` is how much each
    segment stretches them. `step_error` bounds the error of one Taylor step.

    A `parity` of ±1 holds the orbit even or odd about its centre. A wide soliton barely feels where the
    lattice is, and without that it would slide under the rounding error.
    """

    nodes: Array
    jacobians: Array
    tangents: Array
    growth: Array
    step_error: float
    parity: int = 0
    corrections: tuple[float, ...] = ()
    """The relative sizes of the Newton steps that led to it."""

    def respond(
        self, row: Array, forcing: Array | None = None, start: Array | None = None, miss: float = 0
    ) -> Array:
        """How the nodes move if the segments are forced, the first node is pushed, or the end is missed."""
        change = np.empty_like(self.nodes)
        change[0] = 0 if start is None else start
        forcing = np.zeros((len(self.growth), 2)) if forcing is None else np.array(forcing, order="C")
        linear = self.jacobians, self.tangents, self.growth
        solve_linear(sweep, linear, forcing, row, float(miss), change, self.parity)
        return change

    def unfolded(self, parity: int) -> "Chain":
        """The chain of which this is the first half. A segment's mirror image has its diagonal swapped."""
        if not parity:
            return self
        nodes, half = unfolded(self.nodes, parity), len(self.growth)
        jacobians, tangents, growth = _tables(nodes, self.tangents[0])
        jacobians[:half] = self.jacobians
        for entry, source in enumerate((3, 1, 2, 0)):
            jacobians[half:, entry] = self.jacobians[::-1, source]
        orient(jacobians, tangents, growth)
        return Chain(nodes, jacobians, tangents, growth, self.step_error, parity, self.corrections)


def relax(
    model: Model, guess: Array, tangent: Array, row: Array, parity: int = 0, *, rough: bool = False
) -> Chain | None:
    """The orbit near `guess`, which is overwritten, or None if Newton's method does not converge.

    For a `rough` guess, the first iterations save time with a low degree.
    """
    if parity:
        half = relax(model, first_half(guess, parity), tangent, centre_row(parity))
        return half.unfolded(parity) if half else None
    jacobians, tangents, growth = _tables(guess, tangent)
    turns, step_error = _iterate(model, guess, jacobians, tangents, growth, row, rough, sizes := np.empty(40))
    return (
        Chain(guess, jacobians, tangents, growth, step_error, 0, tuple(sizes[:turns].tolist()))
        if turns
        else None
    )


def linearise(model: Model, nodes: Array, tangent: Array) -> tuple[Chain, Array]:
    """The nodes as they are, as a chain, and their defects."""
    jacobians, tangents, growth = _tables(nodes, tangent)
    defects = np.empty((len(growth), 2))
    step_error = shoot(model, nodes, defects, jacobians, ORDER)
    orient(jacobians, tangents, growth)
    return Chain(nodes, jacobians, tangents, growth, step_error), defects


def _tables(nodes: Array, tangent: Array) -> tuple[Array, Array, Array]:
    tangents = np.empty_like(nodes)
    tangents[0] = tangent
    return np.empty((len(nodes) - 1, 4)), tangents, np.empty(len(nodes) - 1)
