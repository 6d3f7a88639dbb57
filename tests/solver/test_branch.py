"""Branches. The folds' places are from finite differences of 16th order at two resolutions."""

import random

import numpy as np
import pytest

from solver import Equation, InputError, solve
from solver.analyses.branch.following import branch, numbers_of
from solver.analyses.branch.packing import pack, unpack
from solver.linear.bands import find_gap, spectrum
from solver.linear.floquet import make_lattice
from solver.model.codes import mirrored, negated
from solver.orbit import events
from solver.orbit.arclength import make_family
from solver.solutions.soliton import profile_of

EQUATION = Equation(1, -3)
DOUBLE_WELL = Equation(0, -10, harmonics=[10])


def test_every_point_is_the_soliton_that_solve_finds_there():
    found = branch(solve(EQUATION, [1]), to="-0.7")
    assert (found.end, found.folds, found.points[-1].omega) == ("target", (), -0.7)
    for point in (*found.points[5::20], found.points[-1]):
        soliton = solve(EQUATION.at(point.omega), [1])
        assert (point.norm, point.energy) == pytest.approx(
            (soliton.norm, soliton.energy), rel=1e-10, abs=1e-10
        )
        assert point([2.0, 3.0]) == pytest.approx(soliton([2.0, 3.0]), abs=1e-9)


def test_round_a_fold_and_back_as_another_code_to_the_upper_edge():
    found = branch(solve(EQUATION, [1, 0, 1]), to=-0.73)
    assert [fold.omega for fold in found.folds] == pytest.approx([-0.5759068364], abs=1e-9)
    assert (found.codes, found.end) == (((1, 0, 1), (1, -1, 1)), "edge")
    assert 0 < find_gap(EQUATION).upper - found.points[-1].omega < 3e-3


def test_an_asymmetric_branch_ends_where_the_symmetric_one_breaks():
    symmetric, asymmetric = (branch(solve(EQUATION, code), to=-0.73) for code in ([1, 1], [1, 1, -1]))
    assert [fold.omega for fold in symmetric.folds] == pytest.approx([-0.6621051249], abs=1e-9)
    (breaking,), (meeting,) = symmetric.breakings, asymmetric.breakings
    assert meeting.omega == pytest.approx(breaking.omega, abs=1e-8)
    assert (asymmetric.end, asymmetric.codes) == ("mirror", ((1, 1, -1), (-1, 1, 1)))


@pytest.mark.parametrize("code", ["1,1,-1", "-1,1,1"])
def test_a_pitchfork_is_not_taken_for_the_fold_beside_it(code):
    found = branch(solve(EQUATION, code), to=-0.8)
    (meeting,) = found.breakings
    assert (found.folds, found.end, meeting.located) == ((), "mirror", True)
    assert meeting.omega == pytest.approx(-0.662102120, abs=1e-9)
    assert meeting.norm == pytest.approx(0.9871537, abs=1e-7)


@pytest.mark.parametrize("seed", range(6))
def test_mirror_images_and_negations_have_the_same_events(seed):
    draw = random.Random(seed)
    equation, L = [(EQUATION, 1), (Equation(-5, -12), 1), (Equation(4, -10), 2)][seed % 3]
    code = (1, *(draw.randint(-L, L) for _ in range(draw.randint(1, 3))), draw.choice((-L, L)))

    def met(code):
        found = branch(solve(equation, code), to=-50)
        points = [point for point in found.points if point.kind != "regular"]
        return [(p.kind, p.located) for p in points], [p.omega for p in points], [p.norm for p in points]

    kinds, places, norms = met(code)
    assert kinds
    for image in mirrored(code, L), negated(code):
        assert met(image) == (kinds, pytest.approx(places, abs=1e-9), pytest.approx(norms, rel=4e-8))


@pytest.mark.parametrize(
    ("omega", "A", "code", "kind", "place"),
    [
        (-5, -12, "1,0,1", "folds", -7.360609938),
        (-3, -9, "1,1", "folds", -5.013801464),
        (-2, -8, "1,0,-1,1", "breakings", -4.2542295787),
    ],
)
def test_events_beside_a_narrow_band_are_found(omega, A, code, kind, place):
    found = branch(solve(Equation(omega, A), code), to=-20)
    assert [point.omega for point in getattr(found, kind)] == pytest.approx([place], abs=1e-9)


def test_in_deep_lattices_a_fold_lies_at_a_fixed_share_of_the_bands_width():
    def share(A):
        bands = spectrum(A)
        edge = bands.gaps[0].lower
        (fold,) = branch(solve(Equation(edge + 1e-3, A), [1, 0, 1]), to=-99).folds
        return (fold.omega - edge) / (edge - bands.bottom)

    assert share(-55) == pytest.approx(share(-40), rel=1e-4)


def test_a_band_too_narrow_for_doubles_is_named():
    found = branch(solve(Equation(-86.1, -100), [1, 0, 1]), to=-99)
    assert found.end == "edge" and "any fold between here and the band is not seen" in found.note


