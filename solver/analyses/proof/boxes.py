"""The least boxes for a graph of words: the checker's inequalities in floats, for all steps at once.

Nothing here is trusted. Arrays have a row for each word and a column for each step of its cell.
"""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from solver.analyses.proof.words import Edges
from solver.flow.coefficients import Model
from solver.runtime.arrays import Array

DEGREE = 10
"""The boxes are far wider than what a polynomial of this degree leaves out."""
_MARGIN = 1e-4
_FLOOR = 1e-9
"""The least radius, in amplitudes."""
_SWEEPS = 400


class Radii(NamedTuple):
    """`tube` is None if the radii did not settle; they are then those of the last sweep."""

    unstable: Array
    stable: Array
    tube: Array | None


def cosine_series(model: Model, amplitudes: Array) -> Array:
    """The Taylor coefficients in t of (dx/dt)² Σ amplitudes[j] cos 2jx, on each step from a barrier's top."""
    half, n = model.spacing / 2, np.arange(2 * DEGREE)[:, None, None]
    rates, centres = (
        2.0 * np.arange(len(amplitudes)),
        np.arange(model.steps)[:, None] * 2 * half - math.pi / 2,
    )
    terms = np.cos(rates * centres + n * math.pi / 2) * (rates * half) ** n / np.cumprod(n.clip(1), axis=0)
    return terms @ amplitudes * half**2


def _size(series: Array) -> Array:
    return np.abs(series).sum(axis=0)


class Steps(NamedTuple):
    """The polynomials p, u and s in `series`, and the size of the residual of each and of ∂f/∂ψ."""

    series: Array
    residuals: Array
    linear: Array


def expand(model: Model, states: Array) -> Steps:
    """From (ψ, ψ') and the two directions at each step's centre, in the shape (word, step, 3, 2)."""
    half = model.spacing / 2
    v, g, q = cosine_series(model, model.v), cosine_series(model, model.g), model.q * half**2
    y = np.zeros((DEGREE + 5, 3, *states.shape[:2]))
    y[0], y[1] = np.moveaxis(states * (1, half), (3, 2), (0, 1))
    p = y[:, 0]
    square, factor, force = np.zeros_like(p), np.zeros_like(y), np.zeros_like(y)
    for n in range(len(y)):
        square[n] = (p[: n + 1] * p[n::-1]).sum(axis=0)
        cubic = (square[: n + 1] * g[n::-1, None]).sum(axis=0)
        quintic = q * (square[: n + 1] * square[n::-1]).sum(axis=0)
        factor[n, 0], factor[n, 1:] = v[n] + cubic + quintic, v[n] + 3 * cubic + 5 * quintic
        force[n] = (factor[: n + 1] * y[n::-1]).sum(axis=0)
        if n + 2 <= DEGREE:
            y[n + 2] = force[n] / ((n + 1) * (n + 2))
    # The residual's later terms are smaller than those computed here.
    return Steps(y[: DEGREE + 1], 2 * _size(force[DEGREE - 1 :]), _size(factor[:, 1]))


def _at_end(series: Array, t: float) -> Array:
    """A matrix for each step: rows for the value and the slope, and columns for p, u and s."""
    n = np.arange(len(series))
    return np.moveaxis(np.tensordot([t**n, n * t ** (n - 1)], series, 1), (0, 1), (2, 3))


class Boxes:
    """Each step's image in the frame of the next: inside the cells, and along the edges between them."""

    def __init__(self, model: Model, steps: Steps, edges: Edges) -> None:
        self.model, self.steps, self.edges = model, steps, edges
        self.sizes = _size(steps.series)
        self.g = _size(cosine_series(model, model.g))
        start, end = _at_end(steps.series, -1.0), _at_end(steps.series, 1.0)
        inverse = np.linalg.inv(start[..., 1:])
        self.joints = []
        for a, b in (np.s_[:, :-1], np.s_[:, 1:]), ((edges[0], -1), (edges[1], 0)):
            image = end[a] - start[b] * (1, 0, 0)
            table = np.abs(np.concatenate((inverse[b] @ image, inverse[b]), axis=-1))
            self.joints.append((a, np.ascontiguousarray(np.moveaxis(table, (-2, -1), (0, 1)))))

    def least(self, *, nonlinear: bool) -> Generator[None, None, Radii]:
        """Raise the radii until the inequalities hold, or would if ∂f/∂ψ did not vary across a tube."""
        r_u = r_s = tube = np.full(self.sizes[0].shape, _FLOOR * self.model.amplitude)
        for _ in range(_SWEEPS):
            yield
            error, slope_error = self._errors(r_u, r_s, tube * nonlinear)
            new = self._sweep(r_u, r_s, error, slope_error)
            reach = (1 + _MARGIN) * (error + new[0] * self.sizes[1] + new[1] * self.sizes[2])
            change = max(
                (after / now).max() for after, now in zip((*new, reach), (r_u, r_s, tube), strict=True)
            )
            (r_u, r_s), tube = new, reach
            if not tube.max() < self.model.amplitude * (1 if nonlinear else 1e6):
                break
            if change < 1 + (_MARGIN / 4 if nonlinear else 0.01):
                return Radii(r_u, r_s, tube)
        return Radii(r_u, r_s, None)

    def _errors(self, r_u: Array, r_s: Array, tube: Array) -> tuple[Array, Array]:
        """Gronwall's bounds on how far a box's image is from the image under the polynomials."""
        (height, u, s), (p_residual, u_residual, s_residual) = self.sizes, self.steps.residuals
        top, q = height + tube, self.model.q * (self.model.spacing / 2) ** 2
        drift = (6 * self.g + 20 * q * top**2) * top * tube
        k = np.sqrt(self.steps.linear + drift)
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
