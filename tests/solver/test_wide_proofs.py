"""Proofs with attraction, saturation and cells that differ: true claims, false ones, and W's half lines."""

import math
import random
from decimal import Decimal
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from flint import arb, arb_poly
from numpy.polynomial.polynomial import polyval

from solver import Equation, InputError, check_certificate, prove, prove_all_codes, solve, solve_wall
from solver.analyses.proof import NotProvedError, checker, save_certificate
from solver.analyses.proof.curves import Curve, Refusal
from solver.analyses.proof.line import ends_of
from solver.analyses.proof.tails import frozen_parts, half_line, repeats
from solver.formula.parsing import parse_formula
from solver.model.steps import finished
from solver.numbers.balls import precision

DEFECT = "-2*exp(-x^2)"
PI = Fraction(1), 1
EQUATIONS = {
    "attractive": Equation(-2, -3, g=-1),
    "saturable": Equation(-2, -3, g=-1, saturation="0.5"),
    "competing": Equation(1, -3, quintic="-0.02"),
    "defect": Equation(0, -6, W=DEFECT, first_cell=0),
    "box": Equation(0, -6, W="-2*(abs(x) < 1)", first_cell=0),
    "interface": Equation(0, -6, W="0.3*(x > 1)*cos(x)", first_cell=0),
    "two wells": Equation("4.58", -2, harmonics=[-10], first_cell=2),
    "moved": Equation(1, -3, first_cell=40),
    "sech": Equation(-1, 0, g=-1, W="-0.5*sech(x)^2", first_cell=0),
}


@cache
def proved(name):
    return prove(solve(EQUATIONS[name], "1"))


def refused(certificate, why="inequality|tube"):
    with pytest.raises(Refusal, match=why):
        finished(checker.check(certificate))


# The first four come with the project's specification. The last is exact: ψ = √1.5 sech x.
@pytest.mark.parametrize(
    ("name", "norm", "error"),
    [
        ("attractive", 1.9614006751, 1e-9),
        ("defect", 7.5832646858, 1e-9),
        ("two wells", 6.1636039, 1e-7),
        ("moved", 3.9463306397, 1e-9),
        ("sech", 3, 1e-12),
    ],
)
def test_a_norm(name, norm, error):
    assert [float(end) for end in proved(name).norm] == pytest.approx([norm] * 2, abs=error)


@pytest.mark.parametrize("name", ["saturable", "box", "two wells", "moved"])
def test_a_file_that_an_older_release_would_misread_has_a_new_format(name, tmp_path):
    save_certificate(proved(name), tmp_path / "proof.json")
    assert proved(name).certificate["format"] == 2
    assert check_certificate(tmp_path / "proof.json").statement == proved(name).statement


def test_the_statement_has_every_term():
    assert "g(x)ψ³/(1 + sψ²)" in proved("saturable").statement and "s = 0.5" in proved("saturable").statement
    assert "U(x) − W(x)" in proved("defect").statement and DEFECT in proved("defect").statement


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("attractive", {"g": [1]}),
        ("attractive", {"g": [Decimal("-1.000000001")]}),
        ("competing", {"quintic": Decimal("0.02")}),
        ("saturable", {"saturation": Decimal("0.500000001")}),
        ("saturable", {"saturation": 0}),
        ("defect", {"W": ""}),
        ("defect", {"W": "-2.000000001*exp(-x^2)"}),
        ("defect", {"W": "-2*exp(-(x - 1e-9)^2)"}),
        ("two wells", {"harmonics": [10]}),
    ],
    ids=str,
)
def test_another_equation(name, change):
    refused(proved(name).certificate | change)


def test_a_negative_saturation():
    refused(proved("saturable").certificate | {"saturation": Decimal("-1e-30")}, "not be negative")


@pytest.mark.parametrize(
    "added",
    [
        "-3*(x > 1000)",  # ω is in a band there.
        "-3*(x < -1000)",
        "-3*exp(-(x - 1e6)^2)",
        "-1e-30*x^2",
        "1e-30*x",
        "3*cos(2*x) - 3*cos((2 + 1e-30)*x)",
        "3*cos(2*x) - 3*cos(2*x + 1e-30*x^2)",
        "1e-30/(x - 5000)",
        "1e-30*tanh(log(5000 - x))",
    ],
)
def test_what_W_does_only_beyond_the_cells(added):
    certificate = proved("defect").certificate | {"W": f"{DEFECT} + {added}"}
    refused(certificate, "inequality|tube|cannot be bounded|too costly|may jump")


def test_a_shift_by_a_period_is_false_with_W():
    certificate = proved("defect").certificate
    refused(certificate | {"offset": certificate["offset"] + certificate["steps"]})


def test_a_loop_must_hold_a_whole_period_of_W():
    assert proved("interface").certificate["loops"] == [1, 2]
    refused(proved("interface").certificate | {"loops": [1, 1]})


@pytest.mark.parametrize("claim", ["periodic", "wall", "all codes"])
def test_only_a_soliton_is_proved_with_W(claim):
    refused(proved("defect").certificate | {"claim": claim}, "only a soliton")
    refused(proved("box").certificate | {"claim": claim}, "only a soliton")


def test_a_cell_needs_its_own_nodes_at_a_jump():
    certificate = proved("box").certificate
    refused(
        certificate | {"cells": [{"steps": cell["steps"]} for cell in certificate["cells"]]},
        "may jump|inequality",
    )
    refused(certificate | {"offset": certificate["offset"] + 1}, "must start at the first")


