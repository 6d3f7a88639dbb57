"""A difference is not booked as noise, lost signs are not guessed, and a hint makes the samples fit."""

import math
import re

import numpy as np
import pytest

from solver import Equation, NoSolutionError, identify, solve
from solver.analyses.identify.record import MisfitError, UndecidedError

EQUATION, DEEP = Equation(4, -10), Equation(-8, -20)


def grid(rate):
    return np.arange(-5 * rate, 8 * rate) * math.pi / rate + 0.1


@pytest.fixture(scope="module")
def pair():
    return solve(EQUATION, [2, -1])


@pytest.mark.parametrize("rate", [6, 8, 13, 32])
def test_a_difference_is_not_noise(rate, pair):
    x = grid(rate)
    for values in (
        np.abs(pair(x)),
        solve(EQUATION.at(1.8), [1])(x),
        pair(x) + np.exp(-((x - 7) ** 2) / 0.2),
        pair(x) * (1 + 0.2 * np.cos(17 * x)),
        pair(x) + 0.4 * np.cos(17 * x),
    ):
        with pytest.raises(MisfitError):
            identify(EQUATION, x, values)


@pytest.mark.parametrize("rate", [6, 8, 13, 32])
def test_clean_and_honestly_noisy_samples_are_named(rate, pair):
    x = grid(rate)
    psi, noise = pair(x), np.random.default_rng(rate).normal(size=len(x))
    for values in (
        psi,
        psi.round(1),
        psi + 0.15 * noise,
        psi * (1 + 0.05 * noise),
        psi + 0.05 * np.sqrt(np.abs(psi)) * noise,
    ):
        assert identify(EQUATION, x, values).code == (2, -1)


def test_the_distance_is_bounded(pair):
    x = grid(1000)
    values = pair(x)
    values[5001] += 0.3 * pair.peak
    with pytest.raises(MisfitError, match=r"sample at x = 0\.103142 is 30%"):
        identify(EQUATION, x, values)


def test_signs_that_the_samples_cannot_fix():
    x = grid(25)
    modulus = np.abs(solve(DEEP, [1, 0, -1])(x))
    for values in modulus, -modulus, modulus + 1e-5 * np.random.default_rng(1).normal(size=len(x)):
        with pytest.raises(UndecidedError, match="cannot fix the signs"):
            identify(DEEP, x, values)
    assert identify(DEEP, x, solve(DEEP, [1, 0, 1])(x)).code == (1, 0, 1)
    assert "sign is unknown" in identify(DEEP, x, np.abs(solve(DEEP, [1])(x))).notes[0]


@pytest.mark.parametrize(
    ("stretch", "factor", "words"),
    [
        (math.pi, 1 / math.pi, "x multiplied by π "),
        (0.5, math.sqrt(8), "x halved"),
        (1, 1 / math.cos(0.7), r"global phase of ±0\.7"),
    ],
)
def test_other_units_get_a_hint_that_works(stretch, factor, words, pair):
    x = grid(20)
    with pytest.raises(MisfitError, match=words) as refusal:
        identify(EQUATION, x / stretch, pair(x) / factor)
    told = float(re.search(r"ψ multiplied by about ([\d.]+\d)", str(refusal.value))[1])
    assert identify(EQUATION, x, pair(x) / factor * told).code == (2, -1)


def test_a_density_and_a_modulus_are_told_apart(pair):
    x = grid(20)
    for values, words in (pair(x) ** 2, "fit as a density"), (np.abs(pair(x)), "fit as a modulus"):
        with pytest.raises(MisfitError, match=words):
            identify(EQUATION, x, values)


def test_no_hint_is_given_that_would_not_fit(pair):
    x = grid(20)
    for values in 2 * pair(x) * np.where(x > 5, 0.7, 1), pair(x / 1.3):
        with pytest.raises(NoSolutionError, match="check the equation"):
            identify(EQUATION, x, values)
