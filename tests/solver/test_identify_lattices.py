"""Profiles in lattices other than the cosine, and in other units."""

import numpy as np
import pytest

from solver import Equation, identify, solve
from solver.analyses.identify.record import MisfitError, UndecidedError
from solver.files.exporting import export
from solver.files.readers.samples import read_samples

RATCHET = Equation(1, -3, U="A*cos(2*x) + b*sin(4*x)", parameters={"b": 1})
STEPS = Equation(3, U="6*(mod(x, pi) < 1.2)")
TINY = Equation(106, U="100 + 12*(mod(1e7*x, pi) < 1.2)", period="1e-7*pi", kinetic=2e-14)
X = np.linspace(-5, 9, 500)


@pytest.mark.parametrize("equation", [RATCHET, STEPS, TINY], ids=["ratchet", "steps", "tiny"])
def test_an_export_brings_its_lattice_and_survives_noise(equation, tmp_path):
    export(solve(equation, [1, 1, 0, -1]), tmp_path / "soliton.npz")
    samples = read_samples(tmp_path / "soliton.npz")
    assert samples.equation == equation
    exact = identify(equation, samples.x, samples.psi, samples.dpsi)
    assert (exact.code, exact.notes) == ((1, 1, 0, -1), ()) and exact.dpsi_distance < 1e-9
    noise = 0.03 * exact.peak * np.random.default_rng(1).normal(size=len(samples.x))
    noisy = identify(equation, samples.x + 3 * equation.medium.d, samples.psi + noise)
    assert (noisy.code, noisy.shift, noisy.misfit) == (exact.code, 3, 0)


def test_a_mirror_image_belongs_to_the_mirrored_lattice_alone():
    psi = solve(RATCHET, [1, 1, -1])(X * np.pi)
    assert identify(RATCHET.at(b=-1), -X * np.pi, psi).code == (-1, 1, 1)
    with pytest.raises(MisfitError):
        identify(RATCHET, -X * np.pi, psi)


@pytest.mark.parametrize("equation", [STEPS, TINY, RATCHET], ids=["steps", "tiny", "ratchet"])
def test_a_half_is_completed_only_in_even_cells(equation):
    x = equation.well(2) + np.linspace(0, 8, 300) * equation.medium.d
    psi = solve(equation, [1, 1, 1])(x)
    if equation.even:
        assert identify(equation, x, psi).code == (1, 1, 1)
    else:
        with pytest.raises(UndecidedError, match="before it has decayed"):
            identify(equation, x, psi)


@pytest.mark.parametrize(
    ("true", "given", "stretch", "shift", "hint"),
    [
        (RATCHET, RATCHET.at(b=-0.5), 1, 0, r"b ≈ (1|0\.99\d|1\.01)$"),
        (RATCHET, RATCHET, 1, 0.3, r"about -0\.94\d added to x$"),
        (STEPS, STEPS, 1, 0.5, "by half a period$"),
        (TINY, TINY.at(106.6), 1, 0, r"ω ≈ (106|106\.00\d|105\.99\d)$"),
        (TINY, TINY, 1e7, 0, r"x multiplied by 1e-07 \(its period seems to be π\)$"),
    ],
)
def test_hints_are_in_the_equations_own_terms(true, given, stretch, shift, hint):
    x = X * true.medium.d
    with pytest.raises(MisfitError, match=hint):
        identify(given, stretch * x + shift * true.medium.d, solve(true, [1, 1])(x))
