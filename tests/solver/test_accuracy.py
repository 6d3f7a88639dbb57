"""Error estimates against true errors, and the promises about digits."""

import math
import threading

import gmpy2
import numpy as np
import pytest
from scipy.integrate import simpson

from solver import Equation, InputError, NoSolutionError, Soliton, prove, solve
from solver.flow.orbits import collapses
from solver.flow.precise_taylor import PreciseFlow
from solver.model.settings import Settings
from solver.solutions.soliton import profile_of
from solver.solutions.solving import solve_steps

GENERAL = Equation("0.5", -5, harmonics=["0.8"], g=[1, "0.4"], quintic="0.2")
PROBLEMS = [
    (Equation(1, -3), (1, 0, -1)),
    (Equation(4, -10), (2, -1)),
    (Equation("1.9", 3), (1,)),
    (Equation("-0.5", -3), (1, 1)),
    (GENERAL, (1, -1)),
]
problems = pytest.mark.parametrize(("equation", "code"), PROBLEMS)


@problems
@pytest.mark.parametrize(("M", "K"), [(2, 6), (6, 1), (3, 3)])
def test_the_truncation_estimate_is_close_to_the_true_error(equation, code, M, K):
    true, cut = solve(equation, code), solve(equation, code, M=M, K=K)
    x = np.linspace(-40, 50, 9000)
    error = np.abs(true(x) - cut(x)).max() / true.peak
    assert 0.4 * cut.error.truncation < error < 1.5 * cut.error.truncation


def test_where_the_truncation_estimate_is_too_small_a_proof_gives_a_bound():
    true, cut = solve(Equation("-0.7", -3), [1]), solve(Equation("-0.7", -3), [1], M=1, K=1)
    x = np.linspace(-80, 80, 9000)
    error = np.abs(true(x) - cut(x)).max()
    assert error / true.peak / float(cut.error.truncation) == pytest.approx(1.8, abs=0.05)
    assert error < prove(cut).distance


@problems
def test_the_rounding_estimate_bounds_the_true_error(equation, code):
    rough, fine = (solve(equation, code, M=4, K=4, digits=digits) for digits in (12, 24))
    errors = [
        abs(getattr(rough, name) / getattr(fine, name) - 1) for name in ("epsilon", "norm", "multiplier")
    ]
    errors.append(np.abs(np.subtract(rough.samples()[1], fine.samples()[1])).max() / fine.peak)
    assert rough.error.rounding / 300 < max(errors) < rough.error.rounding < 1e-12


@pytest.mark.parametrize(("equation", "code"), PROBLEMS[:3])
@pytest.mark.parametrize("digits", [6, 9, 12])
def test_automatic_wells_are_the_least_that_give_the_digits(equation, code, digits):
    soliton = solve(equation, code, digits=digits)
    assert soliton.error.truncation < 10**-digits
    for M, K in (soliton.M - 1, soliton.K), (soliton.M, soliton.K - 1):
        if K:
            assert solve(equation, code, M=M, K=K, digits=digits).error.truncation > 0.8 * 10**-digits


@problems
def test_norm_and_energy_by_quadrature_of_the_profile(equation, code):
    soliton = solve(equation, code, M=2, K=2)
    x = np.linspace(-100, 110, 200_001)
    psi, dpsi = soliton(x), soliton.derivative(x)
    U = sum(u * np.cos(2 * k * x) for k, u in enumerate((equation.A, *equation.harmonics), start=1))
    g = sum(c * np.cos(2 * k * x) for k, c in enumerate(equation.g))
    energy = dpsi**2 + U * psi**2 + g * psi**4 / 2 + equation.quintic * psi**6 / 3
    assert soliton.norm == pytest.approx(simpson(psi**2, x=x), rel=1e-11)
    assert soliton.energy == pytest.approx(simpson(energy, x=x), abs=1e-9)


def test_every_digit_of_the_norm_and_the_energy_survives_more_digits():
    few, many = (solve(GENERAL, [1], M=2, K=1, digits=digits) for digits in (30, 45))
    for name in ("norm", "energy", "epsilon", "multiplier"):
        shown = few.shown(name)
        assert len(shown.as_tuple().digits) == 30
        assert abs(shown - many.shown(name)) <= 10.0 ** shown.as_tuple().exponent * 0.51


