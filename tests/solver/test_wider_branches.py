"""Branches with attraction, saturation and W. Norms at targets are from spectral elements."""

import math

import numpy as np
import pytest

from solver import Equation, branch, defect_modes, solve


def test_a_sech_soliton_has_the_exact_norm_all_along_the_semi_infinite_gap():
    found = branch(solve(Equation(-1, 0, g=-1), [1]), to=-30)
    assert found.end == "target"
    assert [p.norm for p in found.points] == pytest.approx(
        [4 * (-p.omega) ** 0.5 for p in found.points], 1e-9
    )


def test_saturation_can_be_varied_and_limits_a_branch_in_omega():
    found = branch(solve(Equation(-2, -3, g=-1), [1]), vary="saturation", to=0.3)
    assert found.points[-1].norm == pytest.approx(3.3105114226, abs=1e-8)
    found = branch(solve(found.points[-1].equation, [1]), to=-9)
    # A tall soliton is a linear mode of U + g/s.
    assert found.end == "limit" and -0.9368185 - 1 / 0.3 < found.points[-1].omega < -4.1


def test_an_attractive_pair_comes_back_from_its_fold_with_two_more_humps():
    found = branch(solve(Equation(-2, -3, g=-1), [1, -1]), to=0)
    named = [point for point in found.points if point.code][1]
    assert (named.code, named.cell, len(found.folds), found.end) == ((1, 1, -1, -1), 0, 1, "limit")
    assert solve(named.equation, named.code).norm == pytest.approx(named.norm, 1e-9)


def test_a_branch_ends_on_the_exact_level_of_a_sech_well():
    found = branch(solve(Equation(-1, 0, W="-4*sech(x)^2"), [1], at=0), to=-5)
    assert found.end == "mode"
    assert float(found.note.split()[-1]) == pytest.approx(-(((math.sqrt(17) - 1) / 2) ** 2), abs=1e-6)


def test_a_double_defect_breaks_its_symmetry_where_its_lopsided_branch_ends():
    equation = Equation(-4.57, -6, g=-1, W="-2*exp(-x^2) - 2*exp(-(x - pi)^2)", first_cell=0)
    even, lopsided = (branch(solve(equation, code), to=-3) for code in ([1, 1], [1]))
    last = lopsided.points[-1]
    assert (even.end, lopsided.end, last.code, last.cell) == ("mode", "mirror", (1,), 1)
    assert even.breakings[0].omega == pytest.approx(last.omega, abs=2e-9)
    assert float(even.note.split()[-1]) == pytest.approx(defect_modes(equation).omegas[0], abs=1e-6)


@pytest.mark.parametrize("W", ["b*x*exp(-x^2)", "-2*exp(-(x - b)^2)"])
def test_a_parameter_may_take_away_the_symmetry_or_make_the_cells_differ(W):
    start = solve(Equation(0, -6, W=W, parameters="b=0"), [1], at=0)
    last, x = branch(start, vary="b", to=0.2).points[-1], np.linspace(-9, 9, 37)
    assert last.value == 0.2 and last(x) == pytest.approx(solve(last.equation, [1])(x), abs=1e-8)


def test_a_state_takes_another_number_where_omega_passes_a_level_of_its_cell():
    found = branch(solve(Equation(1.5, -6, W="-2*exp(-x^2)"), [1], at=0), to=2.2)
    last = found.points[-1]
    assert found.codes == ((1,), (2,)) and not found.folds
    assert solve(last.equation, [2]).norm == pytest.approx(last.norm, 1e-9)
