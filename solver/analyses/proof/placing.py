"""Where a certificate's steps lie: the solver's grid, in the checker's whole numbers."""

import math
from typing import Any, NamedTuple

import numpy as np
from flint import arb

from solver.analyses.proof.line import NO_TABLES
from solver.analyses.proof.record import NODE_BITS, NotProvedError
from solver.formula.table import Table
from solver.linear.floquet import Lattice
from solver.model.equation import Equation
from solver.numbers.balls import precision, to_fixed
from solver.runtime.arrays import Array


class Placing(NamedTuple):
    """A certificate's `keys`, a cell's `first` node, and each step's width as a whole number, and half of it
    in the solver's units. `leak` foresees the checker's bound for the jumps in the margins."""

    keys: dict[str, Any]
    first: int
    widths: list[int]
    half: Array
    leak: float


def refuse_tables(equation: Equation) -> None:
    if isinstance(equation.U, Table):
        raise NotProvedError(NO_TABLES)


def place(lattice: Lattice, first: int, stride: int, bits: int) -> Placing:
    """Steps of `stride` segments, for cells that start at the node `first`."""
    grid, medium = lattice.grid, lattice.grid.medium
    count, offset = grid.steps // stride, first // stride
    keys: dict[str, Any] = {"bits": bits, "steps": count}
    if lattice.equation.is_cosine_sum:
        keys["offset"] = 2 * offset + 1 + int(2 * count * grid.cells.offset)
        return Placing(keys, first, [1] * count, np.full(count, math.pi / (2 * count)), 0.0)
    bits += NODE_BITS
    with precision(bits + 32):
        d = medium.exact_period()
        nodes = [int(to_fixed(x / d, bits)) for x in grid.exact_x(range(0, grid.steps, stride))]
        ends, margin = [*nodes, nodes[0] + (1 << bits)], 0
        # The grid has one node for breaks that doubles cannot tell apart. The margin must hold them all.
        low, high = (
            (end / 2**bits + side) * medium.d for end, side in ((ends[0], -1e-12), (ends[-1], 1e-12))
        )
        shares = np.array([end / 2**bits for end in ends])
        for found in (*medium.U.breaks(low, high), *medium.g.breaks(low, high)):
            apart = found.ball() / d * arb(2) ** bits - ends[np.abs(shares - found.x / medium.d).argmin()]
            margin = max(margin, int(to_fixed(apart.abs_upper(), 0)) + 4)
    widths = [ends[k % count + 1] - ends[k % count] for k in range(offset, offset + count)]
    half = np.array([width / 2**bits for width in widths]) * math.pi / 2
    jump = (
        np.ptp(medium.survey.U) + 4 * np.ptp(medium.survey.g) * lattice.model.amplitude**2
    ) / medium.energy
    leak = 4 * math.pi * (margin / 2**bits) * float(half.max() * jump)
    return Placing(keys | {"offset": offset, "nodes": nodes, "margin": margin}, first, widths, half, leak)
