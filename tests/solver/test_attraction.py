"""Attractive, sign-changing and saturable nonlinearities."""

import math

import gmpy2
import numpy as np
import pytest
from scipy.integrate import simpson

from solver import Equation, InputError, NoSolutionError, alphabet, solve, solve_periodic

# N and E are from spectral elements at two resolutions.
CASES = [
    (Equation(-2, -3, g=-1), "1,1", 3.8653812896, -5.531540866),
    (Equation(-2, -3, g=-1), "2", 11.5067435931, 5.5134923792),
    (Equation(1, -3, g=-1), "2,-2", 6.5993266224, 11.3728648554),
    (Equation(-1, -3, g=-1), "1", 0.3008459233, -0.2863918436),
    (Equation(-8, -10, g=-1), "1,2,-1", 20.5165692792, -77.3377106792),
    (Equation(-3, -3, g=[-0.45, -0.55]), "1,1", 7.3682433015, -13.7984909744),
    (Equation(-4, 0, g=[0, -1]), "1,1", 17.0135031273, -19.6127256194),
    (Equation(0.5, -3, quintic=-0.05), "1,-1", 5.3094732607, -0.5665557064),
    (Equation(1.1025, 0.55125, g=-0.826875), "2", 4.1803967874, 5.0525443074),
    (Equation(0, -6, saturation=0.1), "1,-1", 12.9248349104, -15.4540629065),
    (Equation(-2, -3, g=-1, saturation=0.3), "1", 3.3105114226, -5.0012936091),
]


@pytest.mark.parametrize(("equation", "code", "norm", "energy"), CASES)
def test_against_spectral_elements(equation, code, norm, energy):
    soliton = solve(equation, code)
    assert (soliton.norm, soliton.energy) == pytest.approx((norm, energy), abs=2e-9)
    assert not soliton.brackets
    assert soliton.stages[0].errors[0] > 1e-6 > 1e-12 > soliton.stages[-1].errors[-1]


@pytest.mark.parametrize("kappa", ["0.1", "1", "15"])
def test_the_sech_soliton(kappa):
    soliton = solve(Equation(-(float(kappa) ** 2) if kappa != "0.1" else "-0.01", 0, g=-1), "1", digits=20)
    with gmpy2.context(precision=100):
        k = gmpy2.mpfr(kappa)
        assert abs(soliton.norm / (4 * k) - 1) + abs(soliton.energy / (-4 * k**3 / 3) - 1) < 1e-19


def test_the_quintic_soliton_has_the_critical_norm():
    assert solve(Equation(-2, 0, g=0, quintic=-1), "1").norm == pytest.approx(
        math.sqrt(3) * math.pi / 2, 1e-12
    )


def test_without_a_lattice_two_humps_are_refused_however_weakly_they_pull():
    with pytest.raises(NoSolutionError, match="nothing holds"):
        solve(Equation(-300, 0, g=-1), "1,1")


def test_with_saturation_dE_is_omega_dN_to_many_digits():
    def at(omega):
        return solve(Equation(omega, -3, g="-1 + 0.2*sin(2x)", saturation=0.3, quintic=-0.01), "1", digits=34)

    low, high = at("-2.00000000001"), at("-1.99999999999")
    with gmpy2.context(precision=130):
        assert abs((high.energy - low.energy) / (high.norm - low.norm) + 2) < 1e-20


@pytest.mark.parametrize("s", [1e-9, 0.02, 0.6])
def test_the_saturable_energy_against_quadrature(s):
    soliton = solve(Equation(-2, -3, g=-1, saturation=s), "1")
    x = np.linspace(-20, 26, 4001)
    u = soliton(x) ** 2
    nonlinear = -(u**2) / 2 + s * u**3 / 3 if s < 1e-6 else np.log1p(s * u) / s**2 - u / s
    expected = simpson(soliton.derivative(x) ** 2 - 3 * np.cos(2 * x) * u + nonlinear, x=x)
    assert soliton.energy == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(("code", "lobes"), [("2", 2), ("-3", 3), ("2,0,-4", 6)])
def test_a_symbol_has_its_lobes_and_its_sign(code, lobes):
    soliton = solve(Equation(-18, -40, g=-1), code)
    psi = soliton(np.linspace(*soliton.span, 2000))
    tall = psi[np.abs(psi) > 0.2 * soliton.peak]
    assert np.sign(tall[0]) == np.sign(soliton.code[0])
    assert len(np.flatnonzero(np.diff(np.abs(psi) > 0.2 * soliton.peak))) == 2 * lobes


def test_mirror_images_in_an_uneven_lattice():
    one = solve(Equation(-9, U="-10*cos(2x) + 2*sin(4x)", g=-1), "1,2")
    other = solve(Equation(-9, U="-10*cos(2x) - 2*sin(4x)", g=-1), "-2,1")
    x = np.linspace(0, 9, 30)
    assert other(3 * math.pi - x) == pytest.approx(one(x), abs=1e-10)


def test_competing_terms_give_a_name_two_states_or_none():
    equation = Equation(0, -6, quintic=-0.05)
    first, second = solve(equation, "1"), solve(equation, "1s")
    assert first.peak < 0.7 * second.peak
    assert "1s is the next" in first.note
    with pytest.raises(NoSolutionError, match="symbol 1 does not exist"):
        solve(Equation(-5, -3, g=-1, saturation=1), "1")


def test_a_fold_on_the_way_is_reported():
    with pytest.raises(NoSolutionError, match=r"fold at ω = -0\.9988"):
        solve(Equation(-0.94, -3, g=-1), "1,-1")


def test_the_alphabet_follows_the_sign():
    assert alphabet(Equation(1, -3, g=-1)) == (-4, -3, -2, 0, 2, 3, 4)
    with pytest.raises(InputError, match="only attracts"):
        solve(Equation(1, -3, g=-1), "1")
    with pytest.raises(InputError, match="or g < 0"):
        solve(Equation(-2, -3), "1")


def test_a_periodic_state_repeats():
    state = solve_periodic(Equation(-3, -3, g=-1), "1,0,-1")
    x = np.linspace(2, 11, 9)
    assert state(x + 3 * math.pi) == pytest.approx(state(x), abs=1e-11)
    assert state(math.pi) > 1 > -1 > state(3 * math.pi)


def test_without_a_lattice_competing_terms_have_the_exact_norm():
    # For g = −1 and q = 1, N = √3 artanh(√(16κ²/3)), and there is no soliton beyond κ² = 3/16.
    assert solve(Equation(-0.18, 0, g=-1, quintic=1), "-1").norm == pytest.approx(
        3**0.5 * math.atanh(0.96**0.5), 1e-11
    )
    assert solve(Equation(-0.5, 0, g=-1, saturation=1), "1").peak ** 2 == pytest.approx(2.51286, 1e-3)
    with pytest.raises(NoSolutionError, match="too weak"):
        solve(Equation(-0.19, 0, g=-1, quintic=1), "1")
