"""Proofs in lattices given by formulas: true claims, false ones, and the checker's reading of a jump."""

import json
import math
from copy import deepcopy
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from flint import arb
from numpy.polynomial import Polynomial

from solver import (
    Equation,
    InputError,
    check_certificate,
    prove,
    prove_all_codes,
    solve,
    solve_periodic,
    solve_wall,
)
from solver.analyses.proof import NotProvedError, checker, save_certificate
from solver.analyses.proof.curves import Refusal
from solver.analyses.proof.line import Line, ends_of
from solver.analyses.proof.record import NODE_BITS
from solver.model.steps import finished
from solver.numbers.balls import precision

RATCHET = Equation(1, U="-5*cos(2*x) + 1.5*sin(4*x)")
STEPS = Equation(4, U="8*(cos(2*x) < 0)")
MIXED = Equation(
    20,
    U="h*(mod(x, 1) > b) + 3*abs(sin(pi*x))",
    g="1 + 0.5*(mod(x, 1) < 0.2)",
    quintic=0.01,
    period=1,
    kinetic=0.5,
    parameters={"h": 40, "b": 0.55},
)
X = np.linspace(-8, 8, 4001)


@cache
def mixed():
    return prove(solve_periodic(MIXED, "1"))


# The norms come with the project's specification, from spectral elements.
@pytest.mark.parametrize(
    ("equation", "norm"),
    [
        (RATCHET, 5.746252947),
        (STEPS, 3.814412073),
        (Equation(1, U="-5*cos(x) + 1.5*sin(2*x)", period="2pi", kinetic=4), 2 * 5.746252947),
        (
            Equation(4, U="8*(cos(2*x/L) < 0)", period="pi*L", kinetic=1e-14, parameters="L=1e-7"),
            3.814412073e-7,
        ),
    ],
)
def test_a_soliton_and_its_norm(equation, norm):
    proof = prove(solve(equation, "1"))
    assert proof.equation == equation and proof.distance < 1e-11 and proof.uniqueness > 1e-6
    assert [float(end) for end in proof.norm] == pytest.approx([norm] * 2, rel=3e-10, abs=0)


@pytest.mark.parametrize("make", [solve, solve_periodic, lambda *a, **k: solve_wall(*a, left="1", **k)])
def test_the_distance_is_that_of_the_profile_given(make):
    rough, true = make(MIXED, "1,0,-1", digits=4), make(MIXED, "1,0,-1", digits=14)
    error = np.abs(rough(X) - true(X)).max()
    assert error < prove(rough).distance < 1.5 * error + 2e-12


def test_thirty_digits_across_jumps():
    soliton = solve_periodic(MIXED, "1", digits=30)
    proof = prove(soliton)
    assert proof.distance < 1e-29 and abs(proof.norm.lower - Decimal(str(soliton.norm))) < 1e-28


@pytest.mark.parametrize("equation", [RATCHET, MIXED])
def test_all_codes_put_a_soliton_where_it_is(equation):
    proof, code = prove_all_codes(equation), (1, 0, -1, -1)
    keys, soliton, symbols = proof.certificate, solve(equation, code), dict(enumerate(code, start=1))
    assert proof.symbols == (-1, 0, 1) and proof.distance < 0.2 * soliton.peak
    for well in range(6):
        (cell,) = (
            cell
            for cell in keys["cells"]
            if all(symbols.get(k, 0) == c for k, c in enumerate(cell["word"], well - cell["middle"]))
        )
        for n, step in enumerate(cell["steps"]):
            periods, a, b = ends_of(keys, n)
            x = float(well + periods + (a + b) / 2) * equation.medium.d
            assert abs(soliton(x) - step["psi"][0] / 2 ** keys["bits"]) <= proof.distance


