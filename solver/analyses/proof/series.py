"""The Taylor polynomials of a certificate's steps, in t = (x − centre)/spacing. A row is a step."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.flow.coefficients import Model
from solver.runtime.arrays import Array

TERMS = 24


class Series(NamedTuple):
    """The coefficients of ψ and of the two directions, and a bound on (dx/dt)²|∂f/∂ψ|."""

    psi: Array
    directions: Array
    stiffness: Array


def expand(model: Model, nodes: NDArray[np.integer], states: Array, directions: Array) -> Series:
    """The series about `nodes`, counted from a well, that start from `states` and from both `directions`."""
    h = model.spacing
    x = ((nodes + model.steps // 2) % model.steps - model.steps // 2) * h
    v, g = (_cosines(amplitudes, x, h) * h * h for amplitudes in (model.v, model.g))
    y = np.zeros((TERMS, 3, len(x)))
    y[0], y[1] = np.concatenate([states[None], directions]).transpose(2, 0, 1) * [[[1]], [[h]]]
    square, factors = np.zeros((TERMS, len(x))), np.zeros_like(y)
    for k in range(TERMS - 2):
        square[k] = _product(y[:, 0], y[:, 0], k)
        cubic, quintic = _product(g, square, k), model.q * h * h * _product(square, square, k)
        factors[k, 0], factors[k, 1:] = v[k] + cubic + quintic, v[k] + 3 * cubic + 5 * quintic
        y[k + 2] = _product(factors, y, k) / ((k + 1) * (k + 2))
    return Series(y[:, 0].T, y[:, 1:].transpose(1, 2, 0), np.abs(factors[:, 1]).sum(axis=0))


def _product(a: Array, b: Array, k: int) -> Array:
    """The k-th coefficient of a product."""
    return (a[: k + 1] * b[k::-1]).sum(axis=0)


def _cosines(amplitudes: Array, x: Array, h: float) -> Array:
    """Σ amplitudes[j] cos 2j(x + ht), a row for each power of t."""
    waves = 2.0 * np.arange(len(amplitudes))
    cos, sin = np.cos(np.outer(waves, x)), np.sin(np.outer(waves, x))
    turns = cos, -sin, -cos, sin
    return np.array([amplitudes * (waves * h) ** k / math.factorial(k) @ turns[k % 4] for k in range(TERMS)])


def evaluator(terms: int) -> Array:
    """The whole numbers that take coefficients to the value and the slope at t = −1, 0 and 1."""
    return np.array([[c for t in (-1, 0, 1) for c in (t**k, k and k * t ** (k - 1))] for k in range(terms)])
