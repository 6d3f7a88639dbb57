import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from solver import Equation, InputError, NoSolutionError, evolve, linear_stability, solve
from solver.analyses.evolution.assessment import fit_growth
from solver.analyses.evolution.elements import ElementBox
from solver.analyses.evolution.fourier import FourierBox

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


@pytest.mark.parametrize(("kind", "steps"), [(FourierBox, 100), (ElementBox, 400)])
def test_a_strong_quintic_wave_in_the_absorbing_layer_against_an_integrator(kind, steps):
    grid = kind(Equation(1, -3, quintic=2), 0, 4, 16, layer=2, strength=3)
    start = (1 + 0.2j * np.cos(grid.x / 2)) * 0.9

    def slopes(_, field):
        local = -3 * np.cos(2 * grid.x) - 1 - 1j * grid.damping + abs(field) ** 2 + 2 * abs(field) ** 4
        return -1j * (grid.kinetic(field) + local * field)

    expected = solve_ivp(slopes, (0, 0.1), start, "DOP853", rtol=1e-12, atol=1e-12).y[:, -1]
    stepper = grid.stepper(0.1 / steps)
    found = stepper.advance(start, steps)
    assert np.abs(found - expected).max() < 1e-9
    assert stepper.absorbed == pytest.approx(grid.integrals(start) - grid.integrals(found), rel=1e-4)
