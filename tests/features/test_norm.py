"""A norm in place of ω. The two reference values of ω are from spectral elements."""

import re
from decimal import Decimal

import pytest

from solver import Equation, InputError, omegas_at_norm, solve


def test_a_command_takes_the_lowest_gap_that_holds_the_code(gapsol):
    found = gapsol("solve -A -10 --norm 25 --code 2,-1 --json").json
    assert abs(found["omega"] - Decimal("5.2187620383")) < 2e-9 and found["norm"] == 25


def test_omega_has_the_digits_that_the_norm_needs():
    (omega,) = omegas_at_norm(Equation(0, -3), "1", 4, digits=30)
    assert omega == pytest.approx(1.0203845355, abs=2e-9)
    assert str(solve(Equation(omega, -3), "1", digits=30).shown("norm")) == "4." + "0" * 29


def test_a_cubic_soliton_with_no_lattice_has_the_norm_4_root_of_minus_omega():
    assert omegas_at_norm(Equation(0, -1e-9, g=-1), "1", 6) == pytest.approx([-2.25], abs=1e-8)


def test_two_omegas_beside_a_turn_are_listed_and_a_norm_past_a_fold_is_refused(gapsol):
    """The least norm is 0.7497314."""
    message = gapsol("solve --g 0 --quintic -1 --norm 0.749732").refusal()
    low, high = re.search(r"ω = (\S+) and (\S+): choose", message).groups()
    assert 0 < float(high) - float(low) < 1e-3
    for omega in low, high:
        assert solve(Equation(omega, -3, g=0, quintic=-1), "1").norm == pytest.approx(0.749732, abs=1e-11)
    assert "norms from 0.97953" in gapsol("solve --code 1,0,1 --norm 0.9").refusal(3)


def test_bad_input_is_named(gapsol):
    for flags, words in (
        ("--norm 4 --omega 1", "place of"),
        ("--gap 1", "give"),
        ("--norm 4 --periodic", "only"),
    ):
        assert words in gapsol(f"solve {flags}").refusal()
    for keywords, field in ({"norm": -1}, "norm"), ({"gap": 0}, "gap"), ({"gap": 1}, "code"):
        with pytest.raises(InputError) as refusal:
            omegas_at_norm(Equation(0, -10), "2", **{"norm": 4} | keywords)
        assert refusal.value.field == field
