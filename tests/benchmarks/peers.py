"""The paper's ten-symbol examples, and SciPy's boundary-value solver set to work on a soliton."""

import math

import numpy as np
from scipy.integrate import solve_bvp

from solver import Equation, Settings, Soliton, solve
from solver.linear.bands import _of_cosines
from solver.linear.floquet import _own_lattice
from solver.linear.levels import lone_cell
from solver.model.steps import last_step
from solver.orbit.cell import _cell_states
from solver.orbit.growing import grown_states
from solver.solutions import solve_steps

GAP_2 = Equation(4, -10), (1, 2, -2, 2, -1, 1, 2, -2, 2, -1)
GAP_3 = Equation(10, -20), (-1, 2, 3, -3, 3, -3, 3, -3, 2, 1)


def fresh_solve(equation, code, *, brackets=False, **settings):
    """`solve` with nothing remembered from an earlier call; with `brackets`, as the command line runs it."""
    _of_cosines.cache_clear()
    _cell_states.cache_clear()
    _own_lattice.cache_clear()
    lone_cell.cache_clear()
    grown_states.cache_clear()
    if brackets:
        return last_step(solve_steps(equation, code, Settings(**settings)), Soliton)
    return solve(equation, code, **settings)


def bvp_call(soliton):
    """A call of `solve_bvp` on the same finite problem, with exact Jacobians and a guess that is 1% off."""
    omega, A = float(soliton.equation.omega), float(soliton.equation.A)
    xi, eta = soliton._profile.lattice.direction
    launch, end = soliton.span
    x = np.linspace(launch, end, 32 * round((end - launch) / math.pi) + 1)
    guess = 1.01 * np.array([soliton(x), soliton.derivative(x)])

    def force(x, y):
        return np.array([y[1], (A * np.cos(2 * x) - omega + y[0] ** 2) * y[0]])

    def force_jacobian(x, y):
        zero = np.zeros_like(x)
        return np.array([[zero, zero + 1], [A * np.cos(2 * x) - omega + 3 * y[0] ** 2, zero]])

    def ends(a, b):
        return np.array([xi * a[1] - eta * a[0], xi * b[1] + eta * b[0]])

    def ends_jacobian(a, b):
        return np.array([[-eta, xi], [0, 0]]), np.array([[0, 0], [eta, xi]])

    def call():
        return solve_bvp(
            force, ends, x, guess, fun_jac=force_jacobian, bc_jac=ends_jacobian, tol=1e-8, max_nodes=10**6
        )

    found = call()
    assert found.success
    assert np.abs(found.sol(x)[0] - soliton(x)).max() < 1e-6
    return call
