"""The Evans function's verdicts. Reference values are from Fourier collocation and another Evans function."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import circulant

from solver import Equation, linear_stability, solve
from solver.analyses.branch.following import Tracer, branch
from solver.analyses.stability.collocation import box_spectrum
from solver.analyses.stability.transfer import carry, matrices, powers_of
from solver.analyses.stability.zeros import enclose, find_zeros
from solver.flow.coefficients import make_model
from solver.flow.segments import potentials
from solver.model.steps import finished
from solver.solutions.soliton import profile_of


def judged(omega, A, code, **settings):
    return linear_stability(solve(Equation(omega, A), code, **settings))


def test_a_single_hump_is_stable_where_a_box_says_otherwise():
    found = judged(1, -3, [1])
    assert (found.verdict, found.threshold, found.eigenvalues, found.growth_rate) == ("stable", 1e-6, (), 0)


def test_real_eigenvalues_of_the_true_soliton_whatever_M_and_K():
    found = judged(1, -3, [1, -1, 1], M=1, K=1)
    assert found.verdict == "exponential"
    assert found.eigenvalues == pytest.approx([0.83759613, 0.55519307], abs=1e-8)


def test_two_weak_instabilities_close_together():
    soliton = solve(Equation(1.5, -3), [1])
    found = linear_stability(soliton)
    assert found.verdict == "oscillatory"
    assert [z.real for z in found.eigenvalues] == pytest.approx([1.03409e-4, 7.3856e-5], abs=1e-9)
    assert [z.imag for z in found.eigenvalues] == pytest.approx([2.2315874, 2.232184], abs=1e-7)
    assert all(any(low < z.imag < high for low, high in found.bands) for z in found.eigenvalues)
    assert len(linear_stability(soliton, threshold=9e-5).eigenvalues) == 1


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("empty", range(5))
def test_kizins_rule(empty, sign):
    # P. P. Kizin, arXiv:1611.09262: in phase, an odd number of empty wells; out of phase, an even number.
    found = judged(1, -3, [1, *[0] * empty, sign])
    assert found.verdict != "undecided"
    assert (found.verdict == "exponential") == (empty % 2 == (sign > 0))
    assert sum(z.imag == 0 for z in found.eigenvalues) == (found.verdict == "exponential")


def test_a_general_equation_against_collocation():
    equation = Equation(0.5, 5, harmonics=[0.8], g=[1, 0.4], quintic=0.2)
    soliton = solve(equation, [1, -1])
    x = np.arange(-4 * 40, 8 * 40) * math.pi / 40
    linear = circulant(np.fft.ifft((2 * math.pi * np.fft.fftfreq(len(x), math.pi / 40)) ** 2).real)
    linear += np.diag([equation.potential(at) - 0.5 for at in x])
    cubic, quintic = (1 + 0.4 * np.cos(2 * x)) * soliton(x) ** 2, 0.2 * soliton(x) ** 4
    squares = np.linalg.eigvals(
        (linear + np.diag(cubic + quintic)) @ (linear + np.diag(3 * cubic + 5 * quintic))
    )
    assert linear_stability(soliton).growth_rate == pytest.approx(math.sqrt(-squares.real.min()), abs=1e-7)


def test_in_a_deep_lattice_a_slow_instability_is_found_and_its_absence_is_undecided():
    pair, four = judged(-70, -100, [1, -1]), judged(-70, -100, [1, -1, 1, -1])
    assert (pair.verdict, len(four.eigenvalues)) == ("exponential", 3)
    # Weakly coupled humps oscillate like a chain of springs, whose middle mode is the pair's.
    expected = [pair.growth_rate * math.sqrt(2) * math.sin(k * math.pi / 8) for k in (3, 2, 1)]
    assert four.eigenvalues == pytest.approx(expected, abs=3 * max(four.errors) + pair.errors[0])
    assert judged(-150, -200, [1, -1]).verdict == "exponential"
    deeper = judged(-150, -200, [1, 1])
    assert (deeper.verdict, deeper.eigenvalues) == ("undecided", ())
    assert deeper.threshold > 1e-6
    assert "origin" in deeper.note


def test_zeros_that_hug_a_side_in_pairs_are_counted_on_the_right_side_of_it():
    inside, outside = [0.3 + 2e-6j, 0.300001 + 3e-6j, 0.8 + 0.5j, 0.8 + 0.5j], [0.6 + 5e-7j, 0.600001 + 1e-7j]

    def f(z):
        with np.errstate(divide="ignore"):
            return np.log(z[:, None] - np.array(inside + outside)).sum(axis=1)

    box = finished(enclose(f, 1e-6j, 1 + 1j, []))
    found = sorted((z for z, _ in finished(find_zeros(f, box, []))), key=lambda z: z.real)
    assert found == pytest.approx(inside, abs=1e-10)


@pytest.mark.parametrize("seed", range(20))
def test_zeros_beside_branch_points_and_real_zeros_are_found_whatever_is_guessed(seed):
    rng = np.random.default_rng(seed)
    edges = np.sort(rng.uniform(0.1, 0.9, 3))
    inside = (
        edges + rng.choice([-1, 1], 3) * 10 ** rng.uniform(-6, -1.5, 3) + 1j * 10 ** rng.uniform(-5.9, -3, 3)
    )
    zeros = np.concatenate((inside, inside.conj(), rng.uniform(0, 1, 3), edges + 1e-5))

    def f(z):
        with np.errstate(divide="ignore"):
            return np.log(z[:, None] - zeros).sum(axis=1) - np.log(z[:, None] - edges).sum(axis=1) / 2

    box = finished(enclose(f, 1e-6j, 1 + 1j, edges))
    for guesses in [], inside, [inside[0], inside[0] + 1e-9, inside[1], 0.5 + 0.5j]:
        found = sorted((z for z, _ in finished(find_zeros(f, box, edges, guesses))), key=lambda z: z.real)
        assert found == pytest.approx(sorted(inside, key=lambda z: z.real), abs=1e-10)


def test_an_instability_that_is_born_along_a_branch_is_found_and_one_at_a_fold_too():
    found = branch(solve(Equation(-0.655, -3), [1, 1]), to=-0.67)
    first = found.points.index(found.folds[0])
    spectra = replace(found, points=found.points[: first + 1]).spectra()
    assert [spectra[k][0].verdict for k in (0, -1)] == ["oscillatory", "exponential"]


def test_the_box_finds_a_strong_instability_and_invents_weak_ones():
    assert max(z.real for z in box_spectrum(solve(Equation(1, -3), [1, -1]))) == pytest.approx(
        0.72209, abs=1e-3
    )
    assert max(z.real for z in box_spectrum(solve(Equation(1, -3), [1]))) > 1e-5
    assert box_spectrum(solve(Equation(1, -3), [1] * 100)) == ()


def test_a_branch_gets_the_verdicts_of_its_solitons():
    tracer = Tracer(Equation(0, -3), (1, -1), "omega", [0.5])
    list(tracer.follow())
    next(step for step in tracer.judge() if step.stage.startswith("stability of point 3 "))
    points = [each for each in tracer.trace.points if each.stability]
    assert len(points) == 2
    expected = judged(points[1].omega, -3, [1, -1])
    assert points[1].stability.eigenvalues == pytest.approx(expected.eigenvalues, abs=1e-8)


def test_the_transfer_matrices_against_an_integrator_at_the_far_corner_of_the_search():
    equation = Equation(0.5, -5, harmonics=[0.8], g=[1, 0.4], quintic=0.2)
    soliton, model = solve(equation, [1]), make_model(equation)[0]
    x = np.arange(11) * math.pi / model.steps  # The last block is not full.
    omega = model.rate**2 * np.exp(1j * np.linspace(0, math.pi, 16))
    start = np.random.default_rng(0).standard_normal((2, 4, 16)) + 0j
    table = matrices(potentials(model, profile_of(soliton).at(x).T.copy()), np.diff(x))

    def slopes(at, y):
        s, ds, d, dd = y.reshape(2, 4, 16).swapaxes(0, 1)
        square = soliton(at) ** 2
        linear, cubic, quintic = (
            equation.potential(at) - 0.5,
            (1 + 0.4 * math.cos(2 * at)) * square,
            0.2 * square**2,
        )
        plus, minus = linear + 3 * cubic + 5 * quintic, linear + cubic + quintic
        return np.stack((ds, plus * s - omega * d, dd, minus * d - omega * s), axis=1).ravel()

    expected = solve_ivp(slopes, x[[0, -1]], start.ravel(), "DOP853", rtol=1e-13, atol=1e-13).y[:, -1]
    found = carry(table, powers_of(omega), start, orthonormal=False)[0]
    assert np.abs(found.ravel() - expected).max() < 1e-10 * np.abs(expected).max()


def test_with_a_quintic_term_the_box_has_the_evans_functions_rate():
    pair = solve(Equation(1, -3, quintic=2), [1, -1])
    fastest = max(z.real for z in box_spectrum(pair))
    assert fastest == pytest.approx(linear_stability(pair).growth_rate, rel=1e-3)
