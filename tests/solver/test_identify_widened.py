"""Profiles with attraction, among cells that differ, and in a lattice that is a table."""

import math

import numpy as np
import pytest

from solver import Equation, identify, solve
from solver.analyses.identify.record import MisfitError, UndecidedError

X = np.linspace(-15, 22, 600)
FOCUSING, DEFECT = Equation(-2, -3, g=-1), Equation(0.5, -6, W="-6*exp(-x^2)")
ROWS = np.linspace(0, math.pi, 65)


@pytest.mark.parametrize(
    ("equation", "code", "at", "noise"),
    [
        (FOCUSING, (1, 1), 2, 0.04),
        (Equation(-18, -40, g=-1), (2, 0, -4, 3), -1, 0.04),
        (Equation(0, -6, saturation=0.1), (1, -1), 1, 0.04),
        (Equation(1, U=(ROWS, np.sin(4 * ROWS) - 3 * np.cos(2 * ROWS))), (1, 1, -1), -1, 0.04),
        (DEFECT, (1, 2), -1, 0),
        (Equation(0, -6, W="0.002*x^2"), (-1,), 2, 0),
        (Equation(-2, -2, harmonics=[-20]), (1, 0, -1), 2, 0),
    ],
    ids=["gap 0", "many lobes", "saturable", "table", "defect", "trap", "two wells"],
)
def test_the_code_and_its_cell(equation, code, at, noise):
    soliton = solve(equation, code, at=at)
    found = identify(
        equation, X, soliton(X) + noise * soliton.peak * np.random.default_rng(0).normal(size=600)
    )
    assert (found.code, found.at, found.notes) == (code, at, ())
    assert found.equation.first_cell == (1 if equation.alike else at)
    assert found.first_well == pytest.approx(soliton.equation.well(1))


def test_without_a_lattice_the_soliton_may_be_anywhere():
    found = identify(Equation(-1, 0, g=-1), X, -math.sqrt(2) / np.cosh(X - 1.234))
    assert found.code == (-1,) and found.first_well == pytest.approx(1.234, abs=1e-9)


def test_below_the_first_band_a_modulus_is_not_taken_for_humps_of_one_sign():
    deep = Equation(-18, -20, g=-1)
    assert identify(deep, X, solve(deep, "1,1")(X)).notes == ()
    with pytest.raises(UndecidedError, match=r"may be \|ψ\|"):
        identify(deep, X, np.abs(solve(deep, "1,-1")(X)))


def test_a_defects_soliton_in_another_cell_gets_no_code():
    weak = Equation(0, -6, W="-exp(-x^2)")
    with pytest.raises(MisfitError):
        identify(weak, X + 2 * math.pi, solve(weak, "1", at=0)(X))


def test_a_hint_for_a_parameter_of_W():
    true = Equation(0, -6, W="-b*exp(-x^2)", parameters={"b": 2})
    with pytest.raises(MisfitError, match=r"b ≈ (2|1\.99\d?|2\.0[01])$"):
        identify(true.at(b=1), X, solve(true, "1", at=0)(X))


def test_a_half_in_an_even_trap_is_completed_and_a_cut_elsewhere_is_refused():
    trap = Equation(0, -6, W="0.002*x^2")
    soliton, x = solve(trap, "1,0,1", at=-1), np.linspace(0, 20, 300)
    found = identify(trap, x, soliton(x))
    assert (found.code, found.at) == ((1, 0, 1), -1)
    with pytest.raises(UndecidedError, match="cut off"):
        identify(trap, x - 0.8, soliton(x - 0.8))