@pytest.mark.parametrize(("equation", "code"), [*PROBLEMS[:3], PROBLEMS[4]])
def test_bracket_ends_are_within_their_stated_error(equation, code):
    soliton = solve(equation, code, M=2, K=1, digits=40)
    model = profile_of(soliton).lattice.model
    _, psi, dpsi = soliton.samples()

    def lateness(epsilon, depth):
        """Single shooting at 50 digits, handed over to doubles in the last period."""
        state = psi[0] / soliton.epsilon * epsilon, dpsi[0] / soliton.epsilon * epsilon
        for node in range(depth * model.steps - model.steps // 2):
            state = flow.landing(flow.expand(node % model.steps, state))
        return collapses(model, model.steps // 2, np.array([state], dtype=float), math.pi / 2, 1e6, 0.0)[
            :2, 0
        ]

    with gmpy2.context(precision=180):
        flow = PreciseFlow(equation, profile_of(soliton).lattice.grid, 160)
        for bracket in soliton.brackets:
            for end, side in (bracket.left, -1), (bracket.right, 1):
                outside, sign = lateness(end + side * bracket.end_error, bracket.depth)
                assert outside < 0 < lateness(end - side * bracket.end_error, bracket.depth)[0]
                assert sign == side * bracket.s


def test_orbits_from_a_brackets_ends_follow_the_soliton_and_collapse_a_period_later_each_level():
    equation = Equation(4, -10)
    soliton, x = solve(equation, [2, -1]), np.linspace(-5, 25, 3001)
    for level, bracket in enumerate(soliton.brackets):
        for side, orbit in zip((-1, 1), soliton.edge_orbits(level, x), strict=True):
            alive = np.isfinite(orbit)
            assert x[alive][-1] == pytest.approx(equation.well(level + 1), abs=0.02)
            assert np.sign(orbit[alive][-1]) == side * bracket.s
            early = x < equation.well(level - 1)
            assert orbit[early] == pytest.approx(soliton(x[early]), abs=0.1)


def test_near_the_upper_edge_the_default_digits_are_still_right():
    equation = Equation("2.16", -3)
    default, fine = (solve(equation, [1], M=20, K=20, digits=digits) for digits in (12, 18))
    assert abs(default.epsilon / fine.epsilon - 1) < default.error.rounding < 1e-13
    assert abs(default.norm / fine.norm - 1) < default.error.rounding


def test_epsilon_below_the_range_of_a_double():
    near, far = solve(Equation(1, -3), [1], M=10, K=5), solve(Equation(1, -3), [1], M=450, K=5)
    assert abs(far.epsilon) < gmpy2.mpfr("1e-380")
    assert float(far.epsilon * gmpy2.mpfr(far.multiplier) ** 440 / near.epsilon) == pytest.approx(
        1, abs=1e-12
    )


def test_the_double_result_comes_first():
    steps = solve_steps(Equation(1, -3), (1,), Settings(M=2, K=2, digits=30))
    first, last = (step for step in steps if isinstance(step, Soliton))
    assert (first.digits, last.digits) == (13, 30)


def test_the_callers_precision_is_neither_used_nor_changed():
    def solve_at(precision):
        gmpy2.get_context().precision = precision
        for step in solve_steps(Equation("0.7", "-4.1"), (1,), Settings(M=2, K=2, digits=30)):
            assert gmpy2.get_context().precision == precision
            last = step
        found.append((last.shown("epsilon"), last.shown("energy"), last.brackets[-1].left, last.orbit[1].x))

    found = []
    for precision in 8, 2000:
        thread = threading.Thread(target=solve_at, args=[precision])
        thread.start()
        thread.join()
    assert len(found) == 2
    assert found[0] == found[1]


def test_the_profile_takes_numbers_and_arrays_of_any_shape():
    soliton = solve(Equation(1, -3), [1])
    assert soliton(math.pi) == pytest.approx(soliton.orbit[1].psi, rel=1e-14)
    assert soliton([[0, 1, 2], [3, 4, 5]]).shape == (2, 3)
    assert soliton([-math.inf, 1e300]).tolist() == [0, 0]
    assert math.isnan(soliton(math.nan))
    assert soliton(101 * math.pi) / soliton(102 * math.pi) == pytest.approx(soliton.multiplier, rel=1e-11)


def test_what_cannot_be_solved_is_named():
    with pytest.raises(InputError, match="symbol"):
        solve(Equation(1, -3), [2])
    with pytest.raises(NoSolutionError, match="empty wells"):
        solve(Equation("2.1659399", -3), [1])
