"""Periodic states and walls."""

import math

import numpy as np
import pytest
from scipy.integrate import simpson, solve_ivp

from solver import Equation, InputError, NoSolutionError, solve
from solver.solutions.states import solve_periodic, solve_wall

EQUATION = Equation(1, -3)


def test_against_finite_differences_of_16th_order():
    assert [p.psi for p in solve_periodic(EQUATION, [1]).orbit] == pytest.approx([1.6335504847], abs=2e-10)
    wall = solve_wall(EQUATION, [1, 1], right=[1])
    expected = [-0.1149198338, 1.6144516339, 1.6334808461, 1.6335502327]
    assert [p.psi for p in wall.orbit] == pytest.approx(expected, abs=2e-10)
    assert [p.x for p in wall.orbit] == pytest.approx(np.arange(4) * math.pi)
    assert wall.norm is wall.shown("norm") is None


@pytest.mark.parametrize(
    ("equation", "code"), [(EQUATION, "0,1,-1,0"), (Equation(4, 10), "2,0,-1"), (Equation(1, -1), "1")]
)
def test_a_periodic_state_closes_under_runge_kutta(equation, code):
    state = solve_periodic(equation, code)
    assert len(state.orbit) == len(code.split(","))
    for here, there in zip(state.orbit, state.orbit[1:] + state.orbit[:1], strict=True):
        orbit = solve_ivp(
            lambda x, y: (y[1], (equation.potential(x) - equation.omega + y[0] ** 2) * y[0]),
            (here.x, here.x + math.pi),
            (here.psi, here.dpsi),
            method="DOP853",
            rtol=1e-13,
            atol=1e-14,
        )
        assert orbit.y[:, -1] == pytest.approx((there.psi, there.dpsi), abs=1e-7)
    x = -1000.3 + np.linspace(0, len(state.code) * math.pi, 4001)
    psi, U = state(x), equation.A * np.cos(2 * x)
    assert state.norm == pytest.approx(simpson(psi**2, x=x), rel=1e-10)
    assert state.energy == pytest.approx(
        simpson(state.derivative(x) ** 2 + U * psi**2 + psi**4 / 2, x=x), abs=1e-9
    )


def test_far_from_a_wall_each_side_is_its_background_in_phase():
    wall = solve_wall(EQUATION, [0], left=[1, 0, -1], right=[-1, 1])
    left, right = solve_periodic(EQUATION, [1, 0, -1]), solve_periodic(EQUATION, [-1, 1])
    x = np.linspace(12 * math.pi, 80 * math.pi, 500)
    assert wall(-x) == pytest.approx(left(-x), abs=1e-11)
    assert wall(x + math.pi) == pytest.approx(right(x), abs=1e-11)
    assert [wall.symbol(k) for k in range(-3, 6)] == [-1, 1, 0, -1, 0, -1, 1, -1, 1]


def test_empty_backgrounds_give_the_soliton_where_its_zeros_put_it():
    wall = solve_wall(EQUATION, [0] * 9 + [1] + [0] * 9)
    assert len(wall.orbit) == 21
    assert wall.orbit[10].psi == pytest.approx(solve(EQUATION, [1]).orbit[1].psi, rel=1e-13)


def test_more_digits():
    few, many = (solve_periodic(EQUATION, [1, -1], digits=digits) for digits in (20, 28))
    assert abs(many.orbit[0].psi + many.orbit[1].psi) < 1e-28
    assert len(few.shown("norm").as_tuple().digits) == 20
    assert abs(few.shown("norm") - many.shown("norm")) < 1e-19
    assert float(many.energy) == pytest.approx(solve_periodic(EQUATION, [1, -1]).energy, rel=1e-13)


def test_what_is_wrong_is_named():
    with pytest.raises(InputError, match="of the right block"):
        solve_wall(EQUATION, [1], right=[2])
    with pytest.raises(InputError, match="in the left block"):
        solve_wall(EQUATION, [1], left="x")
    with pytest.raises(InputError, match="zeros alone"):
        solve_periodic(EQUATION, [0, 0])
    with pytest.raises(NoSolutionError, match="coding fails"):
        solve_periodic(Equation(-0.7, -3), [1, 0])
