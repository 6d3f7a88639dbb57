"""The conversions of docs/equations.md, checked in the user's own equation by Fourier differentiation."""

from math import pi, sqrt

import numpy as np
import pytest

from solver import Equation, solve

depth = Equation.from_depth


def measure(equation, amplitude, a, d, V, mu, G=1, Q=0):
    """The soliton, and the norm and energy of its converted profile, which must solve the given equation."""
    soliton, period = solve(equation, [1, -1]), equation.well(2) - equation.well(1)
    y, dy = np.linspace(-20 * d, 24 * d, 8192, endpoint=False, retstep=True)
    u, k = amplitude * soliton(period * y / d), 2 * pi * np.fft.fftfreq(len(y), dy)
    du, ddu = (np.fft.ifft((1j * k) ** n * np.fft.fft(u)).real for n in (1, 2))
    residual = -a * ddu + (V(y) - mu) * u + G * u**3 + Q * u**5
    assert abs(residual).max() < 1e-6 * abs(mu * u).max()
    return soliton, (u**2).sum() * dy, (a * du**2 + V(y) * u**2 + G * u**4 / 2 + Q * u**6 / 3).sum() * dy


@pytest.mark.parametrize(
    ("equation", "amplitude", "a", "d", "V", "mu", "factor"),
    [
        (depth(4, 6), 1, 1, pi, lambda y: 6 * np.sin(y) ** 2, 4, 1),
        (Equation(4 - 6 / 2, 6 / 2), 1, 1, pi, lambda y: 6 * np.cos(y) ** 2, 4, 1),
        (depth(2 * 2, 2 * 3), 1 / sqrt(2), 0.5, pi, lambda y: 3 * np.sin(y) ** 2, 2, 1 / 2),
        (Equation(2 * 0.5, 2 * -2), 1 / sqrt(2), 0.5, pi, lambda y: -2 * np.cos(2 * y), 0.5, 1 / 2),
        (Equation(8 * 0.1, 8 * -0.5), 1 / sqrt(8), 0.5, 2 * pi, lambda y: -0.5 * np.cos(y), 0.1, 1 / 4),
        (Equation(10 / pi**2, -30 / pi**2), pi, 1, 1, lambda y: -30 * np.cos(2 * pi * y), 10, pi),
    ],
)
def test_common_conventions(equation, amplitude, a, d, V, mu, factor):
    soliton, norm, _ = measure(equation, amplitude, a, d, V, mu)
    assert norm == pytest.approx(factor * soliton.norm, rel=1e-9)


def test_the_general_conversion():
    a, d, mean, V1, V2, G, Q, mu = 0.7, 1.9, 2.3, -9.0, 1.1, 1.7, 0.2, 3.4
    recoil = a * pi**2 / d**2
    equation = Equation((mu - mean) / recoil, V1 / recoil, harmonics=[V2 / recoil], quintic=Q * recoil / G**2)

    def V(y):
        return mean + V1 * np.cos(2 * pi * y / d) + V2 * np.cos(4 * pi * y / d)

    soliton, norm, energy = measure(equation, sqrt(recoil / G), a, d, V, mu, G, Q)
    factor = recoil * d / (pi * G)
    assert norm == pytest.approx(factor * soliton.norm, rel=1e-9)
    assert energy == pytest.approx(factor * (recoil * soliton.energy + mean * soliton.norm), rel=1e-9)

    U = f"{mean} + {V1}*cos(2*pi*x/{d}) + {V2}*cos(4*pi*x/{d})"
    own, *integrals = measure(Equation(mu, U=U, g=G, quintic=Q, period=d, kinetic=a), 1, a, d, V, mu, G, Q)
    assert [own.norm, own.energy] == pytest.approx(integrals, rel=1e-9)
    assert integrals == pytest.approx([norm, energy], rel=1e-9)


def test_the_number_of_atoms():
    hbar, m, scattering, transverse, d = 1.05e-34, 1.44e-25, 5.3e-9, 2 * pi * 100, 390e-9
    recoil, G = hbar**2 * pi**2 / (2 * m * d**2), 2 * hbar * transverse * scattering

    def V(y):
        return 6 * recoil * np.sin(pi * y / d) ** 2

    soliton, atoms, _ = measure(depth(4, 6), sqrt(recoil / G), hbar**2 / (2 * m), d, V, 4 * recoil, G)
    assert atoms == pytest.approx(pi * hbar * soliton.norm / (4 * m * transverse * scattering * d), rel=1e-9)