def test_jumps_that_doubles_cannot_tell_apart_widen_the_margin():
    equation = Equation(4, U="4*(mod(x, pi) > 1.5) + 4*(mod(x, pi) > 1.5 + 1e-17)")
    proof = prove(solve_periodic(equation, "1", digits=25))
    assert 1e-18 < proof.distance < 1e-13
    with pytest.raises(Refusal, match="may jump"):
        finished(checker.check(proof.certificate | {"margin": proof.certificate["margin"] // 4}))


def test_a_step_a_million_times_thinner_than_its_neighbours():
    """The top of this lattice is so flat that a cell's border falls just beside the jump."""
    proof = prove(solve(Equation(-3.721, U="-12*exp(-(mod(x, pi) - 1.5)^2/0.3)"), "1"))
    assert proof.distance < 1e-11


def test_the_theorem_and_the_file_carry_the_equation(tmp_path):
    save_certificate(mixed(), tmp_path / "proof.json")
    proof = check_certificate(tmp_path / "proof.json")
    assert proof.equation == MIXED and proof.document() == mixed().document()
    assert proof.certificate["format"] == 2
    assert (proof.document()["period"], proof.document()["lattice_period"]) == (1, "1")
    for part in MIXED.U.text, MIXED.g.text, "a = 0.5, q = 0.01, d = 1", "b = 0.55, h = 40", "repeat with":
        assert part in proof.statement


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ({"U": "h*(mod(x, 1) > b) + 3.000000001*abs(sin(pi*x))"}, "inequality|tube"),
        ({"g": "1 + 0.500000001*(mod(x, 1) < 0.2)"}, "inequality|tube"),
        ({"parameters": "b=0.55,h=40.00000001"}, "inequality|tube"),
        ({"kinetic": Decimal("0.500000001")}, "inequality|tube"),
        ({"period": "1 + 1e-20"}, "may jump"),
        ({"period": "-1"}, "above 0"),
        ({"period": "1 + x"}, "above 0"),
        ({"parameters": "b=0.55000000000000000001,h=40"}, "U may jump"),
        ({"parameters": "b=0.54999999999999999999,h=40"}, "U may jump"),
        ({"g": "1 + 0.5*(mod(x, 1) < 0.2 + 1e-20)"}, "g may jump"),
        ({"U": MIXED.U.text + " + 1e9*(abs(mod(x, 1) - 0.31) < 1e-100)"}, "may jump"),
        ({"U": MIXED.U.text + " + (pi + exp(-1e5) > pi)"}, "equal sides"),
        ({"U": MIXED.U.text + " + (sin(x)^2 + cos(x)^2 + exp(-999) > 1)"}, "equal sides"),
        ({"U": MIXED.U.text + " + exp(1e3 - 1e12*(mod(x, 1) - 0.31)^2)"}, "too costly"),
        ({"U": MIXED.U.text + " + 1e-99/(mod(x, 1) - 0.31)"}, "too costly"),
        ({"U": "0,1;1,2;2,3;3,4"}, "a table"),
        ({"margin": 0}, "may jump"),
        ({"margin": -1}, "margins"),
        ({"offset": 0}, "inequality|tube"),
    ],
    ids=str,
)
def test_another_equation(change, why):
    with pytest.raises(Refusal, match=why):
        finished(checker.check(mixed().certificate | change))


def test_any_node_moved():
    keys = mixed().certificate
    for k in range(keys["steps"]):
        nodes = deepcopy(keys["nodes"])
        nodes[k] += 2 ** (keys["bits"] + NODE_BITS) // 10**9
        with pytest.raises(Refusal, match=r"inequality|tube|may jump"):
            finished(checker.check(keys | {"nodes": nodes}))
    with pytest.raises(Refusal, match="not wider"):
        finished(checker.check(keys | {"nodes": keys["nodes"][::-1]}))


def test_a_margin_does_not_hide_what_is_in_it():
    keys = mixed().certificate
    wide = keys | {"margin": 2 ** (keys["bits"] + NODE_BITS) // 10**8}
    with pytest.raises(Refusal, match=r"inequality|tube"):
        finished(checker.check(wide | {"parameters": "b=0.550000001,h=40"}))
    with pytest.raises(Refusal, match="too wide for the jumps"):
        finished(checker.check(keys | {"U": MIXED.U.text + " + 1e60*(abs(mod(x, 1) - b) < 1e-40)"}))


@pytest.mark.parametrize("keys", [{"format": 1, "offset": -7}, {"format": 1, "offset": 4}, {}])
def test_steps_meet_exactly(keys):
    keys = mixed().certificate | keys
    ends = [ends_of(keys, n) for n in range(-keys["steps"], keys["steps"] + 1)]
    assert all(n + b == m + a for (n, _, b), (m, a, _) in pairwise(ends))
    assert sum(ends[-1][:2]) - sum(ends[0][:2]) == 2


def one_step(U, margin=0, g="0", bits=50):
    """The line of one step, from x = 0 to 2, on which t = x − 1."""
    keys = {"format": 2, "bits": bits, "steps": 1, "offset": 0, "nodes": [0], "period": "2", "U": U, "g": g}
    keys["margin"] = int(Fraction(margin) * 2 ** (bits + NODE_BITS) / 2)
    return Line(keys | {"omega": 0, "A": 0, "harmonics": [], "quintic": 0})


@pytest.mark.parametrize("terms", [{"U": "(x < 0.001)"}, {"U": "0", "g": "(x < 0.001)"}], ids=str)
def test_a_step_encloses_the_kick_of_a_jump_in_its_margin(terms):
    """The constant ψ = 1 solves the equation everywhere else, but leaves the margin with the slope 0.001."""
    step = {"psi": [2**50], "unstable": [2**50], "stable": [2**50] * 2, "radii": [1, 1], "tube": 2**46}
    with precision(80):
        found = checker.enclose(one_step(margin=0.00101, **terms), step, 0)
    assert found.end[0][0].contains(arb(1.002)) and found.end[0][1].contains(arb(0.001))


@pytest.mark.parametrize(
    ("U", "function"),
    [
        ("1/(3 + x)", lambda x: 1 / (3 + x)),
        ("exp(-x^2)", lambda x: math.exp(-x * x)),
        ("abs(sin(pi*x/2)^5)", lambda x: math.sin(math.pi * x / 2) ** 5),
        ("where(x > -1, cos(x), abs(sin(9*x)))", math.cos),
        ("x*(cos(pi*x) < 1)", lambda x: x),
    ],
)
def test_a_piece_keeps_its_remainder(U, function):
    with precision(60):
        v = one_step(U, 2**-20, bits=12).coefficients(0).v
    middles = Polynomial([float(c) for c in v.coeffs()])
    errors = [abs(middles(t) - function(t + 1)) for t in np.linspace(-1, 1, 21)]
    assert max(errors) <= float(v[0].rad()) + 1e-14 < 2**-11


def test_a_table_is_refused():
    x = np.arange(64) * math.pi / 64
    equation = Equation(1, U=(x, -3 * np.cos(2 * x)))
    for attempt in (lambda: prove(solve(equation, "1"))), (lambda: prove_all_codes(equation)):
        with pytest.raises(NotProvedError, match="fit a formula"):
            attempt()


@pytest.mark.parametrize(
    ("keys", "why"),
    [
        ({"format": 1}, "format 1 has no key U"),
        ({"U": "__import__('os')"}, "cannot check"),
        ({"U": "x+" * 20_000}, "characters"),
        ({"U": "(" * 1000}, "cannot check"),
        ({"U": [[1], [2]]}, "not a number"),
        ({"parameters": 1}, "must be text"),
        ({"parameters": "b=1e999999999,h=1"}, "cannot check"),
        ({"kinetic": "1e-999999999"}, "cannot check"),
        ({"period": "9^9^9^9"}, "cannot check"),
        ({"nodes": [0]}, "nodes must be"),
        ({"margin": None}, "margin must be"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_bad_header(keys, why, tmp_path):
    save_certificate(mixed(), path := tmp_path / "proof.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | keys))
    with pytest.raises(InputError, match=why):
        check_certificate(path)
