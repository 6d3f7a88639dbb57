import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from solver import Equation, InputError, NoSolutionError, evolve, linear_stability, solve
from solver.analyses.evolution.assessment import fit_growth
from solver.analyses.evolution.choosing import choose_box
from solver.analyses.evolution.collapse import time_to_collapse
from solver.analyses.evolution.elements import ElementBox
from solver.analyses.evolution.fourier import FourierBox
from solver.analyses.evolution.perturbations import noise, perturbed, unstable_mode
from solver.analyses.evolution.run import Run
from solver.model.steps import finished
from solver.solutions.soliton import profile_of

PAIR_RATE = 0.7220899
"""Of code 1,−1 at ω = 1, A = −3, by Fourier collocation."""


@pytest.fixture(scope="module")
def hump():
    return solve(Equation(1, -3), [1])


@pytest.mark.parametrize("start", [{"seed": 3}, {"mode": True}], ids=["noise", "mode"])
def test_the_pair_grows_at_its_eigenvalue(start):
    pair = solve(Equation(1, -3), [1, -1])
    found = evolve(pair, 18, **start)
    assert found.trusted and found.deviation[0] == pytest.approx(1e-6)
    assert found.growth.rate == pytest.approx(PAIR_RATE, rel=0.01)
    assert found.growth.rate == pytest.approx(linear_stability(pair).growth_rate, rel=0.01)


@pytest.mark.parametrize(
    "equation", [Equation(1, -3), Equation(1, 3, harmonics=[0.3], g=[1, 0.4], quintic=0.2)], ids=str
)
def test_an_unperturbed_soliton_only_turns_its_phase(equation):
    soliton = solve(equation, [1])
    found = evolve(soliton, 2, noise=0, samples=4)
    assert np.abs(found.final - soliton(found.x) * np.exp(-2j * equation.omega)).max() < 1e-7
    assert found.trusted and found.growth is None
    assert max(found.norm_drift, found.energy_drift) < 1e-10


def test_the_splitting_is_of_fourth_order():
    # A strong perturbation on few points keeps the error above rounding at steps that resolve every wave.
    soliton = solve(Equation(4, -10), [2])
    coarse, fine, true = (
        evolve(soliton, 0.4, noise=0.5, samples=1, points=8, dt=0.4 / steps).final for steps in (80, 160, 640)
    )
    assert math.log2(np.abs(coarse - true).max() / np.abs(fine - true).max()) == pytest.approx(4, abs=0.1)


def test_a_seed_names_one_perturbation_on_any_grid(hump):
    first, again, finer, other = (
        evolve(hump, 0.5, noise=1e-3, samples=1, **options).deviation[-1]
        for options in ({}, {}, {"points": 64}, {"seed": 1})
    )
    assert first == again == pytest.approx(finer, rel=1e-6)
    assert other != pytest.approx(first, rel=1e-3)


def test_absorbing_edges_take_the_radiation_and_account_for_it(hump):
    kept, damped = (evolve(hump, 12, noise=0.05, samples=6, absorb=absorb) for absorb in (False, True))
    assert kept.norm_drift < 1e-10 and kept.norm_absorbed == 0
    assert damped.norm_absorbed == pytest.approx(damped.norm_drift, rel=1e-3) and damped.norm_drift > 1e-5
    assert damped.norm_error < 1e-8 and damped.trusted


@pytest.mark.parametrize(
    ("options", "doubt"), [({"points": 8}, "points"), ({"periods": 5}, "periods"), ({"dt": 0.2}, "resonates")]
)
def test_a_poor_grid_is_not_trusted(hump, options, doubt):
    assert doubt in " ".join(evolve(hump, 1, samples=1, **options).doubts)


def test_refusals(hump):
    with pytest.raises(NoSolutionError, match="stable"):
        evolve(hump, 1, mode=True)
    for time, options in (0, {}), ("nan", {}), (1, {"noise": 2}), (1e9, {}), (1, {"periods": 4}):
        with pytest.raises(InputError):
            evolve(hump, time, **options)


