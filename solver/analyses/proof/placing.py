"""Where a certificate's steps lie: the solver's grid, in the checker's whole numbers."""

import math
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from flint import arb

from solver.analyses.proof.certificates import new_certificate
from solver.analyses.proof.curves import Curve, Refusal
from solver.analyses.proof.line import NO_TABLES, Line
from solver.analyses.proof.record import NODE_BITS, Interval, NotProvedError
from solver.formula.table import Table
from solver.linear.far import far_lattice
from solver.linear.floquet import Lattice
from solver.model.equation import Equation
from solver.model.medium import PROBES
from solver.numbers.balls import precision, to_fixed
from solver.runtime.arrays import Array


class Placing(NamedTuple):
    """A certificate's `keys`, a cell's `first` node, and each step's width: in units of which a period has
    `whole`, and half of it in the solver's units. `leak` foresees the checker's bound for the jumps in the
    margins. The steps are those of one cell, or with W of all; each then has its `own` keys."""

    keys: dict[str, Any]
    first: int
    widths: list[int]
    whole: int
    leak: float = 0.0
    own: tuple[dict[str, Any], ...] = ()

    @property
    def half(self) -> Array:
        return np.array([width / self.whole for width in self.widths]) * math.pi / 2


class Box(NamedTuple):
    """A rectangle of parameters."""

    omega: Interval
    A: Interval

    @property
    def keys(self) -> dict[str, list[Decimal]]:
        return {"omega": list(self.omega), "A": list(self.A)}

    def centre(self, equation: Equation) -> Equation:
        return equation.at(self.omega.middle, self.A.middle)

    def spread(self, equation: Equation, half: Array) -> Array:
        """The checker's bound on how far v is from the centre's, on steps that are twice so wide."""
        omega, A = (float(ends.upper - ends.lower) / 2 for ends in self)
        medium = equation.medium
        return 1.001 * (omega + A * np.exp(2 * half * medium.length)) / medium.energy * half**2


def refuse_unprovable(equation: Equation) -> None:
    if isinstance(equation.U, Table):
        raise NotProvedError(NO_TABLES)
    if equation.medium.uniform:
        raise NotProvedError(
            "nothing in this equation depends on x, so each shift of a solution is a solution too, and the"
            " proof needs one that is isolated. Here the first integral gives the solution by a quadrature"
        )
    for side, name in (-1, "left"), (1, "right"):
        if not far_lattice(equation.medium, side):
            raise NotProvedError(
                f"on the {name}, W settles neither to a constant nor to a function that repeats with the"
                " lattice, as in a trap or a quasiperiodic lattice, so the soliton's tail cannot be bounded"
            )


def place(lattice: Lattice, first: int, stride: int, bits: int, cells: int = 1) -> Placing:
    """Steps of `stride` segments, for cells that start at the node `first`. With W that starts a period."""
    grid, medium = lattice.grid, lattice.grid.medium
    length, origin = grid.steps * grid.cells.count, -grid.first * grid.steps
    count, offset = length // stride, (first - origin) // stride
    keys: dict[str, Any] = {"bits": bits, "steps": count}
    if lattice.equation.is_cosine_sum and grid.alike:
        keys["offset"] = 2 * offset + 1 + int(2 * count * grid.cells.offset)
        return Placing(keys, first, [1] * count, count)
    bits += NODE_BITS
    whole, periods = 1 << bits, range(offset // count, offset // count + cells) if medium.W else range(1)
    with precision(bits + 48):
        d, margin, rows = medium.exact_period(), 0, []
        for period in periods:
            x = grid.exact_x(range(origin + period * length, origin + (period + 1) * length, stride))
            rows.append([int(to_fixed(node / d - period, bits)) for node in x])
        for period, row in zip(periods, rows, strict=True):
            ends = [rows[0][0], *row[1:], rows[0][0] + whole]
            # The grid has one node for breaks that doubles cannot tell apart. The margin must hold them all.
            shares = np.array([end / whole for end in ends])
            for function, shift in (medium.U, 0), (medium.g, 0), (medium.W, period):
                low, high = (
                    shares[[0, -1]] + shift + np.array([-1e-12, 1e-12]) * (1 + abs(shift))
                ) * medium.d
                for found in function.breaks(low, high) if function else ():
                    nearest = ends[np.abs(shares + shift - found.x / medium.d).argmin()]
                    apart = (found.ball() / d - shift) * whole - nearest
                    margin = max(margin, int(to_fixed(apart.abs_upper(), 0)) + 4)
    nodes, turn = rows[0], offset % count
    widths = [b - a for row in rows for a, b in pairwise([nodes[0], *row[1:], nodes[0] + whole])]
    heights = medium.heights((np.array(periods)[:, None] + PROBES).ravel() * medium.d)
    strength = 4 * np.ptp(medium.survey.g) * lattice.model.amplitude**2
    jump = (np.ptp(medium.survey.U) + (2 * np.ptp(heights) if medium.W else 0) + strength) / medium.energy
    return Placing(
        keys | {"offset": offset, "nodes": nodes, "margin": margin},
        first,
        widths[turn:] + widths[:turn],
        whole,
        2 * math.pi**2 * (margin / whole) * (max(widths) / whole) * float(jump),
        tuple({} if row[1:] == nodes[1:] else {"nodes": row[1:]} for row in rows) if medium.W else (),
    )


def wobble(equation: Equation, edge: float, side: int, periods: int) -> float:
    """How loosely the checker knows W beyond `edge`, in a loop of so many periods, in the solver's units."""
    keys = new_certificate(equation, "soliton", bits=40, nodes=[])
    assert equation.W
    with precision(64):
        line = Line(keys | {"W": ""})
        line.W = Curve("W", equation.W, line.values)
        try:
            curve, radii = line.beyond(arb(edge), side, periods), []
            for x in (edge + side * PROBES[:24] * periods * equation.medium.d).tolist():
                radii.append(float(curve.series(curve.piece(arb(x), arb(x), 0), arb(x), 1)[0].rad()))
        except Refusal:
            return math.inf
    return float(np.nan_to_num(radii, nan=math.inf).max()) / equation.medium.energy
