"""Outside the coded region, and a sample of the whole range."""

import numpy as np
import pytest

from solver import Equation, NoSolutionError, solve
from solver.continuation.reach import reach
from solver.steps import finished
from tests import survey


@pytest.mark.parametrize("seed", [*range(24), 764])
def test_a_random_case_gives_a_checked_soliton_or_a_reason(seed):
    assert survey.outcome(seed) in {"strips", "continuation", "fold"}


def test_a_continued_soliton_says_so_and_has_no_brackets():
    soliton = solve(Equation(1, -1), [1, 1])
    assert (soliton.route, soliton.brackets) == ("continuation", ())
    assert "continued from" in soliton.note


# The folds are from finite differences of 16th order at two resolutions.
@pytest.mark.parametrize(
    ("code", "fold"), [([1, 0, 1], -0.5759068364), ([1, -1, 1], -0.5759068364), ([1, 1], -0.6621051249)]
)
def test_a_fold_is_located_and_never_jumped(code, fold):
    with pytest.raises(NoSolutionError, match="fold") as raised:
        solve(Equation(-0.7, -3), code)
    assert raised.value.omega == pytest.approx(fold, abs=1e-9)


def test_two_codes_stay_apart_just_above_the_fold_where_they_meet():
    a, b = (solve(Equation("-0.575906", -3), code) for code in ([1, 0, 1], [1, -1, 1]))
    assert 0 < abs(a.orbit[2].psi) < abs(b.orbit[2].psi) < abs(a.orbit[2].psi) + 0.01


@pytest.mark.parametrize("code", [(1, 0, -1), (1, 1, -1)])
def test_continuation_and_strips_agree_where_both_work(code):
    soliton = solve(Equation(0.2, -3), code)
    profile, seed = finished(reach(soliton._profile.lattice, code))
    assert soliton.route == "strips"
    assert seed.equation.omega > 0.5
    assert profile.integrals()[0] == pytest.approx(soliton.norm, rel=1e-9)


def test_a_soliton_that_the_lattice_barely_pins_stays_centred():
    soliton = solve(Equation(-0.732, -3), [1], digits=8)
    assert soliton.M == soliton.K + 1
    assert soliton.orbit[1].dpsi == 0
    assert survey.residual(soliton) < 1e-8


def test_a_far_launch_costs_the_profile_no_digits():
    near, far = (solve(Equation(1.5, 3), [1], M=M, K=M - 1) for M in (8, 1000))
    x = np.linspace(2, 7, 101)
    assert np.abs(near(x) - far(x)).max() < 1e-13
