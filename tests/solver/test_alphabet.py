"""Cells with more than 2L + 1 states. The norms are from 16th-order finite differences."""

import numpy as np
import pytest

from solver import (
    Equation,
    InputError,
    NoSolutionError,
    find_islands,
    linear_stability,
    solve,
    solve_periodic,
)
from solver.errors import CodeMismatchError
from solver.model.codes import mirrored, negated, parse_code
from solver.orbit.cell import alphabet, check_code
from solver.solutions.soliton import profile_of

DEEP = Equation(-24, -50, harmonics=[40])
SHALLOW = Equation(0, -10, harmonics=[10])
VARYING_G = Equation(21.3, -27.5, g=[1, -0.0861, 0.378])


@pytest.mark.parametrize(
    ("equation", "code", "norm"),
    [
        (DEEP, "2", 13.1907277963),
        (DEEP, "1", 10.402225161),
        (DEEP, "1a", 5.9673877744),
        (DEEP, "-1b", 5.9673877744),
        (SHALLOW, "1", 4.901911322),
        (SHALLOW, "2,1a", 14.8396103095),
        (SHALLOW, "2,1b", 14.7248673978),
        (SHALLOW, "1b,0,-1a", 8.3774943193),
        (Equation(2.2, -51.2, harmonics=[17.3]), "2", 38.14198766),
        (Equation(2.2, -51.2, harmonics=[17.3]), "2a", 37.9591201973),
        (Equation(-21.9, 48.8, harmonics=[38.5]), "2", 14.9917383008),
        (VARYING_G, "3", 60.7799392021),
    ],
)
def test_each_symbol_names_its_own_state(equation, code, norm):
    assert solve(equation, code).norm == pytest.approx(norm, abs=2e-8)


@pytest.mark.parametrize(
    ("equation", "count"),
    [
        (DEEP, 9),
        (VARYING_G, 13),
        (Equation(-22.168, -57.66, harmonics=[44.72]), 9),
        (Equation(17.897, -32.15), 9),
    ],
)
def test_islands_children_and_states_are_equally_many(equation, count):
    found = find_islands(equation)
    assert found.coded
    assert found.count == len(solve(equation, [1]).brackets[0].children) == count
    assert tuple(island.symbol for island in found.islands) == alphabet(equation)


def test_states_with_nearly_the_same_launch_are_told_apart():
    assert "1a" in alphabet(Equation(3.65, -6.254, harmonics=[5.29]))


def test_a_leans_left_and_the_mirror_swaps_the_letters():
    lopsided, x = solve(DEEP, "1a"), np.linspace(0, np.pi / 2, 50)
    assert (lopsided(np.pi - x) ** 2).sum() > 2 * (lopsided(np.pi + x) ** 2).sum()
    code = parse_code("2,1a")
    assert (code, mirrored(code, 2), negated(code)) == ((2, "1a"), ("-1b", 2), (-2, "-1a"))
    x = np.linspace(-5, 5, 201)
    image = solve(SHALLOW, mirrored(code, 2))(1.5 * np.pi - x)
    assert solve(SHALLOW, code)(1.5 * np.pi + x) == pytest.approx(image, abs=1e-10)


def test_the_read_back_tells_a_lopsided_state_from_the_symmetric_one():
    profile = profile_of(solve(DEEP, "1a"))
    with pytest.raises(CodeMismatchError, match="reads 1a, not 1"):
        check_code(profile.lattice, profile.chain, profile.M, (1,))


def test_the_odd_state_is_unstable_and_lettered_states_repeat():
    # From a dense Fourier eigenproblem.
    assert linear_stability(solve(DEEP, "1")).growth_rate == pytest.approx(3.97916, abs=1e-3)
    assert solve_periodic(DEEP, "1a").norm == pytest.approx(5.9673877744, rel=1e-3)


def test_what_has_no_symbols_is_refused():
    with pytest.raises(InputError, match="strips method"):
        solve(DEEP, "1", method="paper")
    with pytest.raises(NoSolutionError, match="on the barrier between two wells"):
        solve(Equation(38.6773396, 27.404, harmonics=[-5.55]), "1")
