"""A soliton that is found without its brackets is the one that the strips lead to."""

import pickle

import pytest

from solver import Equation, solve
from solver.orbit.cell import read_turns
from solver.solutions import way_so_far
from solver.solutions.soliton import profile_of
from tests.survey import check_lazy


@pytest.mark.parametrize("seed", [0, 3, 6, 9, 10, 12, 22, 27])
def test_the_two_ways_agree_on_random_cases(seed):
    assert check_lazy(seed) in ("the same", "not joined")


def test_the_brackets_come_when_they_are_read():
    soliton = pickle.loads(pickle.dumps(solve(Equation(4, -10), "2,0,-1", digits=20)))
    assert way_so_far(soliton).route == "joined"
    assert (soliton.route, len(soliton.brackets)) == ("strips", 4 + soliton.K)
    assert all(bracket.left < soliton.epsilon < bracket.right for bracket in soliton.brackets[:3])


def test_the_half_turns_read_a_code_that_the_strips_found():
    profile = profile_of(solve(Equation(10, -20), "3,-1,0,2,-2", M=2, K=2))
    assert read_turns(profile.lattice, profile.chain) == (0, 3, -1, 0, 2, -2, 0, 0)
