"""The Taylor polynomials of a certificate's steps, in t = (x − centre)/half. A row is a step."""

import math
from typing import NamedTuple

import numpy as np

from solver.flow import grid
from solver.flow.coefficients import Model
from solver.flow.segments import potentials
from solver.runtime.arrays import Array

TERMS = 24
_POWERS = np.arange(grid.TERMS)[:, None]
_CENTRED = np.array([[math.comb(n, k) / 2**n for k in range(TERMS)] for n in range(TERMS)])
"""Takes the coefficients in (1 + t)/2 to those in t."""


class Series(NamedTuple):
    """The coefficients of ψ and of the two directions, and bounds on |∂f/∂ψ| and on g, both in t.

    `doubt` is how wrong f/ψ may be, since U and g are cut off and are taken at a rounded x.
    """

    psi: Array
    directions: Array
    stiffness: Array
    strength: Array
    doubt: Array


def expand(model: Model, first: int, stride: int, h: Array, states: Array, directions: Array) -> Series:
    """The series on steps of one or two segments of the widths h, from the model's node `first` on.

    `states` and both `directions` are at the left end of each step's last segment.
    """
    length = len(model.table) // grid.PARTS
    rows = (first + stride - 1) % length + stride * np.arange(len(h))
    nodes = np.zeros((rows[-1] + 2, 2))
    nodes[rows] = states
    scales = h ** (_POWERS + 2)
    factors = np.zeros((TERMS, 3, len(h)))
    factors[: grid.TERMS] = (potentials(model, nodes)[:, :, rows] * scales)[[1, 0, 0]].swapaxes(0, 1)
    y = np.zeros_like(factors)
    y[:2] = np.concatenate([states[None], directions]).transpose(2, 0, 1)
    y[1] *= h
    for k in range(TERMS - 2):
        y[k + 2] = (factors[: k + 1] * y[k::-1]).sum(axis=0) / ((k + 1) * (k + 2))
    g = model.table[rows % length * grid.PARTS, grid.G_TERMS : grid.G_TERMS + grid.TERMS] * scales.T
    series, linear, sizes = y.transpose(1, 2, 0), factors[:, 1].T, np.abs(factors[:, 0])
    before, last = sizes[grid.TERMS - 4 : grid.TERMS].reshape(2, 2, -1).sum(axis=1)
    doubt = last * np.clip(3 * last / (before + 1e-300), 0.05, 1)
    doubt += 2.0**-52 * (abs(model.omega) * h * h + 2 * sizes[1] / h)
    if stride == 1:
        series, linear, g = series @ _CENTRED, linear @ _CENTRED / 4, g @ _CENTRED[: grid.TERMS] / 4
    return Series(series[0], series[1:], np.abs(linear).sum(axis=1), np.abs(g).sum(axis=1), doubt)


def bending(model: Model, strength: Array, half: Array, top: Array) -> Array:
    """The checker's bound on |∂²f/∂ψ²| in t, for |ψ| ≤ `top`, where |g| has the bound `strength` in t."""
    # The terms must not cancel, and saturation only lessens the cubic one.
    terms, g, step = model.terms._replace(q=abs(model.terms.q), s=0.0), strength / half**2, 1e-6
    low, high = (terms.factor(g, u) + 2 * terms.stiffening(g, u) for u in (top**2, (top + step * top) ** 2))
    return np.asarray(np.abs(high - low) * half**2 / (step * top))


def evaluator(terms: int) -> Array:
    """The whole numbers that take coefficients to the value and the slope at t = −1, 0 and 1."""
    return np.array([[c for t in (-1, 0, 1) for c in (t**k, k and k * t ** (k - 1))] for k in range(terms)])
