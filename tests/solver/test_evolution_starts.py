"""Kicks, pairs and given starts, against the exact solutions of the cubic equation without a lattice."""

import math

import numpy as np
import pytest

from solver import Equation, InputError, evolve, solve
from solver.files import read_initial


@pytest.fixture(scope="module")
def sech():
    return solve(Equation(-1, 0, g=-1), "1", at=0)


def moving(x, t, k):
    return math.sqrt(2) / np.cosh(x - 2 * k * t) * np.exp(1j * (k * x + (1 - k * k) * t))


def test_a_kicked_soliton_moves_at_twice_the_kick(sech):
    found = evolve(sech, 0.3, kick=-3, noise=0, samples=2)
    assert found.trusted and found.centre == pytest.approx([0, -0.9, -1.8], abs=1e-8)
    assert found.final == pytest.approx(moving(found.x, 0.3, -3), abs=1e-7)


def test_a_kick_is_in_the_users_units():
    found = evolve(solve(Equation(-8, 0, g=-1, kinetic=0.5, U="0*A", period=1), "1"), 0.05, kick=4, noise=0)
    assert found.centre[-1] - found.centre[0] == pytest.approx(2 * 0.5 * 4 * 0.05, abs=1e-8)


def test_in_a_harmonic_trap_the_centre_swings_as_a_particle_does():
    found = evolve(solve(Equation(-4, 0, g=-1, W="0.25*x^2"), "1", at=0), 0.1, kick=1, noise=0, samples=2)
    assert found.centre == pytest.approx(2 * np.sin(found.t), abs=1e-8)


@pytest.mark.parametrize(("phase", "middle"), [("pi", 0), (0, 1)])
def test_two_solitons_in_opposite_phase_keep_a_node_between_them(sech, phase, middle):
    found = evolve(sech, 0.5, pair=2, phase=phase, kick=2, noise=0, samples=1)
    assert found.centre == pytest.approx(math.pi, abs=1e-7)
    assert min(abs(found.final[np.abs(found.x - math.pi).argmin()]), 1) == pytest.approx(middle, abs=1e-7)


def test_the_edges_take_a_soliton_that_leaves_or_the_run_is_doubted(sech):
    options = {"kick": 5, "noise": 0, "samples": 1, "periods": 16, "points": 24}
    assert "came round" in evolve(sech, 2.2, **options).doubts[-1]
    assert 0.5 < evolve(sech, 3, absorb=True, **options).norm_absorbed < 1


@pytest.mark.parametrize("kind", ["txt", "npz"])
def test_a_start_from_a_file_keeps_its_phase(sech, tmp_path, kind):
    x, path = np.linspace(-20, 60, 1200), tmp_path / f"start.{kind}"
    psi = moving(x - 35, 0, 1) * 1j
    np.savez(path, x=x, final=psi) if kind == "npz" else np.savetxt(path, np.c_[x, psi.real, psi.imag])
    found = evolve(sech, 0.1, initial=read_initial(path), samples=1)
    assert found.trusted and found.final == pytest.approx(moving(found.x - 35, 0.1, 1) * 1j, abs=1e-6)


def test_refusals(sech):
    x = np.arange(20.0)
    for options in (
        {"phase": 1},
        {"kick": 1e9},
        {"kick": 1, "mode": True},
        {"initial": (x, 0 * x)},
        {"initial": (x, x[1:])},
        {"initial": (x // 2, x)},
    ):
        with pytest.raises(InputError):
            evolve(sech, 1, **options)
    with pytest.raises(InputError, match="whole number"):
        evolve(solve(Equation(1, -3), "1"), 1, pair=2.5)


def test_a_run_ends_before_a_collapse():
    # The quintic soliton times exp(−ix²/4T) becomes infinite at t = T.
    soliton, x = solve(Equation(-1, 0, g=0, quintic=-1), "1", at=0), np.linspace(-12, 12, 800)
    found = evolve(
        soliton, 2, initial=(x, soliton(x) * np.exp(-0.25j * x**2)), samples=20, periods=12, points=16
    )
    assert found.collapse == pytest.approx(1, rel=0.02)
    assert found.t[-1] < 1 and len(found.t) == len(found.density) == len(found.centre)
