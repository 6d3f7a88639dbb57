"""An equation in the form that the kernels take: doubles, with a well at x = 0."""

import functools
import math
from typing import NamedTuple

import numpy as np

from solver.model.equation import Equation
from solver.runtime.arrays import Array

ORDER = 21
"""The degree of the Taylor polynomials."""


class Model(NamedTuple):
    """ψ'' = (V + gψ² + qψ⁴)ψ, where V = U − ω and g are given by their coefficients of cos 2kx."""

    v: Array
    g: Array
    q: float
    amplitude: float
    """No bounded solution exceeds this |ψ|; one that is above it and growing must collapse."""
    rate: float
    """The fastest rate at which a bounded solution, or a small change to one, grows or turns."""
    steps: int
    """Multiple-shooting segments in a period. It is even, so the barrier's top is a node."""

    @property
    def spacing(self) -> float:
        return math.pi / self.steps

    def linear(self) -> "Model":
        """The same lattice without the nonlinearity."""
        return self._replace(g=np.zeros(1), q=0.0)


def cosine_sum(coefficients: Array, x: Array) -> Array:
    """Σ coefficients[k] cos 2kx."""
    return np.cos(np.multiply.outer(x, 2.0 * np.arange(len(coefficients)))) @ coefficients


@functools.cache
def _cosines(terms: int) -> Array:
    """cos 2kx on half a period, a row for each k up to `terms`."""
    return np.cos(np.multiply.outer(2.0 * np.arange(terms + 1), np.linspace(0, math.pi / 2, 64 * terms + 1)))


def make_model(equation: Equation, steps: int | None = None) -> Model:
    """The model of `equation`, moved by half a period if its wells are at π/2."""
    v = np.array([-equation.omega, equation.A, *equation.harmonics], dtype=float)
    g = np.array(equation.g, dtype=float)
    if equation.shift:
        v[1::2] *= -1
        g[1::2] *= -1
    q = float(equation.quintic)
    terms = max(len(v), len(g)) - 1
    cosines = _cosines(terms)
    potential, strength = v @ cosines[: len(v)], g @ cosines[: len(g)]
    depth = np.maximum(-potential, 1e-3)
    # Where gψ² + qψ⁴ = ω − U, with a margin for the points between the samples.
    square = 2 * depth / (strength + np.sqrt(strength**2 + 4 * q * depth))
    amplitude = 1.02 * math.sqrt(square.max())
    rate = math.sqrt(max((2 * depth + 2 * q * square**2).max(), potential.max(), 1.0))
    # The nearest pole of a bounded solution is about π/rate away, and a step of a sixth of that
    # leaves 6⁻²² of it. The coefficients' own oscillation sets a second limit.
    steps = steps or 2 * math.ceil(max(3.1 * rate + 1.5, 5.0 * terms))
    return Model(v, g, q, amplitude, rate, steps)
