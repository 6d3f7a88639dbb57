"""Cells that differ: an added potential, a first cell, and several wells in a period."""

import math
from decimal import Decimal

import numpy as np
import pytest

from solver import Equation, InputError, NoSolutionError, alphabet, solve, solve_periodic
from solver.solutions import resample
from solver.strips.search import StripTree

DEFECT, SURFACE = "-6*exp(-x^2)", "(x < pi/2)*(6 + 6*cos(2*x))"
GOLDEN, TRAP = "0.8*cos((1 + sqrt(5))*x + 0.3)", "0.002*x^2"
X = np.linspace(-40, 50, 181)

# N and E are from spectral elements at two resolutions.
CASES = [
    (0, "-2*exp(-x^2)", 0, "1,-1", 11.9411621404, -22.0622572626),
    (0.5, DEFECT, -1, "1,2,1", 26.7750533175, -63.5083438408),
    (-5, DEFECT, 0, "1", 4.4052178479, -28.5517819677),
    (0, SURFACE, 1, "1,-1", 9.0208954078, -12.1718304131),
    (0, GOLDEN, 7, "1", 4.8541506874, -7.1338298173),
    (0, GOLDEN, 2, "1,-1,0,1", 13.3628827941, -17.3450209651),
    (0, TRAP, 0, "1,-1", 8.9898502139, -12.0836885043),
]


@pytest.mark.parametrize(("omega", "W", "at", "code", "norm", "energy"), CASES)
def test_against_spectral_elements(omega, W, at, code, norm, energy):
    soliton = solve(Equation(omega, -6, W=W), code, at=at)
    assert (soliton.norm, soliton.energy) == pytest.approx((norm, energy), abs=2e-9)
    assert soliton.route == "strips"
    assert all(bracket.left_offset < 0 < bracket.right_offset for bracket in soliton.brackets)


def test_the_exact_soliton_of_a_sech_well():
    soliton = solve(Equation(-1, 0, W="-4*sech(x)^2"), "1", at=0, digits=24)
    assert soliton.shown("norm") == 4
    points = [Decimal(x) for x in (-70, -3, 0, 1, 70)]
    for x, (psi, _) in zip(points, resample(soliton, points), strict=True):
        assert float(psi) == pytest.approx(math.sqrt(2) / math.cosh(x), 1e-9, 0)
    assert soliton(X) == pytest.approx(math.sqrt(2) / np.cosh(X), abs=1e-13)


@pytest.mark.parametrize("omega", [1, -0.72])
def test_a_W_that_is_zero_constant_or_of_the_lattices_period(omega):
    plain = solve(Equation(omega, -3), "1,-1")
    for equation in (
        Equation(omega, -3, W="0"),
        Equation(omega + 2, -3, W="2"),
        Equation(omega, -1, W="-2*cos(2*x)"),
    ):
        assert solve(equation, "1,-1")(X) == pytest.approx(plain(X), abs=1e-11)


@pytest.mark.parametrize("omega", [1, -0.3])
def test_a_W_that_is_far_away_changes_nothing(omega):
    plain = solve(Equation(omega, -3), "1,1")
    assert solve(Equation(omega, -3, W="exp(-(x - 300)^2)"), "1,1")(X) == pytest.approx(plain(X), abs=1e-11)


@pytest.mark.parametrize("W", [DEFECT, SURFACE, GOLDEN, "3*(abs(x - 4) < 0.4)"])
def test_W_moved_by_whole_cells_or_mirrored(W):
    def moved(to, at):
        return solve(
            Equation(0, -6, W=W.replace("exp", "EXP").replace("x", to).replace("EXP", "exp")), "1,1", at=at
        )

    soliton = moved("x", 1)
    assert moved("(x - 17*pi)", 18)(X + 17 * math.pi) == pytest.approx(soliton(X), abs=1e-11)
    assert moved("(-x)", -2)(-X) == pytest.approx(soliton(X), abs=1e-11)


def test_the_first_cell_only_moves_a_soliton_of_a_periodic_lattice():
    assert solve(Equation(1, 3), "1,-1", at=-4)(X - 5 * math.pi) == pytest.approx(
        solve(Equation(1, 3), "1,-1")(X)
    )


@pytest.mark.parametrize("W", [TRAP, GOLDEN, "-2/(1 + x^2)", "tanh(x/9)", "(x > 5)*cos(2*x/3)/2"])
@pytest.mark.parametrize("wells", [2, 4])
def test_the_error_of_the_cut_is_reported(W, wells):
    true, cut = (solve(Equation(0, -6, W=W), "1", M=n, K=n) for n in (None, wells))
    error = np.abs(cut(X) - true(X)).max() / true.peak
    assert true.error.truncation < 1e-12
    assert error < float(cut.error.truncation) + 1e-12 < 3e3 * error + 1e-11


