"""Outside the coded region, and a sample of the whole range."""

import shlex

import numpy as np
import pytest

from solver import Equation, NoSolutionError, solve
from solver.linear.floquet import make_lattice
from solver.model.records import Progress
from solver.model.steps import finished
from solver.solutions.seeds import coded_seeds
from solver.solutions.soliton import profile_of
from solver.solutions.true_period import shorter_period
from solver.solutions.uncoded import reach
from tests import survey

DOUBLE_WELL = Equation(0, -10, harmonics=[10])
"""Its states 1a and 1b branch from 1 at ω = −1.1915469."""


@pytest.mark.parametrize("seed", [1, 2, 3, 4, 7, 8, 9, 11, 12, 16, 17, 18, 20, 21, 22, 24, 26, 50, 68])
def test_a_random_case_gives_a_checked_soliton_or_a_fold(seed):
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
    profile, seed = finished(reach(profile_of(soliton).lattice, code))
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


def test_three_states_that_share_an_island_keep_their_codes():
    odd, left, right = (solve(DOUBLE_WELL.at(-1.1915), code) for code in ("1", "1a", "1b"))
    for soliton in odd, left, right:
        assert soliton.route == "continuation"
        survey.check_parity(soliton)
    assert left.norm == pytest.approx(right.norm, rel=1e-10)
    assert left.norm < odd.norm
    assert abs(left(np.pi - 0.6)) > abs(left(np.pi + 0.6))


def test_beside_a_neighbour_one_of_the_three_goes_on_and_two_meet_in_a_fold():
    equation, folds = DOUBLE_WELL.at(-1.1), []
    assert solve(equation, "2,1b").route == "continuation"
    for code in "2,1", "2,1a":
        with pytest.raises(NoSolutionError, match="fold") as raised:
            solve(equation, code)
        folds.append(raised.value.omega)
    assert folds[0] == pytest.approx(folds[1], abs=1e-8)


@pytest.mark.parametrize("code", ["1a", "2,-1b"])
def test_a_symbol_that_does_not_exist_yet_says_where_it_is_born(code):
    with pytest.raises(NoSolutionError, match=r"does not exist at ω = -1\.5,.* born at ω = -1\.191546"):
        solve(DOUBLE_WELL.at(-1.5), code)


def test_a_symbol_that_is_never_born_gets_the_alphabet():
    with pytest.raises(NoSolutionError, match="use the symbols -1,0,1"):
        solve(Equation(1, -3), "1a")


def test_a_deeper_lattice_keeps_its_shape_and_A_may_be_zero():
    soliton = solve(Equation(3.977783, 0, harmonics=[6.38]), [1])
    # From finite differences of 16th order.
    assert soliton.norm == pytest.approx(9.289795825, abs=2e-8)
    lattice = make_lattice(Equation(4.7283542, 2.943, harmonics=[0.92]))
    seed, _ = next(found for found in coded_seeds(lattice, (1, -2)) if not isinstance(found, Progress))
    assert seed.equation.A > 2.943
    assert seed.equation.harmonics[0] / seed.equation.A == pytest.approx(0.92 / 2.943)


def test_a_lattice_of_half_the_period_has_the_solitons_of_its_true_period():
    halved = Equation(4, 0, harmonics=[-6, 0, 1], g=[1, 0, 0.2], quintic=0.1)
    true = Equation(1, -1.5, harmonics=[0.25], g=[1, 0.2], quintic=0.4)
    assert solve(halved, [1]).norm == pytest.approx(2 * solve(true, [1]).norm, rel=1e-11)
    assert shlex.split(shorter_period(halved).split("`")[1]) == shlex.split(
        "gapsol solve --omega 1 -A -1.5 --harmonics 0.25 --g 1,0.2 --quintic 0.4"
    )


def test_only_an_M_that_was_given_is_blamed():
    with pytest.raises(NoSolutionError, match="with M = 1, too much"):
        solve(Equation(-0.73, -3), [1], M=1)
