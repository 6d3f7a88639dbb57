"""Profiles get their own code or none."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import solve_banded

from solver import Equation, InputError, solve
from solver.analyses.identify.identifying import identify, identify_steps
from solver.analyses.identify.record import MisfitError, UndecidedError
from solver.files.exporting import export
from solver.files.readers.samples import read_samples
from solver.model.records import Progress

PAPER = json.loads(Path(__file__).with_name("reference.json").read_text())["paper"]
EQUATION = Equation(1, -3)
X = np.linspace(-15, 30, 500)


@pytest.fixture
def rng():
    return np.random.default_rng(4)


@pytest.fixture(scope="module")
def psi():
    return solve(EQUATION, [1, 1, -1])(X)


@pytest.mark.parametrize("number", range(18))
def test_the_papers_solitons_survive_export_and_noise(number, tmp_path, rng):
    case, path = PAPER[number], tmp_path / f"soliton.{('csv', 'json', 'npz')[number % 3]}"
    soliton = solve(Equation(case["omega"], case["A"]), case["code"])
    export(soliton, path)
    samples = read_samples(path)
    exact = identify(samples.equation, samples.x, samples.psi, samples.dpsi)
    assert (list(exact.code), exact.shift, exact.notes) == (case["code"], 0, ())
    assert max(exact.distance, exact.dpsi_distance) < 1e-10

    noise = 0.05 * rng.normal(size=len(samples.x))
    noisy = identify(samples.equation, samples.x - 7 * math.pi, samples.psi + soliton.peak * noise)
    assert (list(noisy.code), noisy.shift, noisy.misfit) == (case["code"], -7, 0)
    assert noisy.distance == pytest.approx(np.abs(noise).max())
    assert 0.025 < noisy.noise < 0.075


@pytest.mark.parametrize(
    ("equation", "code"),
    [
        (Equation(4, 10), (2, 0, -1, 1)),
        (Equation(-70, -100), (1, -1)),
        (Equation(1, -3, harmonics=[0.5], g=[1, 0.4], quintic=0.3), (-1, 0, 0, 1)),
        (Equation(-0.7, -3), (1,)),
    ],
)
def test_other_equations_on_an_unsorted_grid(equation, code, rng):
    soliton, x = solve(equation, code), rng.uniform(-20, 35, 900)
    found = identify(equation, x + 1000 * math.pi, soliton(x) + 0.02 * soliton.peak * rng.normal(size=900))
    assert (found.code, found.shift, found.route) == (code, 1000, soliton.route)
    assert found.first_well == pytest.approx(equation.well(1001))


def test_a_coarse_descending_grid(psi):
    assert identify(EQUATION, X[::-9], psi[::-9]).code == (1, 1, -1)


def test_a_long_code(rng):
    equation, code = Equation(4, -10), (1, *rng.integers(-2, 3, 200).tolist(), 2)
    x = np.arange(-10, 650, 0.2)
    assert identify(equation, x, solve(equation, code)(x) + 0.05 * rng.normal(size=len(x))).code == code


def test_finite_differences_are_within_the_tolerance_and_their_error_is_measured():
    def distance(h, **options):
        x = np.arange(-20, 20, h)
        psi = 1.4 * (np.exp(-((x + math.pi) ** 2)) - np.exp(-(x**2)))
        for _ in range(12):
            linear, band = 1 + 3 * np.cos(2 * x), np.full(len(x), h**-2)
            defect = np.convolve(psi, [1, -2, 1], "same") / h**2 + linear * psi - psi**3
            psi -= solve_banded((1, 1), [band, linear - 3 * psi**2 - 2 * band, band], defect)
        found = identify(EQUATION, x, psi, **options)
        assert (found.code, found.shift) == ((1, -1), -2)
        return found.distance

    assert distance(0.2) / distance(0.1) == pytest.approx(4, rel=0.1)
    with pytest.raises(MisfitError):
        distance(0.2, tolerance=1e-4)


@pytest.mark.parametrize(
    ("equation", "moved", "factor", "hint"),
    [
        (Equation(1.3, -3), 0, 1, r"with ω ≈ (1|0\.99\d|1\.01)$"),
        (Equation(1, -4), 0, 1, r"with A ≈ -(3|2\.9\d|3\.0\d)$"),
        (Equation(4, -10), 0, 1, "ω ≈ .* and A ≈"),
        (Equation(1, 3), 0, 1, "half a period"),
        (EQUATION, math.pi / 2, 1, "half a period"),
        (EQUATION, 0.2, 1, r"about -0\.(2|19)\d* added to x"),
        (EQUATION, 0, 1.25, r"multiplied by about 0\.(8|79)"),
        (EQUATION, 0, 0.25, r"multiplied by about (4|3\.9)"),
    ],
)
def test_a_misfit_is_reported_with_its_cause(equation, moved, factor, hint, psi, rng):
    with pytest.raises(MisfitError, match=hint):
        identify(equation, X + moved, factor * (psi + 0.005 * rng.normal(size=len(X))))


def test_what_is_no_soliton_gets_no_code(psi, rng):
    for values in 0 * X, rng.normal(size=len(X)), np.abs(psi), psi**2, psi + 0.2, 1.4 / np.cosh(X):
        with pytest.raises(MisfitError):
            identify(EQUATION, X, values)


@pytest.mark.parametrize("kept", [X < 10, X < 11.2, X > 3])
def test_a_profile_that_is_cut_off(kept, psi):
    with pytest.raises(UndecidedError, match="cut off"):
        identify(EQUATION, X[kept], psi[kept])


def test_a_well_without_samples_is_not_guessed():
    equation, kept = Equation(-30, -50), np.abs(X - 2 * math.pi) > 1.3
    with pytest.raises(UndecidedError, match=r"well at x = 6\.283"):
        identify(equation, X[kept], solve(equation, [1, 1, 1])(X[kept]))


def test_what_is_odd_but_harmless_is_noted(psi):
    assert "ω ≈ 1" in identify(EQUATION.at(1.03), X, psi).notes[0]
    assert "not the soliton's derivative" in identify(EQUATION, X, psi, np.cos(2 * X)).notes[0]
    kept = np.abs(X - 7 * math.pi) > 2
    assert "too few samples" in identify(EQUATION, X[kept], psi[kept]).notes[0]


def test_lettered_codes(rng):
    equation = Equation(-24, -50, harmonics=[40])
    for code in (2, "1a"), (1,), ("-1b", 0, "1a"):
        soliton = solve(equation, code)
        assert identify(equation, X, soliton(X)).code == code
        assert identify(equation, X, soliton(X) + 0.03 * soliton.peak * rng.normal(size=len(X))).code == code


def test_bad_arrays(psi):
    for x, values, cause in (
        (X, psi[1:], "one for each x"),
        (X[:3], psi[:3], "too few"),
        (X, np.where(X > 0, psi, np.nan), "nan at sample 1"),
        (X, psi * 1j, "complex"),
        (X, [psi, psi], "shape"),
        (X, ["a"] * 500, "list of numbers"),
    ):
        with pytest.raises(InputError, match=cause):
            identify(EQUATION, x, values)


def test_the_steps_report_before_they_answer(psi):
    *before, found = identify_steps(EQUATION, X, psi)
    assert before and all(isinstance(step, Progress) for step in before)
    assert found.code == (1, 1, -1)
