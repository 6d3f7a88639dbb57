"""The spectrum of a periodic state, against Hill's method with Fourier modes."""

import math

import numpy as np
import pytest

from solver import Equation, InputError, periodic_stability, solve, solve_periodic, solve_wall


def fourier(state, phase, each=36):
    """The λ with neither part negative."""
    count, length = each * len(state.code), math.pi * len(state.code)
    x, equation = np.arange(count) * length / count, state.equation
    waves = (2 * math.pi * np.fft.fftfreq(count, 1 / count) + phase) / length
    second = np.fft.ifft(waves**2)[np.subtract.outer(np.arange(count), np.arange(count))]
    linear = second + np.diag([equation.potential(point) - equation.omega for point in x])
    cubic, quintic = state(x) ** 2, equation.quintic * state(x) ** 4
    plus, minus = linear + np.diag(3 * cubic + 5 * quintic), linear + np.diag(cubic + quintic)
    roots = np.linalg.eigvals(np.block([[0 * plus, minus], [-plus, 0 * plus]]))
    return roots[(roots.real > -1e-7) & (roots.imag > -1e-7)]


@pytest.mark.parametrize(
    ("equation", "code", "verdict", "real"),
    [
        (Equation(1, -3), [1], "stable", 0),
        (Equation(1, -3), [1, -1], "exponential", 2),
        (Equation(1, 3, quintic=0.2, harmonics=[0.3]), [1, 0], "exponential", 1),
        (Equation(4, -10), [1, -1], "oscillatory", 0),
    ],
)
def test_the_spectrum_is_that_of_fourier_modes(equation, code, verdict, real):
    state = solve_periodic(equation, code)
    found = periodic_stability(state)
    assert (found.verdict, found.real_at_least, found.threshold) == (verdict, real, 1e-6)
    for wave in found.waves[3::9]:
        theirs = fourier(state, wave.phase)
        theirs = theirs[theirs.imag < found.highest]
        assert len(theirs) == len(wave.eigenvalues)
        assert np.abs(np.subtract.outer(theirs, wave.eigenvalues)).min(axis=1).max() < 1e-7
        assert np.count_nonzero(np.abs(theirs.imag) < 1e-7) == real
    if found.eigenvalue:
        rates = [fourier(state, found.phase + step).real.max() for step in (0, -1e-3, 1e-3)]
        assert rates[0] == pytest.approx(found.growth_rate, abs=1e-8)
        assert rates[0] == max(rates)
        assert found.error < 1e-8


def test_a_bubble_between_the_phases_of_a_grid_is_found():
    state = solve_periodic(Equation(4, -10), [2, 0, 0])
    found = periodic_stability(state)
    rates = [fourier(state, found.phase + step).real.max() for step in (0, -0.004, 0.004)]
    assert found.verdict == "oscillatory"
    assert rates == pytest.approx([found.growth_rate, 0, 0], abs=1e-8)


def test_the_count_sees_growth_below_the_threshold():
    found = periodic_stability(solve_periodic(Equation(-2, -10), [1, 0, 0, 0]), threshold=0.01)
    assert (found.verdict, found.real_at_least, found.growth_rate) == ("exponential", 1, 0)
    assert "below 1.0e-02" in found.note


def test_only_a_short_periodic_state_is_taken():
    equation = Equation(1, -3)
    for state in solve(equation, [1]), solve_wall(equation, [0], left=[-1], right=[1]):
        with pytest.raises(InputError, match="needs a periodic state"):
            periodic_stability(state)
    with pytest.raises(InputError, match=r"at most \d+ symbols"):
        periodic_stability(solve_periodic(equation, "1*40"))
