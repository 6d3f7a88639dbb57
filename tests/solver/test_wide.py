"""Solitons near a gap's edge: their quick correction, and the foresight of their width."""

import numpy as np
import pytest

from solver import Equation
from solver.linear.bands import find_gap
from solver.model.settings import Settings
from solver.model.steps import finished
from solver.orbit import refine
from solver.orbit.accuracy import TooWideError, fewest_wells, make_cutoff
from solver.solutions.soliton import profile_of
from solver.solutions.solving import rough_solve, solve_steps


def in_doubles(equation, height, code):
    gap = find_gap(equation)
    return finished(rough_solve(equation.at(gap.lower + height * gap.width), code, Settings()))


@pytest.mark.parametrize(
    ("equation", "height", "code"),
    [(Equation(1, -3), 0.9995, (1,)), (Equation(1, 3, g=[1, 0.2], quintic=0.1), 0.9995, (1,))],
)
def test_polishing_agrees_with_multiple_precision(equation, height, code):
    soliton = in_doubles(equation, height, code)
    profile = profile_of(soliton)
    quick, slow = refine._polished(profile), finished(refine.refine(profile, soliton.error.rounding, 14))
    assert abs(quick.epsilon / slow.epsilon - 1) < quick.rounding < abs(soliton.epsilon / slow.epsilon - 1)
    assert np.abs(quick.profile.chain.nodes - slow.profile.chain.nodes).max() < quick.rounding * soliton.peak


@pytest.mark.parametrize(
    ("equation", "height"), [(Equation(1, -3), 0.9995), (Equation(1, -3), 0.0005), (Equation(4, -10), 0.9999)]
)
def test_the_foreseen_width_is_a_little_too_small(equation, height):
    soliton = in_doubles(equation, height, (find_gap(equation).index,))
    lattice = profile_of(soliton).lattice
    assert 0.8 * soliton.M < fewest_wells(lattice, make_cutoff(lattice), soliton.code, 12) <= soliton.M


def test_too_wide_is_refused_before_any_search():
    with pytest.raises(TooWideError):
        next(solve_steps(Equation("16.71248", "8.324"), (1,), Settings()))
