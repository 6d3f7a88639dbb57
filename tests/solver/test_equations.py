"""Other lattices and nonlinearities."""

import pytest

from solver import Equation, InputError, solve


# The norms and energies are from finite differences of 16th order at two resolutions.
@pytest.mark.parametrize(
    ("terms", "code", "norm", "energy"),
    [
        ({"harmonics": "0.8"}, [1, 0, -1], 9.1576033367, -6.1612215408),
        ({"quintic": 0.2}, [1, 1], 6.7948354331, -5.85935196),
        ({"g": "1, 0.4"}, [1, -1], 6.8401701901, -5.0290061061),
    ],
)
def test_against_finite_differences(terms, code, norm, energy):
    soliton = solve(Equation(0.5, -5, **terms), code)
    assert (soliton.norm, soliton.energy) == pytest.approx((norm, energy), abs=1e-9)


def test_moving_by_half_a_period_turns_the_odd_coefficients():
    here = solve(Equation(0.5, -5, harmonics=[0.8, 0.3], g=[1, 0.4]), [1, -1], digits=16)
    there = solve(Equation(0.5, 5, harmonics=[0.8, -0.3], g=[1, -0.4]), [1, -1], digits=16)
    assert here.shown("norm") == there.shown("norm")


@pytest.mark.parametrize("g", [1e-6, 1e6])
def test_a_constant_g_only_scales_psi(g):
    assert solve(Equation(4, -10, g=[g]), [2, -1]).norm * g == pytest.approx(19.8444556263, abs=1e-9)


def test_the_experimenters_form_is_exact():
    assert Equation.from_depth(mu="3.7", V0="8.2") == Equation("-0.4", "-4.1")


@pytest.mark.parametrize("terms", [{"g": [1, 1.2]}, {"g": [1, 0, -1]}, {"g": [-1]}, {"quintic": -0.1}])
def test_a_coefficient_that_stops_the_collapse_leaves_no_strips(terms):
    assert not Equation(1, -3, **terms).collapses


def test_a_linear_equation_is_refused():
    with pytest.raises(InputError, match="linear") as raised:
        Equation(1, -3, g=[0])
    assert raised.value.field == "g"
