"""A quick first picture of the spectrum, by Fourier collocation on a periodic box.

The box turns the bands into discrete modes, whose collisions look like instabilities of up to 10⁻³. So this
is only ever drawn, and never decides a verdict.
"""

import math

import numpy as np

from solver.solutions.soliton import Soliton, profile_of

MOST_POINTS = 480
_MARGINS = range(8, 1, -1)
"""Empty wells on each side of the code: the most that fit."""


def box_spectrum(soliton: Soliton) -> tuple[complex, ...]:
    """The box's λ with Re λ ≥ 0 and Im λ ≥ 0; none if the code is too long for a quick picture."""
    equation, medium, model = soliton.equation, soliton.equation.medium, profile_of(soliton).lattice.model
    each = 2 * math.ceil(2 * model.rate + 3)
    count = equation.cells.count
    # A box of a broken number of periods would have a defect where it closes.
    sizes = {n: math.ceil((len(soliton.code) + 2 * n) / count) * count * each for n in _MARGINS}
    margin = next((n for n in _MARGINS if sizes[n] <= MOST_POINTS), None)
    if margin is None:
        return ()
    index = np.arange(sizes[margin])
    x = equation.borders(1 - margin)[0] + index / (each * count) * medium.d
    second = np.fft.ifft((2 * math.pi * np.fft.fftfreq(len(x), math.pi / (each * count))) ** 2).real
    u, g = soliton(x) ** 2, medium.g(x) / medium.energy
    potential = (medium.heights(x) - equation.omega) / medium.energy + model.terms.factor(g, u)
    minus = second[index[:, None] - index] + np.diag(potential)
    product = minus @ (minus + np.diag(2 * model.terms.stiffening(g, u)))
    roots = np.sqrt(-np.linalg.eigvals(product).astype(complex)) * medium.energy
    return tuple(complex(z.real, abs(z.imag)) for z in roots)