def test_an_event_that_cannot_be_narrowed_is_marked_and_is_near_the_true_one(monkeypatch):
    monkeypatch.setattr(events, "pitchfork", lambda *_: None)
    (meeting,) = branch(solve(DOUBLE_WELL, "1a"), to=-1.5).breakings
    (true,) = branch(solve(DOUBLE_WELL, "1"), to=-1.5).breakings
    assert (meeting.located, true.located) == (False, True)
    for name, shown in numbers_of(meeting).shown("omega").items():
        assert float(shown) == pytest.approx(getattr(true, name), abs=10.0 ** shown.as_tuple().exponent)


def test_a_fold_in_A_is_the_fold_in_omega_at_that_A():
    terms = {"harmonics": [0.3], "g": [1, 0.2], "quintic": 0.1}
    fold = branch(solve(Equation(0, 4, **terms), [1, 0, 1]), to_A=0).folds[0]
    again = branch(solve(Equation(1, fold.A, **terms), [1, 0, 1]), to=-1).folds[0]
    assert again.omega == pytest.approx(0, abs=1e-9)
    assert again.norm == pytest.approx(fold.norm, rel=1e-7)


def test_a_target_in_a_band_ends_at_the_edge_where_the_norm_vanishes():
    found = branch(solve(EQUATION, [1]), to=-5)
    omega, norm = np.array([(point.omega, point.norm) for point in found.points[-5:]]).T
    assert (found.end, found.breakings) == ("edge", ())
    assert np.polyfit(np.log(omega - find_gap(EQUATION).lower), np.log(norm), 1)[0] == pytest.approx(
        0.5, abs=0.01
    )


@pytest.mark.parametrize("targets", [{}, {"to": 0, "to_A": -4}, {"to": 1}, {"to": "x"}, {"to_A": -300}])
def test_a_bad_target_is_refused(targets):
    with pytest.raises(InputError):
        branch(solve(EQUATION, [1]), **targets)


def test_a_lettered_branch_ends_where_the_symmetric_one_breaks():
    symmetric, lettered = (branch(solve(DOUBLE_WELL, code), to=-1.5) for code in ("1", "1a"))
    assert (symmetric.end, symmetric.codes) == ("target", ((1,),))
    assert (lettered.end, lettered.codes) == ("mirror", (("1a",), ("1b",)))
    assert lettered.breakings[0].omega == pytest.approx(symmetric.breakings[0].omega, abs=1e-9)


@pytest.mark.parametrize(("start", "to", "codes"), [(0, -1.5, ("2,1b", "2,1")), (-1.5, 0, ("2,1", "2,1b"))])
def test_a_branch_says_when_a_pitchfork_changes_its_letters(start, to, codes):
    found = branch(solve(DOUBLE_WELL.at(start), codes[0]), to=to)
    there = solve(DOUBLE_WELL.at(to), codes[1])
    assert (found.folds, found.codes[1:]) == ((), (there.code,))
    assert found.points[-1].norm == pytest.approx(there.norm, rel=1e-9)


@pytest.mark.parametrize(("A", "to_A", "end"), [(-1, 0, "target"), (1, 0, "target"), (-1, 2, "edge")])
def test_a_branch_lands_on_A_zero(A, to_A, end):
    found = branch(solve(Equation(3.977783, A, harmonics=[6.38]), [1]), to_A=to_A)
    assert (found.end, found.points[-1].A) == (end, 0)
    assert found.points[-1].norm == pytest.approx(9.289795825, abs=2e-8)


def test_a_branch_lands_on_the_limit_of_A():
    found = branch(solve(Equation(-160, -195), [1]), to_A=-200)
    assert (found.end, found.points[-1].A) == ("target", -200)


def test_no_step_crosses_a_closed_gap():
    def path(A):
        gap = spectrum(A, (-2.0,)).gaps[1]
        return Equation((gap.lower + gap.upper) / 2, A, harmonics=[-2])

    # Gap 2 of A cos 2x + h cos 4x closes at A² = −8h.
    lattice = make_lattice(path(-5))
    family = make_family(path, lattice, ())
    assert family(-4.1).L == 2
    with pytest.raises(InputError, match="leaves the gap"):
        family(-3.9)


@pytest.mark.parametrize(("omega", "A", "code"), [(1, -3, [1]), (1, -3, [1, -1]), (-40, 100, [2, 0, -1])])
def test_a_packed_profile_comes_back_whole_with_its_tails(omega, A, code):
    profile = profile_of(solve(Equation(omega, A), code))
    if code in ([1], [1, -1]):
        profile = profile.widened(profile.lattice, profile.M, profile.K, code[-1])
    again, nodes = unpack(pack(profile)), profile.chain.nodes
    assert (again.span, again.chain.parity) == (profile.span, profile.chain.parity)
    assert (np.abs(again.chain.nodes - nodes).sum(axis=1) <= 1e-11 * np.abs(nodes).sum(axis=1)).all()