@pytest.mark.parametrize("name", ["interface", "two wells", "saturable"])
def test_the_distance_covers_a_profile_with_short_tails(name):
    soliton = solve(EQUATIONS[name], "1", M=2, K=1)
    certificate, t, worst = (proof := prove(soliton)).certificate, np.linspace(-1, 1, 5), 0
    for n, step in enumerate(step for cell in certificate["cells"] for step in cell["steps"]):
        periods, a, b = ends_of(certificate, n)
        x = (periods + float(a + b) / 2 + t * float(b - a) / 2) * math.pi
        psi = polyval(t, [c / 2 ** certificate["bits"] for c in step["psi"]] or [0])
        worst = max(worst, np.abs(soliton(x) - psi).max())
    assert 1e-11 < worst < proof.distance < 2 * worst


@pytest.mark.parametrize(
    ("equation", "why"),
    [
        (Equation(-1, 0, g=-1), "each shift of a solution"),
        (Equation(0, -6, W="0.01*x^2"), "as in a trap"),
        (Equation(0, -6, W="0.2*cos(sqrt(2)*x)"), "quasiperiodic"),
    ],
)
def test_what_cannot_be_proved(equation, why):
    with pytest.raises(NotProvedError, match=why):
        prove(solve(equation, "1"))


def test_all_codes_say_what_they_cover():
    proof = prove_all_codes(Equation(-2, -6, g=-1))
    assert proof.symbols == (-2, 0, 2) and "the alphabet has no end" in proof.statement
    with pytest.raises(InputError, match="no symbol from 1 to 1"):
        prove_all_codes(Equation(-2, -6, g=-1), largest=1)
    with pytest.raises(NotProvedError, match="the cells differ"):
        prove_all_codes(EQUATIONS["defect"])
    assert prove_all_codes(Equation(0, -6, W="0.5*cos(x)^2")).symbols == (-1, 0, 1)


def test_an_attractive_wall():
    assert prove(solve_wall(EQUATIONS["attractive"], "0", left="1")).distance < 1e-11


def test_a_reciprocal_holds_even_if_its_series_diverges():
    enclosure = checker.reciprocal(arb_poly([1, 0, 2]))
    assert all(enclosure(t).contains(1 / arb(1 + 2 * t * t)) for t in (-1, 0, 0.5, 1))


@pytest.mark.parametrize(
    ("text", "periodic"),
    [
        ("cos(x)^2 + sin(x)*cos(3*x)", True),
        ("(mod(x, pi) < 1) + floor(x/pi) - x/pi", True),
        ("cos(x)", False),
        ("cos(x)^2 + sin(x)", False),
        ("exp(sin(x))", False),
        ("floor(sin(x))^2", False),
        ("cos(2*x*x)", False),
        ("mod(x, 3.141592653589793)", False),
        ("cos(2*pi*x)", False),
        ("x", False),
    ],
)
def test_a_period_is_exact(text, periodic):
    assert repeats(Curve("W", parse_formula(text), {}).program, PI) == periodic


def random_formula(rng, depth):
    if not depth:
        return rng.choice(["x", "x", "x", "2*x", "(x - 9)", "pi", "0.5", "(-3)", "x^2", "(1/x)"])
    a, b = (random_formula(rng, rng.randrange(depth)) for _ in range(2))
    name = rng.choice(
        ["exp", "sech", "tanh", "atan", "erf", "sin", "cos", "log", "abs", "floor", "sign", "sqrt"]
    )
    forms = f"{name}({a})", f"{name}(-{a})", f"({a} + {b})", f"({a} - {b})", f"({a}*{b})", f"({a}/{b})"
    return rng.choice([*forms, f"max({a}, {b})", f"({a} > {b})"])


def test_a_half_line_holds_the_values_of_random_formulas():
    rng, compared = random.Random(1), 0

    def value(curve, x):
        curve.work = 0
        return curve.series(curve.piece(x, x, 0), x, 1)[0]

    for _ in range(600):
        text, side, start = random_formula(rng, 4), rng.choice((-1, 1)), rng.choice((-4, 0.3, 2, 20))
        with precision(200):
            true, tail = (Curve("W", parse_formula(text), {}) for _ in range(2))
            frozen = frozen_parts(true.program, PI, half_line(true.program, arb(side * start), side))
            if frozen is None:
                continue
            tail.frozen, x = frozen, arb(side * (start + rng.random() * math.pi))
            for periods in 0, 1, 2, 5, 31, 10**4:
                try:
                    held, found = value(tail, x), value(true, x + side * periods * arb.pi())
                except Refusal:
                    continue
                assert held.overlaps(found), text
                compared += held.is_finite() and found.is_finite()
    assert compared > 1000


@pytest.mark.parametrize("text", ["x^3*exp(-x^2)", "x*sech(x)", "x^2/(1 + x^2)", "sin(x)/x^2", "1/cosh(x)"])
@pytest.mark.parametrize("side", [-1, 1])
def test_common_tails_are_narrow(text, side):
    program = Curve("W", parse_formula(text), {}).program
    span = half_line(program, arb(100 * side), side)[program.result]
    assert span.high - span.low < 3e-4


def test_a_hostile_formula_does_not_stall_the_search_for_breaks(monkeypatch):
    monkeypatch.setattr("solver.formula.breaks.MAX_WORK", 300_000)
    with pytest.raises(InputError, match="takes too long"):
        Equation(1, U=f"{' + '.join(f'sn({k}*x,0.5)' for k in range(1, 251))} > 0.1")
