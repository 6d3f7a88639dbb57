"""The integrators against exact solutions: the paper's example, and Jacobi's functions."""

import math

import gmpy2
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import ellipj, ellipk

from solver import Equation
from solver.flow.coefficients import make_model
from solver.flow.orbits import carry, collapses
from solver.flow.precise_taylor import PreciseFlow
from solver.flow.segments import expand_at
from solver.flow.series import PSI, WORK, evaluate
from solver.orbit.newton import linearise
from solver.runtime.compiling import kernel
from solver.runtime.lanes import load, spread, store

FREE, GRID = make_model(Equation(0, 0), 24)
NODES = 24 / math.pi
GENERAL = Equation("0.5", -5, harmonics=["0.8", "-0.3"], g=[1, "0.4"], quintic="0.2")


@pytest.mark.parametrize("psi_inf", [1e2, 1e3, 1e6, 1e12])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_rational_solution_collapses_at_one(psi_inf, sign):
    late, signs, zeros = collapses(FREE, 0, np.full((1, 2), sign * math.sqrt(2)), 2.0, psi_inf, 0.0)[:, 0]
    assert 2 + late == pytest.approx(1 - math.sqrt(2) / psi_inf, abs=1e-12)
    assert (signs, zeros) == (sign, 0)


def test_the_elliptic_solution_collapses_at_the_quarter_period():
    start = np.array([[1.0, 0.0]])
    x = np.linspace(0.1, 1.8, 18)
    assert carry(FREE, 0, start, x * NODES, 1e6)[:, 0, 0] == pytest.approx(1 / ellipj(x, 0.5)[1], rel=1e-13)
    late = collapses(FREE, 0, start, 2.0, 1e12, 0.0)[0, 0]
    assert 2 + late == pytest.approx(ellipk(0.5) - math.sqrt(2) / 1e12, abs=1e-12)
    assert np.isnan(carry(FREE, 0, start, np.array([1.9 * NODES]), 1e6)).all()


def test_a_quintic_collapse():
    # With ψ'² = ψ⁴/2 + ψ⁶, x = const − √(2/ψ² + 4).
    model, _ = make_model(Equation(0, 0, quintic=3))
    late = collapses(model, 0, np.array([[1.0, math.sqrt(1.5)]]), 1.0, 1e12, 0.0)[0, 0]
    assert 1 + late == pytest.approx(math.sqrt(6) - 2, abs=1e-12)


@kernel
def fixed_steps(model, state, length, steps, order):
    work, rows = np.empty(WORK), np.empty((1, 16))
    store(rows, 0, spread(state[0]))
    psi, dpsi = load(rows, 0), spread(state[1])
    for _ in range(steps):
        expand_at(model, work, spread(0.0), psi, dpsi, order)
        psi, dpsi = evaluate(work, PSI, spread(length / steps), order)
    store(rows, 0, dpsi)
    return rows[0, 0]


@pytest.mark.parametrize("order", [3, 5, 7])
def test_the_order_of_convergence(order):
    # ψ' is the derivative of the polynomial, so the method's order is one less than its degree.
    # At x = 1/2 the rational solution has the slope 4√2.
    state = np.full(2, math.sqrt(2))
    coarse, fine = (abs(fixed_steps(FREE, state, 0.5, steps, order) - 4 * math.sqrt(2)) for steps in (40, 80))
    assert math.log2(coarse / fine) == pytest.approx(order - 1, abs=0.3)


def test_a_general_equation_against_runge_kutta():
    def force(x, y):
        g = 1 + 0.4 * math.cos(2 * x)
        return y[1], (
            -5 * math.cos(2 * x)
            + 0.8 * math.cos(4 * x)
            - 0.3 * math.cos(6 * x)
            - 0.5
            + g * y[0] ** 2
            + 0.2 * y[0] ** 4
        ) * y[0]

    model, grid = make_model(GENERAL)
    start = grid.x(np.array([3]))[0]
    expected = solve_ivp(force, (start, 1.4), [0.7, -0.2], method="DOP853", rtol=1e-13, atol=1e-15).y[:, -1]
    found = carry(model, 3, np.array([[0.7, -0.2]]), np.array([1.4 * 3 / start]), 1e6)[0, 0]
    assert found == pytest.approx(expected, rel=1e-11)


def test_the_fine_step_on_the_rational_solution():
    with gmpy2.context(precision=700):
        flow, root = PreciseFlow(Equation(0, 0), GRID, 660), gmpy2.sqrt(2)
        segment = flow.expand(1, (root, root))
        psi, dpsi = flow.landing(segment)
        left, right = 1 - gmpy2.const_pi() / 24, 1 + gmpy2.const_pi() / 24
        square, excess = flow.integrals(segment)
        errors = (
            psi - root / left,
            dpsi - root / left**2,
            square - 2 / left + 2 / right,
            excess + (2 / left**3 - 2 / right**3) / 3,
        )
        assert max(map(abs, errors)) < 1e-190


def test_the_fine_and_the_double_step_agree_on_a_general_equation():
    model, grid = make_model(GENERAL)
    chain, defects = linearise(model, np.tile([0.9, -0.4], (5, 1)), np.array([1.0, 0.0]))
    with gmpy2.context(precision=120):
        flow = PreciseFlow(GENERAL, grid, 100)
        segment = flow.expand(3, (gmpy2.mpfr(0.9), gmpy2.mpfr(-0.4)))
        assert [float(v) for v in flow.landing(segment)] == pytest.approx(defects[3] + [0.9, -0.4], abs=1e-14)
        assert [float(v) for v in flow.jacobians(segment, 80)[1]] == pytest.approx(
            chain.jacobians[3], abs=1e-14
        )
