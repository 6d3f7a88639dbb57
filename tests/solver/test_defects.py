"""Defect modes, against exact levels and against a dense matrix in sines."""

import numpy as np
import pytest

from solver import Equation, InputError, defect_modes, spectrum


def dense_levels(potential, half, count=900):
    x, k = np.linspace(-half, half, count + 2)[1:-1], np.arange(1, count + 1)
    sines = np.sin(np.outer(k, k) * np.pi / (count + 1)) * np.sqrt(2 / (count + 1))
    levels, modes = np.linalg.eigh((sines * (k * np.pi / 2 / half) ** 2) @ sines + np.diag(potential(x)))
    return levels[(modes[np.abs(x) > 0.8 * half] ** 2).sum(axis=0) < 1e-6]


@pytest.mark.parametrize(("place", "terms", "unit"), [(0, {}, 1), (9000, {"period": 1, "kinetic": 4}, 4)])
def test_the_levels_of_a_sech_well_are_exact_wherever_it_lies(place, terms, unit):
    found = defect_modes(Equation(0, 0, W=f"-{12 * unit}*sech(x - {place})^2", **terms))
    assert found.gaps == (0, 0, 0) and found.error < 1e-9
    assert found.omegas == pytest.approx(unit * np.array([-9, -4, -1]), abs=found.error)


def test_both_modes_of_each_close_pair_are_found():
    found = defect_modes(Equation(0, -6, W="-2*exp(-(x + 2*pi)^2) - 2*exp(-(x - 2*pi)^2)"))
    wells = (-2 * np.pi, 2 * np.pi)
    levels = dense_levels(lambda x: -6 * np.cos(2 * x) - 2 * sum(np.exp(-((x - c) ** 2)) for c in wells), 66)
    assert found.gaps[:6] == (0, 0, 1, 1, 2, 2) and found.gaps[6] > 2
    assert found.omegas[:6] == pytest.approx(levels[levels < spectrum(-6).gaps[1].upper], abs=1e-9)


def test_an_interface_has_its_modes_in_the_gaps_that_both_sides_share():
    found = defect_modes(Equation(0, -6, W="(1 + tanh(2*x))*(1 + cos(2*x)) - 3*exp(-x^2)"))
    levels = dense_levels(
        lambda x: -6 * np.cos(2 * x) + (1 + np.tanh(2 * x)) * (1 + np.cos(2 * x)) - 3 * np.exp(-x * x), 66
    )
    assert [omega for omega in found.omegas if omega < 2.5] == pytest.approx(levels[levels < 2.5], abs=1e-7)


def test_a_trap_has_no_gaps_to_list():
    with pytest.raises(InputError, match="does not settle"):
        defect_modes(Equation(0, -6, W="0.002*x^2"))
