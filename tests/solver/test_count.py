"""The count of real eigenvalues, against dense matrices, the rule for links and the Evans function."""

import math

import numpy as np
import pytest
from scipy.linalg import circulant

from solver import Equation, linear_stability, solve
from solver.analyses.stability import count_real, unstable_links
from solver.analyses.stability.counting import QUADRATURE, norm_slopes
from solver.analyses.stability.slow import weak_link_rate
from solver.model.steps import finished
from solver.solutions.soliton import profile_of

DEEP = Equation(-2, -10)


def counted(equation, code, **settings):
    return finished(count_real(solve(equation, code, **settings)))


def dense_count(soliton):
    """The negative eigenvalues of L₋L₊, by Fourier collocation on a box."""
    equation, each = soliton.equation, 36
    x = equation.well(-3) + np.arange((len(soliton.code) + 7) * each) * math.pi / each
    linear = circulant(np.fft.ifft((2 * math.pi * np.fft.fftfreq(len(x), math.pi / each)) ** 2).real)
    linear += np.diag([equation.potential(at) - float(equation.omega) for at in x])
    strength = sum(float(g) * np.cos(2 * k * x) for k, g in enumerate(equation.g))
    cubic, quintic = strength * soliton(x) ** 2, float(equation.quintic) * soliton(x) ** 4
    squares = np.linalg.eigvals(
        (linear + np.diag(cubic + quintic)) @ (linear + np.diag(3 * cubic + 5 * quintic))
    )
    return np.count_nonzero((squares.real < -1e-3) & (abs(squares.imag) < 1e-6))


@pytest.mark.parametrize(
    ("equation", "code", "count"),
    [
        (Equation(1, -3), "1,1", 0),
        (Equation(1, 3), "1,-1,1,0,1", 3),
        (Equation(4, -10), "2,-1", 1),
        (Equation(10, -20), "2,1,-3,1", 3),
        (Equation(0.5, 5, harmonics=[0.8], g=[1, 0.4], quintic=0.2), "1,-1,-1", 1),
        (Equation(-24, -50, harmonics=[40]), "1", 1),
    ],
)
def test_against_dense_matrices(equation, code, count):
    soliton = solve(equation, code)
    assert finished(count_real(soliton)).real_at_least == dense_count(soliton) == count


@pytest.mark.parametrize(
    ("omega", "A", "L"), [(1, -3, 1), (-2, 10, 1), (4, -10, 2), (4, 10, 2), (10, -20, 3)]
)
def test_the_rule_for_links_gives_the_count_of_random_codes(omega, A, L):
    random = np.random.default_rng(L)
    for _ in range(20):
        symbols = random.integers(-L, L + 1, 12) * (random.random(12) < 0.7)
        soliton = solve(Equation(omega, A), [*symbols, L])
        found, links = finished(count_real(soliton)), unstable_links(soliton.code, L)
        assert (found.real_at_least, found.unstable_links) == (len(links), links)


def test_links_are_named_by_place_and_only_in_the_plain_case():
    assert counted(Equation(1, -3), "1,1,0,1,-1", M=1, K=1).unstable_links == ((2, 4), (4, 5))
    assert counted(Equation(-24, -50, harmonics=[40]), "1").unstable_links is None


@pytest.mark.parametrize("empty", [5, 6, 41, 500, 501])
def test_humps_so_far_apart_that_psi_underflows_between_them(empty):
    assert counted(DEEP, f"1,0*{empty},1").real_at_least == empty % 2
    assert counted(DEEP, f"1,1,0*{empty},-1").real_at_least == 1 - empty % 2


@pytest.mark.parametrize(("omega", "A", "code"), [(1.9, -3, "1"), (10, -20, "2,1,-3,1"), (-129, -172, "1")])
def test_the_slope_of_the_norm_against_a_difference(omega, A, code):
    below, here, above = (solve(Equation(omega + step, A), code) for step in (-1e-5, 0, 1e-5))
    slope = (above.norm - below.norm) / 2e-5
    assert 2 * norm_slopes(profile_of(here)).sum() == pytest.approx(slope, rel=QUADRATURE / 10)


@pytest.mark.parametrize("code", ["1,0*3,1", "1,0*3,1,0*3,1", "1,1,0*3,1,0*3,-1"])
def test_the_model_of_weak_links_against_the_evans_function(code):
    soliton = solve(DEEP, code)
    found = linear_stability(soliton)
    rate, error = weak_link_rate(profile_of(soliton), found.real_at_least)
    assert abs(rate - found.eigenvalues[0].real) < min(error, QUADRATURE * rate)


def test_below_the_threshold_there_is_a_rate_or_else_a_bound():
    near = solve(DEEP, "1,0*3,1")
    rate = linear_stability(near).growth_rate
    for empty in 5, 21:
        found = linear_stability(solve(DEEP, f"1,0*{empty},1"))
        assert (found.verdict, found.eigenvalues, found.growth_below) == ("exponential", (), None)
        # λ² follows the overlap of the two tails.
        assert found.growth_rate == pytest.approx(rate * abs(near.multiplier) ** ((3 - empty) / 2), 1e-3, 0)
    found = linear_stability(solve(Equation(-150, -200), "1,0*21,1"))
    assert (found.verdict, found.growth_rate, found.growth_below) == ("exponential", 0, found.threshold)


def test_a_high_threshold_hides_no_real_eigenvalue():
    soliton = solve(Equation(0.52, -1), "1,-1")
    found = linear_stability(soliton, threshold=1e-2)
    assert (found.verdict, found.eigenvalues) == ("exponential", ())
    assert found.growth_rate == pytest.approx(linear_stability(soliton).eigenvalues[0].real, rel=1e-6)


def test_a_wide_soliton_slides_off_a_barrier_but_not_out_of_a_well():
    on_barrier, in_well = (counted(Equation(0.48, -1), code) for code in ("1,-1", "1"))
    assert (on_barrier.real_at_least, in_well.real_at_least) == (1, 0)
    assert "on the same branch" in on_barrier.note
    assert counted(Equation(0.55, -1), "1,-1").note is None
