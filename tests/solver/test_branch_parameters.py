"""Branches in any parameter. A lattice that is shifted, rescaled or mirrored has the same events."""

import math

import pytest

from solver import Equation, branch, solve
from solver.analyses.branch.following import BranchPoint, branch_steps, numbers_of
from solver.errors import InputError


def first_event(equation, code, vary, to):
    steps = branch_steps(solve(equation, code), to=to, vary=vary, longest=0.15)
    return next(step for step in steps if isinstance(step, BranchPoint) and step.kind != "regular")


def test_a_fold_in_depth_is_that_of_cosines_in_any_place_and_units():
    plain = first_event(Equation(-0.4, -2.8), [1, 0, 1], "A", -2)
    length = 532e-9 / math.pi
    energy = 1e-45 / length**2
    terms = {"U": "-V*cos(2*pi*x/532e-9 - 0.7)", "period": "532e-9", "kinetic": 1e-45, "g": energy}
    equation = Equation(-0.4 * energy, parameters={"V": 2.8 * energy}, **terms)
    fold = first_event(equation, [1, 0, 1], "V", 2 * energy)
    assert plain.kind == fold.kind == "fold"
    assert float(numbers_of(fold).shown("V")["V"]) / energy == pytest.approx(-plain.value, abs=1e-8)
    assert fold.norm / length == pytest.approx(plain.norm, rel=1e-7)


@pytest.mark.usefixtures("few_points")
def test_a_parameter_that_breaks_the_evenness_gives_mirror_images():
    equation = Equation(-0.4, U="-2.8*cos(2*x) + b*sin(4*x)", parameters={"b": 0})
    one, other = (branch(solve(equation, [1, 1]), vary="b", to=b).points[-1] for b in (0.5, -0.5))
    assert one.norm == pytest.approx(other.norm, rel=1e-9)
    assert one.norm == pytest.approx(float(solve(equation.at(b=0.5), [1, 1]).norm), rel=1e-9)
    assert one(math.pi + 0.3) == pytest.approx(other(2 * math.pi - 0.3), rel=1e-7)
    assert abs(one(math.pi + 0.3) - one(2 * math.pi - 0.3)) > 1e-3


def test_a_ratchet_and_its_mirror_image_fold_together():
    one, other = (
        first_event(Equation(-0.3, U=f"-2.8*cos(2*x) {sign} sin(4*x)/2"), code, "omega", -1)
        for sign, code in (("+", [1, 1, 0, 1]), ("-", [1, 0, 1, 1]))
    )
    assert one.kind == other.kind == "fold" and one.value == pytest.approx(other.value, abs=1e-9)


def test_a_barrier_that_widens_to_one_side_or_to_both_has_the_same_event():
    one, other = (
        first_event(Equation(1.75, U=U, parameters={"b": 1.41}), [1, 0, 1], "b", 1.45)
        for U in ("8*(mod(x, pi) < b)", "8*(abs(mod(x, pi) - pi/2) < b/2)")
    )
    assert one.kind == other.kind == "fold" and one.value == pytest.approx(other.value, abs=1e-9)
    assert one(2.0) != pytest.approx(other(2.0), abs=1e-3)


def test_a_lattice_that_slides_as_it_rises_keeps_its_symmetry_breaking():
    """Raising U by f is lowering ω. The breaking at ω = −0.662102120 is that of test_branch.py."""
    equation = Equation(-0.655, U="f - 3*cos(2*x - 500*f)", parameters={"f": 0})
    event = first_event(equation, [1, 1], "f", 0.02)
    assert event.kind == "breaking" and event.value == pytest.approx(0.007102120, abs=1e-9)


def test_a_jump_that_moves_far_keeps_the_digits():
    equation = Equation(2.6, U="8*(mod(x, pi) < 0.8)", g="1 + 3*(mod(x - 1, pi) < w)", parameters={"w": 0.02})
    last = branch(solve(equation, [1]), vary="w", to=0.9).points[-1]
    assert last.value == 0.9 and last.norm == pytest.approx(float(solve(last.equation, [1]).norm), rel=1e-10)


def test_the_limit_of_a_parameter_is_no_band_and_has_its_reason():
    soliton = solve(Equation(1, -3, g="1 + b*cos(2*x)", parameters={"b": 0.9}), [1])
    found = branch(soliton, vary="b", to=2)
    assert (found.end, found.points[-1].value) == ("target", 2)
    found = branch(solve(Equation(1, -3, g="sqrt(b)", parameters={"b": 1}), [1]), vary="b", to=-1)
    assert found.end == "limit" and found.note and not found.points[-1].value < 0
    with pytest.raises(InputError, match="vary one of omega, A, b, quintic, saturation, kinetic"):
        branch(soliton, vary="c", to=2)
