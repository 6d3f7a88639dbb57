"""A quick first picture of the spectrum, by Fourier collocation on a periodic box.

The box turns the bands into discrete modes, whose collisions look like instabilities of up to 10⁻³. So this
is only ever drawn, and never decides a verdict.
"""

import math

import numpy as np

from solver.flow.coefficients import cosine_sum, make_model
from solver.solutions.soliton import Soliton

MOST_POINTS = 480
_MARGINS = range(8, 1, -1)
"""Empty wells on each side of the code: the most that fit."""


def box_spectrum(soliton: Soliton) -> tuple[complex, ...]:
    """The box's λ with Re λ ≥ 0 and Im λ ≥ 0; none if the code is too long for a quick picture."""
    equation = soliton.equation
    each = 2 * math.ceil(2 * make_model(equation).rate + 3)
    margin = next((n for n in _MARGINS if (len(soliton.code) + 2 * n) * each <= MOST_POINTS), None)
    if margin is None:
        return ()
    index = np.arange((len(soliton.code) + 2 * margin) * each)
    x = equation.well(1 - margin) + (index / each - 0.5) * math.pi
    second = np.fft.ifft((2 * math.pi * np.fft.fftfreq(len(x), math.pi / each)) ** 2).real
    potential = cosine_sum(np.array([-equation.omega, equation.A, *equation.harmonics]), x)
    linear = second[index[:, None] - index] + np.diag(potential)
    square = soliton(x) ** 2
    cubic, quintic = cosine_sum(np.array(equation.g), x) * square, equation.quintic * square**2
    product = (linear + np.diag(cubic + quintic)) @ (linear + np.diag(3 * cubic + 5 * quintic))
    roots = np.sqrt(-np.linalg.eigvals(product).astype(complex))
    return tuple(complex(z.real, abs(z.imag)) for z in roots)
