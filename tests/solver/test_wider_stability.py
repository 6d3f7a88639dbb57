"""Stability with attraction, saturation and cells that differ, against dense matrices on a box."""

import math

import numpy as np
import pytest
from scipy.linalg import circulant

from solver import (
    Equation,
    eigenfunctions,
    internal_modes,
    linear_stability,
    periodic_stability,
    solve,
    solve_periodic,
)
from solver.analyses.stability import box_spectrum, count_real, unstable_links
from solver.model.steps import finished

GOLDEN = "cos((1 + sqrt(5))*x + 0.3)"


def operators(state, first, cells, each, phase=0.0):
    """x, L₋ and L₊ by Fourier collocation on so many cells."""
    equation, medium = state.equation, state.equation.medium
    step = medium.d / equation.cells.count / each
    x = equation.borders(first)[0] + step * np.arange(cells * each)
    k = 2 * math.pi * np.fft.fftfreq(len(x), step) + phase / (step * len(x))
    second = circulant(np.fft.ifft(float(equation.kinetic) * k**2))
    u, g, q, s = state(x) ** 2, medium.g(x), float(equation.quintic), float(equation.saturation)
    minus = (second if phase else second.real) + np.diag(
        medium.heights(x) - equation.omega + g * u / (1 + s * u) + q * u * u
    )
    return x, minus, minus + np.diag(2 * g * u / (1 + s * u) ** 2 + 4 * q * u * u)


def spectrum(minus, plus):
    roots = np.sqrt(-np.linalg.eigvals(minus @ plus).astype(complex))
    return roots.real + 1j * np.abs(roots.imag)


def dense(soliton, margin=4, each=36):
    return spectrum(*operators(soliton, 1 - margin, len(soliton.code) + 2 * margin, each)[1:])


@pytest.mark.parametrize(
    ("equation", "code"),
    [
        (Equation(-4, -3, g=-1), [1, 1]),
        (Equation(-4, -3, g=-6, saturation=1), [1, 1, 1]),
        (Equation(1, -3, g=6, saturation=1), [1, -1]),
        (Equation(-4, 0, g=[0, -1]), [1, 1]),
        (Equation(-8, -12, g=-4, period=1, kinetic=0.3, U="A*cos(2*pi*x) + 3*sin(4*pi*x)"), [1, 1]),
        (Equation(-1, 0, g=-1, W="0.1*exp(-x^2)", first_cell=0), [1]),
        (Equation(0, -6, W="(1 + tanh(x))*(0.5 + sin(2*x))"), [1, -1]),
        (Equation(0, -6, W="0.3*cos(x)"), [1, -1]),
        (Equation(0, -24, U="A*cos(4*x)", period="pi/2", g=4, W="0.03*x^2", first_cell=0), [1, -1]),
        (Equation(4.58, -2, harmonics=[-10], first_cell=2), [1, -1]),
    ],
)
def test_real_eigenvalues_and_their_count(equation, code):
    soliton = solve(equation, code)
    found, box = linear_stability(soliton), dense(soliton, 5, 40)
    real = sorted(box.real[(box.imag == 0) & (box.real > 0.02)], reverse=True)
    assert real
    assert [z.real for z in found.eigenvalues if not z.imag] == pytest.approx(real, abs=2e-5)
    assert found.real_at_least == len(real)
    assert max(z.real for z in box_spectrum(soliton)) == pytest.approx(real[0], abs=0.03)


def test_an_oscillation_far_above_the_bound_for_repulsion():
    soliton = solve(Equation(-4, -3, g=-1), [2])
    found, box = linear_stability(soliton), dense(soliton, 6, 40)
    assert found.verdict == "oscillatory"
    assert found.eigenvalues[0] == pytest.approx(box[box.real.argmax()], abs=1e-4)
    assert found.eigenvalues[0].imag > 6


def test_the_sech_soliton_is_stable_and_has_no_mode():
    soliton = solve(Equation(-1, 0, g=-1), [1])
    found = linear_stability(soliton)
    assert (found.verdict, found.threshold, found.real_at_least, found.note) == ("stable", 1e-6, 0, None)
    assert internal_modes(soliton).modes == ()


def test_a_supercritical_soliton_is_unstable_and_a_critical_one_undecided():
    soliton = solve(Equation(-1, 0, g=1, quintic=-1), [1])
    found = linear_stability(soliton)
    assert (found.verdict, found.real_at_least) == ("exponential", 1)
    assert found.growth_rate == pytest.approx(dense(soliton, 3, 80).real.max(), abs=1e-5)
    assert linear_stability(solve(Equation(-1, 0, g=0, quintic=-1), [1])).verdict == "undecided"


@pytest.mark.parametrize("omega", [-0.25, -0.3])
def test_the_verdict_follows_the_slope_of_the_norm(omega):
    here, higher = (solve(Equation(omega + d, -1, g=0, quintic=-1), [1]) for d in (0, 1e-4))
    assert linear_stability(here).verdict == ("exponential" if higher.norm > here.norm else "stable")


