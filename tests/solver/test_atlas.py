"""The places of the folds and the pitchfork are from arclength continuation on spectral elements."""

import pytest

from solver import Equation, atlas, linear_stability, solve
from solver.analyses.atlas import Charting, Fate, atlas_steps, following
from solver.numbers import parse_range

PLAIN = Equation(1, -3)


def test_each_kind_of_fate_is_located_and_has_its_partner():
    fates = atlas(PLAIN, ["1", "1,1", "1,0,1,1", "1,1,-1"])
    assert [(fate.kind, fate.partner, fate.shift) for fate in fates] == [
        ("edge", None, None),
        ("fold", (-1, 1, 1, -1), -1),
        ("fold", (1, -1, 1, 1), 0),
        ("pitchfork", (-1, 1, 1), -1),
    ]
    places = [float(fate.omega) for fate in fates[1:] if fate.located]
    assert places == pytest.approx([-0.6621051249, -0.553877991, -0.66210212], abs=2e-9)


def test_a_pair_is_followed_once_and_gives_what_its_partner_would_alone(monkeypatch):
    codes, legs, leg = ["1,1,0,-1", "1,0,-1,-1,1", "-1,0,1,1"], [], following._leg
    monkeypatch.setattr(following, "_leg", lambda *given, **more: legs.append(1) or leg(*given, **more))
    together = atlas(PLAIN, codes)
    assert len(legs) == 1
    for fate in together[1:]:
        (alone,) = atlas(PLAIN, [fate.code])
        assert (fate.omega, fate.partner, fate.shift) == (alone.omega, alone.partner, alone.shift)


def test_an_attractive_code_goes_up_and_is_stable_where_its_verdicts_say():
    single, pair = atlas(Equation(0, -3, g=-1), ["1", "1,1"], gap=0, stability=True)
    assert (single.kind, float(single.omega), pair.stable) == ("edge", pytest.approx(-0.9368185, 1e-7), ())
    ((low, high),) = single.stable
    assert (
        low < -11 and high > -1 and linear_stability(solve(single.equation.at(high), [1])).verdict == "stable"
    )


def test_a_defect_gives_its_own_fate_and_a_code_that_is_not_there_says_so():
    (fate,) = atlas(Equation(-1, 0, W="-4*sech(x)^2", first_cell=0), ["1"])
    assert (fate.kind, float(fate.omega)) == ("mode", pytest.approx(-(((17**0.5 - 1) / 2) ** 2), abs=1e-6))
    assert atlas(Equation(-1, 0, g=-1), ["1,1"])[0].kind == "missing"


def test_a_fold_and_a_pitchfork_are_continued_to_those_of_another_lattice():
    codes = (1, 0, -1), (1, 1, -1)
    charting = Charting(codes, axis=("A", parse_range("-3:-2.5:2", "A")))
    fold, pitchfork = (step for step in atlas_steps(PLAIN, charting) if isinstance(step, Fate))
    assert fold.curve[-1] == pytest.approx((-2.5, -0.3467988), abs=2e-7)
    (there,) = atlas(PLAIN.at(A=-2.5), codes[1:])
    assert pitchfork.curve[-1] == pytest.approx((-2.5, float(there.omega)), abs=2e-9)
