"""Gaps, multipliers and Bloch solutions."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import mathieu_a, mathieu_b

from solver import Equation, InputError
from solver.linear.bands import find_gap, spectrum
from solver.linear.floquet import make_lattice


@pytest.mark.parametrize("A", [2, -3, -10, 40, -200])
def test_band_edges_are_mathieus_values(A):
    bands, q = spectrum(A), abs(A) / 2
    assert bands.bottom == pytest.approx(mathieu_a(0, q), abs=1e-10)
    for gap in bands.gaps:
        assert (gap.lower, gap.upper) == pytest.approx(
            (mathieu_b(gap.index, q), mathieu_a(gap.index, q)), abs=1e-9
        )


@pytest.mark.parametrize(
    ("omega", "A", "words"),
    [
        (3, -3, ["in a band", "gap 1 (-0.733265 to 2.16594)", "gap 2"]),
        (-5, -3, ["below the first band", "gap 1"]),
        (1, 0, ["|A|"]),
        (500, -50, ["above gap 8"]),
    ],
)
def test_outside_a_gap_the_message_names_the_nearest(omega, A, words):
    with pytest.raises(InputError) as raised:
        find_gap(Equation(omega, A))
    assert all(word in str(raised.value) for word in words)


@pytest.mark.parametrize(("omega", "A", "L"), [(1, -3, 1), (4, -10, 2), (10, -20, 3), (-0.7, -3, 1)])
def test_the_eigenvector_is_carried_to_its_multiple(omega, A, L):
    lattice = make_lattice(Equation(omega, A))
    x = np.linspace(-math.pi, 0, lattice.model.steps + 1)
    orbit = solve_ivp(
        lambda x, y: (y[1], (A * math.cos(2 * x) - omega) * y[0]),
        (-math.pi, 0),
        lattice.direction / lattice.multiplier,
        t_eval=x,
        method="DOP853",
        rtol=1e-13,
        atol=1e-15,
    )
    assert pytest.approx(orbit.y, abs=1e-11) == lattice.left.tail.T
    assert orbit.y[:, -1] == pytest.approx(lattice.direction, abs=1e-11)
    assert lattice.L == L
    assert lattice.multiplier * (-1) ** L > 1
    assert lattice.direction[0] > 0