def test_wide_solitons_of_the_semi_infinite_gap_slide_only_between_sites():
    equation = Equation(-0.1219, -1, g=-1)
    assert [finished(count_real(solve(equation, code))).real_at_least for code in ([1], [1, 1])] == [0, 1]


@pytest.mark.parametrize(("omega", "A", "size"), [(-5, -6, 1), (1, -10, 2)])
def test_the_rule_for_attractive_links(omega, A, size):
    for signs in np.random.default_rng(0).integers(-1, 2, (6, 3)).tolist():
        soliton = solve(Equation(omega, A, g=-1), [size * sign for sign in (1, *signs, 1)])
        links = unstable_links(soliton.code, size - 1)
        found = finished(count_real(soliton))
        assert (found.real_at_least, found.unstable_links) == (len(links), links)


def test_slow_rates_of_attractive_humps_fall_with_the_multiplier():
    solitons = [solve(Equation(-4, -3, g=-1), [1, *[0] * empty, 1]) for empty in (2, 6)]
    near, far = (linear_stability(soliton).growth_rate for soliton in solitons)
    assert far < 1e-8
    assert far == pytest.approx(near / float(solitons[0].multiplier) ** 2, rel=1e-3)


@pytest.mark.parametrize("code", [[1, 0], [1, 1]])
def test_periodic_states_with_saturated_attraction(code):
    state = solve_periodic(Equation(-3, -3, g=-6, saturation=1), code)
    found = periodic_stability(state)
    rates = [spectrum(*operators(state, 1, 2, 40, phase)[1:]).real.max() for phase in (found.phase, 1, 2, 3)]
    assert found.growth_rate == pytest.approx(rates[0], abs=1e-5)
    assert max(rates) < found.growth_rate + 1e-5


def test_a_faint_W_changes_nothing_even_in_a_lopsided_lattice():
    U = "A*cos(2*x) + 0.1*sin(4*x)"
    plain, faint = (solve(Equation(1.5, -3, U=U, W=W), [1]) for W in (None, "1e-10*tanh(x)"))
    expected = linear_stability(plain).eigenvalues
    assert expected
    assert linear_stability(faint).eigenvalues == pytest.approx(expected, abs=1e-8)
    modes, others = ([mode.im for mode in internal_modes(s).modes if mode.im < 20] for s in (plain, faint))
    assert others == pytest.approx(modes, abs=1e-8)


def test_modes_and_eigenfunctions_between_two_lattices():
    soliton = solve(Equation(0, -6, W="(1 + tanh(x))*(0.5 + sin(2*x))"), [1, 1])
    x, minus, plus = operators(soliton, -8, 20, 28)
    modes, box = internal_modes(soliton).modes, spectrum(minus, plus)
    assert [mode.krein for mode in modes] == [1, -1, 1, 1]
    assert max(np.abs(box - mode.eigenvalue).min() for mode in modes) < 2e-6
    for mode, (u, v) in zip(modes, eigenfunctions(soliton, [m.eigenvalue for m in modes], x), strict=True):
        assert np.abs(plus @ (u + v) - mode.im * (u - v))[112:-112].max() < 1e-3


def test_a_harmonic_trap_has_kohns_mode_and_no_band():
    soliton = solve(Equation(3, 0, W="x^2", first_cell=0), [1])
    found, modes = linear_stability(soliton), internal_modes(soliton)
    assert (found.verdict, found.bands, found.note, modes.bands) == ("stable", (), None, ())
    assert modes.modes[0].im == pytest.approx(2, abs=1e-10)


def test_a_trap_stops_the_radiation_that_makes_a_soliton_unstable():
    soliton = solve(Equation(1.5, -3, W="0.02*x^2", first_cell=0), [1])
    assert linear_stability(soliton).verdict == "stable"
    assert dense(soliton, 12, 24).real.max() < 1e-4


def test_a_defect_far_beyond_the_tails_is_felt():
    rates = [
        linear_stability(solve(Equation(1.5, -3, W=W), [1])).growth_rate for W in (None, "exp(-(x - 150)^2)")
    ]
    assert abs(rates[1] / rates[0] - 1) > 0.05


def test_a_cut_line_keeps_what_does_not_feel_the_cut_and_doubts_the_rest():
    pair = solve(Equation(0, -6, W=f"0.8*{GOLDEN}", first_cell=2), [1, -1])
    found = linear_stability(pair, threshold=1e-2)
    assert found.eigenvalues == pytest.approx([dense(pair).real.max()], abs=1e-6)
    assert "cut" in found.note
    # So weak a trap returns the radiation only from far beyond the cut.
    found = linear_stability(solve(Equation(1.5, -3, W="1e-9*x^2"), [1]), threshold=8e-5)
    assert (found.verdict, found.eigenvalues) == ("undecided", ())
    assert "may be true or not" in found.note
