"""The solver against values computed by other methods. Each case in reference.json names its source."""

import json
from pathlib import Path

import gmpy2
import pytest

from solver import Equation, solve

CASES = json.loads(Path(__file__).with_name("reference.json").read_text())


def cases(*kinds):
    chosen = [case for kind in kinds for case in CASES[kind]]
    return pytest.mark.parametrize("case", chosen, ids=lambda c: f"{c['omega']} {c['A']} {c['code']}")


def solved(case):
    settings = {name: case[name] for name in ("M", "K", "psi_inf", "digits") if name in case}
    return solve(Equation(case["omega"], case["A"]), case["code"], **settings)


def test_the_paper_has_eighteen_solitons():
    assert len(CASES["paper"]) == 18


@cases("paper", "reach")
def test_norm_energy_and_orbit(case):
    soliton = solved(case)
    assert soliton.norm == pytest.approx(case["norm"], abs=1e-9)
    if "energy" in case:
        assert soliton.energy == pytest.approx(case["energy"], abs=1e-8)
        assert [point.psi for point in soliton.orbit] == pytest.approx(case["psi"], abs=2e-9)
        assert [point.dpsi for point in soliton.orbit] == pytest.approx(case["dpsi"], abs=1e-8)


@cases("brackets")
def test_brackets(case):
    soliton = solved(case)
    assert float(soliton.epsilon) == pytest.approx(float(case["epsilon"]), rel=soliton.error.rounding, abs=0)
    assert soliton.multiplier == pytest.approx(case["multiplier"], rel=1e-13)
    path = [0] * case["M"] + case["code"] + [0] * case["K"]
    assert [list(b.word) for b in soliton.brackets] == [path[:n] for n in range(case["M"], len(path) + 1)]
    assert [b.s for b in soliton.brackets] == case["s"]
    for name in ("left_offset", "right_offset", "width"):
        for bracket, expected in zip(soliton.brackets, case[name], strict=True):
            # The reference has ten digits.
            assert abs(getattr(bracket, name) - float(expected)) < 1e-9 * bracket.width


@cases("digits")
def test_many_digits(case):
    soliton = solved(case)
    name = "epsilon" if "epsilon" in case else "psi_in_first_well"
    found = soliton.epsilon if name == "epsilon" else soliton.orbit[1].psi
    with gmpy2.context(precision=400):
        assert abs(found / gmpy2.mpfr(case[name]) - 1) < gmpy2.mpfr(10) ** (1 - case["digits"])
