"""Halves, cuts and missing stretches get the whole soliton's code or none, and boxes keep theirs."""

import math

import numpy as np
import pytest

from solver import Equation, NoSolutionError, identify, solve
from solver.analyses.identify.record import UndecidedError

FIRST, SECOND, DEEP = Equation(-2, -10), Equation(4, -10), Equation(-10, -20)


def span(start, stop):
    """Between two numbers of periods, with both ends."""
    return np.linspace(start, stop, round(24 * abs(stop - start)) + 1) * math.pi


def noise(x, size):
    return size * np.random.default_rng(2).normal(size=len(x))


@pytest.mark.parametrize(("side", "words"), [(1, "right half"), (-1, "left half")])
@pytest.mark.parametrize(
    ("equation", "code", "parity"),
    [
        (FIRST, (1,), "even"),
        (FIRST, (1, 1), "even"),
        (FIRST, (1, -1), "odd"),
        (FIRST, (1, 0, 1), "even"),
        (FIRST, (1, 0, -1), "odd"),
        (DEEP, (1, 0, 0, -1), "odd"),
        (SECOND, (1,), "odd"),
        (SECOND, (2, 0, 2), "even"),
        (Equation(-30, -50), (1, 0, 0, 0, -1), "odd"),
    ],
)
def test_a_half_from_the_origin(equation, code, parity, side, words):
    x, centre = side * span(0, 7), (len(code) + 1) * math.pi / 2
    centred = equation if len(code) % 2 else equation.at(A=-equation.A)
    found = identify(centred, x, solve(equation, code)(x + centre))
    assert (found.code, found.samples) == (code, len(x)) and found.distance < 1e-9
    assert found.first_well == pytest.approx((1 - len(code)) * math.pi / 2)
    assert f"{words} of the {parity} soliton" in found.notes[0]


def test_a_half_elsewhere_must_be_exact():
    x, soliton = span(2, 7), solve(FIRST, [1, 0, 1])
    for points in x, x + math.pi / 48:
        assert identify(FIRST, points, soliton(points)).code == (1, 0, 1)
    for values in soliton(x) + noise(x, 0.02), solve(FIRST, [1, 1, 0, 1])(x + math.pi):
        with pytest.raises(UndecidedError, match=r"cut off at x = 6\.283.* even soliton 1,0,1"):
            identify(FIRST, x, values)


def test_a_half_whose_mirror_image_is_too_far_to_show_gets_a_note():
    x = span(0, 13)
    found = identify(FIRST, x, solve(FIRST, [1, *[0] * 7, 1])(x + 5 * math.pi).round(6))
    assert "half its code" in found.notes[0]


def test_the_modulus_of_a_half_gets_no_signs_from_its_mirror_image():
    x = span(0, 7)
    with pytest.raises(NoSolutionError):
        identify(DEEP, x, np.abs(solve(DEEP, [1, -1, 0, 1, -1])(x + 3 * math.pi)))


@pytest.mark.parametrize("size", [0, 1e-6])
@pytest.mark.parametrize("code", [(1, 0, 1), (1, 1, -1), (1, 0, 0, -1), (1, -1, 0, 1)])
def test_no_cut_gives_another_code(code, size):
    soliton = solve(FIRST, code)
    for cut in np.arange(1, len(code), 0.5)[:, None] + [0, 0.3]:
        for x in span(-4, cut[0]), span(cut[1], 9):
            try:
                assert identify(FIRST, x, soliton(x) + noise(x, size)).code == code
            except NoSolutionError as refusal:
                assert "cut off" in str(refusal)


def test_a_cut_in_a_shallow_lattice_is_not_blamed_on_the_equation_alone():
    equation, x = Equation(0, -2), span(-3, 4.8)
    with pytest.raises(NoSolutionError, match=r"cut off at x = 15\.08"):
        identify(equation, x, solve(equation, [1, 0, 0, 0, 0, 1])(x))


def test_noise_that_could_hide_the_next_hump():
    x = span(-5, 1.85)
    with pytest.raises(UndecidedError, match="no other follows"):
        identify(DEEP, x, solve(DEEP, [1, 0, 1])(x) + noise(x, 0.03))
    x = span(-5, 3.2)
    assert "if it goes on" in identify(DEEP, x, solve(DEEP, [1])(x) + noise(x, 0.03)).notes[0]


def test_a_missing_stretch_is_named_unless_the_tails_show_it_empty():
    x = span(-3, 8)
    x = x[np.abs(x - 4 * math.pi) > 2.7]
    lone = solve(DEEP, [1])(x)
    for values in solve(DEEP, [1, 0, 0, 1])(x), lone + noise(x, 0.01):
        with pytest.raises(UndecidedError, match=r"no samples between x = 9\.817 and 15\.32"):
            identify(DEEP, x, values)
    assert "they are empty" in identify(DEEP, x, lone).notes[0]


@pytest.mark.parametrize("box", [(-3, 6), (-3, 3)])
@pytest.mark.parametrize("wall", [1, -1])
@pytest.mark.parametrize("equation", [Equation(1, -3), DEEP])
def test_the_walls_of_a_box_are_no_centres(equation, wall, box):
    x, soliton = span(*box), solve(equation, [1])
    images = soliton(2 * x[0] - x) + soliton(2 * x[-1] - x)
    assert identify(equation, x, soliton(x) + wall * images).code == (1,)


def test_a_tail_may_wrap_around_a_periodic_box():
    x, soliton = span(-2, 8)[:-1], solve(FIRST, [1])
    assert identify(FIRST, x, soliton(x) + soliton(x - 10 * math.pi)).code == (1,)


def test_a_small_misfit_far_above_the_noise_is_noted():
    x = span(-4, 6)
    assert "beyond their noise" in identify(FIRST, x, solve(FIRST.at(-2.0001), [1])(x)).notes[0]


@pytest.mark.parametrize("omega", [-21.31, -21.3])
@pytest.mark.parametrize("code", [(2, 0, 1), (2, 0, 0, 0, -1), (1, 2)])
def test_a_low_hump_beside_a_high_one_near_the_lower_edge(omega, code):
    equation, x = Equation(omega, -50), span(-5, 10)
    found = identify(equation, x, solve(equation, code)(x).round(12))
    assert (found.code, found.notes) == (code, ())