def test_only_exponential_growth_is_fitted():
    t = np.linspace(0, 40, 400)
    assert fit_growth(t, 1e-6 * np.exp(0.2 * t)).rate == pytest.approx(0.2)
    assert fit_growth(t, 1e-6 * (1 + t)) is None
    assert fit_growth(t, 1e-6 * (1.1 + np.sin(t))) is None


def test_with_a_quintic_term_the_mode_grows_at_the_evans_functions_rate_from_the_start():
    pair = solve(Equation(1, -3, quintic=2), [1, -1])
    rate, found = linear_stability(pair).growth_rate, evolve(pair, 1, mode=True, samples=1)
    assert found.eigenvalue == pytest.approx(rate, rel=1e-6)
    assert found.deviation[-1] / found.deviation[0] == pytest.approx(math.exp(rate), rel=1e-4)
    grid = FourierBox(pair.equation, -15, 34, 32)
    assert grid.integrals(pair(grid.x)) == pytest.approx([float(pair.norm), float(pair.energy)], rel=1e-8)


@pytest.mark.parametrize(("kind", "steps"), [(FourierBox, 100), (ElementBox, 3000)])
def test_a_strong_quintic_wave_in_the_absorbing_layer_against_an_integrator(kind, steps):
    grid = kind(Equation(1, -3, quintic=2), 0, 4, 16, layer=2, strength=3)
    start = (1 + 0.2j * np.cos(grid.x / 2)) * 0.9

    def slopes(_, field):
        local = -3 * np.cos(2 * grid.x) - 1 - 1j * grid.damping + abs(field) ** 2 + 2 * abs(field) ** 4
        return -1j * (grid.kinetic(field) + local * field)

    expected = solve_ivp(slopes, (0, 0.1), start, "DOP853", rtol=1e-12, atol=1e-12, first_step=1e-5).y[:, -1]
    stepper = grid.stepper(0.1 / steps)
    found = stepper.advance(start, steps)
    assert np.abs(found - expected).max() < 1e-9
    assert stepper.absorbed == pytest.approx(grid.integrals(start) - grid.integrals(found), rel=1e-4)


STEPS = Equation(3, U="6*(mod(x, pi) < 1.2)", g="1 + (mod(x, pi) > 2)")


@pytest.mark.parametrize(
    "equation",
    [
        STEPS,
        Equation(7, U="4*mod(x, pi)", quintic=0.1),
        Equation(1.5, U="5*abs(sin(x))^3 - 1"),
        Equation(1, U="-3*cos(2*x) + sin(4*x)"),
    ],
    ids=["steps", "sawtooth", "kinks", "ratchet"],
)
def test_a_soliton_of_any_lattice_stays_put(equation):
    soliton = solve(equation, [1])
    found = evolve(soliton, 0.5, noise=0, samples=1)
    assert np.abs(found.final - soliton(found.x) * np.exp(-0.5j * equation.omega)).max() < 1e-8
    assert found.trusted and np.diff(found.x) == pytest.approx(math.pi / found.points)


@pytest.mark.parametrize(
    ("equation", "energy"),
    [
        (STEPS, 1),
        (Equation(103, U="100 + 6*(mod(0.7 - x, pi) < 1.2)", g="1 + (mod(0.7 - x, pi) > 2)"), 1),
        (
            Equation(
                3e6,
                U="6e6*(mod(1e7*x, pi) < 1.2)",
                g="1 + (mod(1e7*x, pi) > 2)",
                period="1e-7*pi",
                kinetic=1e-8,
            ),
            1e6,
        ),
    ],
    ids=["steps", "mirrored, shifted and raised", "rescaled"],
)
def test_between_jumps_the_mode_grows_at_one_rate_in_any_frame(equation, energy):
    rate = linear_stability(solve(STEPS, [1, -1])).growth_rate
    found = evolve(solve(equation, [1, -1]), 0.5 / energy, mode=True, samples=1)
    assert found.trusted and found.eigenvalue == pytest.approx(rate * energy, rel=1e-6)
    assert found.deviation[-1] / found.deviation[0] == pytest.approx(math.exp(rate / 2), rel=1e-5)