def test_each_cell_has_its_own_alphabet():
    equation = Equation(0.5, -6, W=DEFECT + " + 9*exp(-(x - 2*pi)^2)", first_cell=-1)
    assert [len(alphabet(equation, well)) for well in (1, 2, 3, 4)] == [3, 5, 3, 1]
    tree = StripTree(equation, 4)
    assert [len(tree.children(word)) for word in ((), (1,), (1, -2), (1, -2, 1))] == [3, 5, 3, 1]
    with pytest.raises(InputError, match="cell 2, which holds only 0"):
        solve(equation, "1,2,1,1")


@pytest.mark.parametrize(
    ("omega", "W", "words"),
    [
        (0, "(x < 0)*(6*cos(2*x) - 1)", "band of the potential far out on the left"),
        (0, "-0.001*x^2", "falls without end"),
        (0, "0.01*x", "falls without end on the left"),
        (7.5, "0.05*cos(sqrt(2)*x)", "does not decay"),
    ],
)
def test_a_tail_that_does_not_decay_is_refused(omega, W, words):
    with pytest.raises(NoSolutionError, match=words):
        solve(Equation(omega, -6, W=W), "1")


@pytest.mark.parametrize("lattice", [{"A": -2, "harmonics": [-10]}, {"U": "-2 cos 2x - 10 cos 4x"}])
def test_each_of_two_wells_is_a_cell(lattice):
    equation = Equation(4.58, **lattice)
    deep, shallow = solve(equation, "1"), solve(equation, "1", at=2)
    assert (deep.norm, shallow.norm) == pytest.approx((9.8626288, 6.1636039), abs=1e-7)
    assert (equation.well(1), equation.well(2)) == pytest.approx((math.pi, 1.5 * math.pi))
    assert solve(equation, "1", at=3)(X + math.pi) == pytest.approx(deep(X), abs=1e-11)
    assert float(solve(equation, "1,-1", digits=20).norm) == pytest.approx(
        solve(equation, "1,-1").norm, 1e-12
    )


def test_attraction_on_a_defect_and_periodic_states():
    equation = Equation(-6, -3, g=-1, W="-exp(-x^2)", first_cell=0)
    soliton = solve(equation, "1")
    x = np.linspace(-9, 9, 18001)
    psi = soliton(x)
    residual = (
        -np.gradient(soliton.derivative(x), x) + (6 - 3 * np.cos(2 * x) - np.exp(-(x**2)) - psi**2) * psi
    )
    assert np.abs(residual).max() < 1e-4 < psi[9000]
    with pytest.raises(InputError, match="all alike"):
        solve_periodic(equation, "1")


@pytest.mark.parametrize("W", ["-2*exp(-(x - 1000*pi)^2)", "-2*exp(-(x - 1000*pi)^2) + cos(2*x) - cos(2*x)"])
def test_a_distant_defect_is_not_taken_for_a_periodic_W(W):
    assert solve(Equation(0, -6, W=W), "1", at=1000).norm == pytest.approx(7.5832646858, abs=2e-9)


def test_far_along_a_quasiperiodic_lattice_the_digits_hold():
    doubles, precise = (solve(Equation(0, -6, W=GOLDEN), "1", at=9000, digits=digits) for digits in (12, 18))
    assert doubles.norm == pytest.approx(float(precise.norm), 1e-12)


def test_a_narrow_defect_acts_through_its_area():
    bump, box = "-200*exp(-((x - 3.3)/0.01)^2)", "-100*sqrt(pi)*(abs(x - 3.3) < 0.01)"
    smooth, steps = (solve(Equation(0, -6, W=W), "1").norm for W in (bump, box))
    assert smooth == pytest.approx(steps, 1e-2) and smooth > 6


def test_omega_may_be_a_level_of_a_trap():
    norms = [solve(Equation(omega, 0, W="x^2"), "2", at=0).norm for omega in (4.999, 5, 5.001)]
    assert norms[1] == pytest.approx((norms[0] + norms[2]) / 2, 1e-6)


def test_a_trap_costs_no_digits_where_it_is_high_and_empty():
    equation = Equation(1, -6, W="0.2*x^2", first_cell=0)
    quick = solve(equation, "1")
    precise = solve(equation, "1", M=quick.M, K=quick.K, digits=17)
    assert isinstance(quick.norm, float) and quick.digits == 12
    assert abs(quick.epsilon / precise.epsilon - 1) < quick.error.rounding
    assert abs(quick.norm / precise.norm - 1) < quick.error.rounding
