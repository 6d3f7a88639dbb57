"""The least boxes for a graph of words: the checker's inequalities in floats, for all steps at once.

Nothing here is trusted. Arrays have a row for each word and a column for each step of its cell.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from solver.analyses.proof.placing import Placing
from solver.analyses.proof.series import TERMS, bending, evaluator, expand
from solver.analyses.proof.words import Edges
from solver.flow.coefficients import Model
from solver.runtime.arrays import Array

_TERMS = 11
"""The boxes are far wider than what a polynomial with so many terms leaves out."""
_MARGIN = 1e-4
_FLOOR = 1e-9
"""The least radius, in amplitudes."""
_SWEEPS = 400


class Radii(NamedTuple):
    """`tube` is None if the radii did not settle; they are then those of the last sweep."""

    unstable: Array
    stable: Array
    tube: Array | None


class Cell(NamedTuple):
    """The polynomials p, u and s on each step, bounds on their residuals, and those on |∂f/∂ψ| and g."""

    series: Array
    residuals: Array
    stiffness: Array
    strength: Array


def make_cell(model: Model, placing: Placing, states: Array) -> Cell:
    """From (ψ, ψ') and the two directions at a cell's nodes. Each segment is a step."""
    found = expand(model, placing.first, 1, 2 * placing.half, states[0], states[1:])
    series = np.concatenate((found.psi[None], found.directions))
    residuals = 2 * np.abs(series[..., _TERMS:]) @ np.arange(_TERMS, TERMS) ** 2
    residuals += (placing.leak + found.doubt) * np.abs(series).sum(axis=-1)
    return Cell(series[..., :_TERMS].copy(), residuals, 1.001 * found.stiffness, 1.001 * found.strength)


class Boxes:
    """Each step's image in the frame of the next: inside the cells, and along the edges between them."""

    def __init__(
        self, model: Model, half: Array, cells: list[Cell], edges: Edges, spread: Array | float = 0
    ) -> None:
        """`spread` bounds how far v is from that of the cells, in a box of parameters."""
        self.model, self.edges, self.half = model, edges, half
        series = np.stack([cell.series for cell in cells], axis=1)
        self.residuals = np.stack([cell.residuals for cell in cells], axis=1)
        self.stiffness = np.stack([cell.stiffness for cell in cells])
        self.centres, self.sizes = series[0, ..., 0], np.abs(series).sum(axis=-1)
        self.strength = cells[0].strength
        self.residuals, self.stiffness = self.residuals + spread * self.sizes, self.stiffness + spread
        # For each step, the value and the slope in rows, and p, u and s in columns.
        ends = np.moveaxis(series @ evaluator(_TERMS), 0, -1)
        start, end = ends[..., :2, :], ends[..., 4:, :]
        inverse = np.linalg.inv(start[..., 1:])
        # These take a step's value and slope to the t of the next.
        onward = np.broadcast_to(
            np.column_stack((np.ones(len(half)), np.roll(half, -1) / half)), end.shape[:-1]
        )
        # Rows are the coordinates along u and s. Columns are d, m's two, and the errors' two weights.
        self.joints = []
        for a, b in (np.s_[:, :-1], np.s_[:, 1:]), ((edges[0], -1), (edges[1], 0)):
            image = end[a] * onward[a][..., None] - start[b] * (1, 0, 0)
            table = np.abs(
                np.concatenate((inverse[b] @ image, inverse[b] * onward[a][..., None, :]), axis=-1)
            )
            self.joints.append((a, np.ascontiguousarray(np.moveaxis(table, (-2, -1), (0, 1)))))

    def least(self, *, nonlinear: bool, room: float = 0) -> Generator[None, None, Radii]:
        """Raise the radii until the inequalities hold, or would if ∂f/∂ψ did not vary across a tube.

        Each tube is wider by `room` than its solutions need, so they are unique within that distance.
        """
        r_u = r_s = tube = np.full(self.sizes[0].shape, _FLOOR * self.model.amplitude)
        for _ in range(_SWEEPS):
            yield
            error, slope_error = self._errors(r_u, r_s, tube if nonlinear else None)
            new = self._sweep(r_u, r_s, error, slope_error)
            reach = (1 + _MARGIN) * (error + new[0] * self.sizes[1] + new[1] * self.sizes[2]) + room
            change = max(
                (after / now).max() for after, now in zip((*new, reach), (r_u, r_s, tube), strict=True)
            )
            (r_u, r_s), tube = new, reach
            if not tube.max() < self.model.amplitude * (1 if nonlinear else 1e6):
                break
            if change < 1 + (_MARGIN / 4 if nonlinear else 0.01):
                return Radii(r_u, r_s, tube)
        return Radii(r_u, r_s, None)

    def _errors(self, r_u: Array, r_s: Array, tube: Array | None) -> tuple[Array, Array]:
        """Gronwall's bounds on how far a box's image is from the image under the polynomials."""
        (height, u, s), (p_residual, u_residual, s_residual) = self.sizes, self.residuals
        drift = 0 if tube is None else bending(self.model, self.strength, self.half, height + tube) * tube
        k = np.sqrt(self.stiffness + drift)
        residual = p_residual + (u_residual + drift * u) * r_u + (s_residual + drift * s) * r_s
        residual *= 1 + _MARGIN
        return residual * 2 * (np.sinh(k) / k) ** 2, residual * np.sinh(2 * k) / k

    def _sweep(self, r_u: Array, r_s: Array, error: Array, slope_error: Array) -> tuple[Array, Array]:
        """Carry the unstable radii backwards, and the stable ones forwards, through one cell."""
        floor, maps = _FLOOR * self.model.amplitude, []
        for a, (u, s) in self.joints:
            push_u = u[0] + u[2] * r_s[a] + u[3] * error[a] + u[4] * slope_error[a] + floor
            push_s = s[0] + s[1] * r_u[a] + s[3] * error[a] + s[4] * slope_error[a] + floor
            more = 1 + _MARGIN
            maps.append(((more / u[1], more * push_u / u[1]), (more * s[2], more * push_s)))
        (inner_u, inner_s), (edge_u, edge_s) = maps
        (first, second), last_u, first_s = self.edges, np.zeros(len(r_u)), np.zeros(len(r_u))
        np.maximum.at(last_u, first, edge_u[0] * r_u[second, 0] + edge_u[1])
        np.maximum.at(first_s, second, edge_s[0] * r_s[first, -1] + edge_s[1])
        return _recur(last_u, inner_u[0][:, ::-1], inner_u[1][:, ::-1])[:, ::-1], _recur(first_s, *inner_s)


def _recur(first: Array, gain: Array, push: Array) -> Array:
    """r[j + 1] = gain[j]·r[j] + push[j] along each row."""
    total = np.cumprod(gain, axis=1)
    return np.column_stack((first, total * (first[:, None] + np.cumsum(push / total, axis=1))))