def test_a_run_in_other_units_is_the_same_run(hump):
    other = solve(Equation(0.25, U="-0.75*cos(x)", g=0.25, period="2pi"), [1])
    first, second = (evolve(s, time, noise=0.05, samples=1) for s, time in ((hump, 0.3), (other, 1.2)))
    assert second.x == pytest.approx(2 * first.x) and second.final == pytest.approx(first.final, abs=1e-9)


def test_too_few_points_between_jumps_are_not_trusted():
    soliton = solve(STEPS, [1])
    assert "misses" in evolve(soliton, 0.01, samples=1, points=12).doubts[0]
    with pytest.raises(InputError, match="shorter dt"):
        evolve(soliton, 4, samples=1, noise=0.5, dt=2)


SURFACE = "(x < pi/2)*(6 + 6*cos(2*x))"


@pytest.mark.parametrize(
    ("equation", "code", "rate"),
    [
        (Equation(-2, -3, g=-1), "1,1", 0.399168),
        (Equation(1, -3, g=-1), "2,-2", 1.070449),
        (Equation(0, -6, W=SURFACE), "1,-1", 0.551198),
        (Equation(0, -6, W="0.002*x^2", first_cell=0), "1,-1", 0.549565),
    ],
    ids=["gap 0", "two lobes", "surface", "trap"],
)
def test_modes_grow_at_the_rates_of_dense_matrices_on_spectral_elements(equation, code, rate):
    soliton = solve(equation, code)
    profile = profile_of(soliton)
    box = choose_box(profile, Run())
    psi = soliton(box.x)
    boxed, mode = unstable_mode(box, psi, rate, noise(profile, box, 0))
    steps = math.ceil(0.2 / box.usual_step(psi**2))
    later = box.stepper(0.2 / steps).advance(perturbed(box, psi, mode, 1e-5), steps)
    assert boxed == pytest.approx(rate, abs=3e-5)
    assert math.log(box.deviation(later, psi) / 1e-5) / 0.2 == pytest.approx(rate, abs=1e-4)


@pytest.mark.parametrize(
    ("equation", "code"),
    [
        (Equation(-2, -3, g=-1, saturation=0.3), "1"),
        (Equation(4.58, -2, harmonics=[-10], first_cell=2), "1"),
        (Equation(3, U="6*(mod(x, pi) < 1.2)", W="0.4*(abs(x - 5.5) < 0.7)"), "1"),
        (Equation(0, U="-6*cos(2*pi*x)", W="-exp(-(x - 9)^2)", period=1, kinetic=0.1, first_cell=9), "1"),
    ],
    ids=["saturable", "two wells", "jumps in U and W", "a defect in other units"],
)
def test_a_soliton_stays_put_with_saturation_and_among_cells_that_differ(equation, code):
    soliton = solve(equation, code)
    found = evolve(soliton, 0.2, noise=0, samples=1)
    assert np.abs(found.final - soliton(found.x) * np.exp(-0.2j * equation.omega)).max() < 1e-7
    assert found.trusted


def test_a_collapse_is_timed_as_the_exact_solution_has_it():
    # The quintic soliton times exp(−ix²/4T) becomes infinite at t = T.
    soliton = solve(Equation(-1, 0, g=0, quintic=-1), "1", at=0)
    box = FourierBox(soliton.equation, -3, 7, 16)
    squeezed = soliton(box.x) * np.exp(-0.25j * box.x**2)
    assert finished(time_to_collapse(box, squeezed)) == pytest.approx(1, rel=0.02)
    assert finished(time_to_collapse(box, squeezed.conj())) is None
