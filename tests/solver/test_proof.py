"""True claims about single states, against values that owe nothing to the proof."""

import math
import pickle
import random
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from functools import cache

import flint
import gmpy2
import numpy as np
import pytest
from gmpy2 import mpfr

from solver import Equation, InputError, NoSolutionError, prove, solve, solve_periodic, solve_wall
from solver.analyses.proof import NotProvedError, checker, proof_steps
from solver.analyses.proof.curves import Refusal
from solver.analyses.proof.line import Line
from solver.model.records import Progress

GAP_1, GAP_2, DEEP = Equation(1, -3), Equation(4, -10), Equation(-2, -10)
X = np.linspace(-60, 60, 20_001)


# The norms come with the project's specification, from another program, to ten decimals.
@pytest.mark.parametrize(
    ("equation", "code", "norm"),
    [
        (GAP_1, "1,0,1", 7.7430277632),
        (GAP_2, "2,1", 20.8615647438),
        (Equation(-70, -100), "1,-1", 24.6628870978),
        (Equation(-0.7, -3), "1", 0.2685674772),
        (Equation(1, 1), "1,1", 6.2358561600),
        (Equation(0.5, -5, harmonics=[0.8]), "1,0,-1", 9.1576033367),
        (Equation(0.5, -5, quintic=0.2), "1,1", 6.7948354331),
        (Equation(0.5, -5, g=[1, 0.4]), "1,-1", 6.8401701901),
        (Equation(-24, -50, harmonics=[40]), "1a", 5.9673877744),
    ],
)
def test_a_soliton_and_its_norm(equation, code, norm):
    proof = prove(solve(equation, code))
    assert proof.kind == "soliton" and proof.equation == equation
    assert proof.distance < 1e-11 and proof.uniqueness > 1e-7
    assert 0 < proof.norm.upper - proof.norm.lower < 1e-11
    assert float(proof.norm.lower) == pytest.approx(norm, abs=1e-10)


@cache
def sharp(make, equation, *words, **backgrounds):
    return make(equation, *words, **backgrounds, digits=17)


def holds(interval, value):
    return interval.lower < Decimal(str(value)) < interval.upper


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"M": 1, "K": 6},
        {"M": 6, "K": 1},
        {"M": 40, "K": 2},
        {"digits": 4},
        {"method": "paper", "M": 3, "K": 2, "step": 0.1},
    ],
)
def test_the_distance_is_that_of_the_profile_given(settings):
    rough, true = solve(GAP_1, "1,-1", **settings), sharp(solve, GAP_1, "1,-1")
    proof, error = prove(rough), np.abs(rough(X) - true(X)).max()
    assert error < proof.distance < 1.5 * error + 2e-13
    assert holds(proof.norm, true.norm)


@pytest.mark.parametrize("digits", [4, 12])
def test_a_periodic_state(digits):
    state, true = solve_periodic(DEEP, "0,1,-1", digits=digits), sharp(solve_periodic, DEEP, "0,1,-1")
    proof, error = prove(state), np.abs(state(X) - true(X)).max()
    assert error < proof.distance < 1.5 * error + 2e-13
    assert (proof.kind, proof.period) == ("periodic", 3) and holds(proof.norm, true.norm)
    assert "period 3π" in proof.statement


@pytest.mark.parametrize("left", ["0", "-1"])
@pytest.mark.parametrize("digits", [4, 12])
def test_a_wall(left, digits):
    state = solve_wall(DEEP, "0,1", left=left, right="1,0", digits=digits)
    proof = prove(state)
    error = np.abs(state(X) - sharp(solve_wall, DEEP, "0,1", left=left, right="1,0")(X)).max()
    assert error < proof.distance < 1.5 * error + 2e-13
    assert proof.kind == "wall" and proof.norm is None and proof.document()["norm"] is None


def test_forty_digits():
    equation = Equation("-70.1", -100)
    soliton = solve(equation, "1", digits=40)
    true, proof = solve(equation, "1", digits=48, M=soliton.M + 1, K=soliton.K + 1), prove(soliton)
    ours, theirs = soliton.samples()[1], true.samples()[1]
    error = max(abs(a - b) for a, b in zip(ours, theirs[(len(theirs) - len(ours)) // 2 :], strict=False))
    assert Decimal(str(error)) < proof.distance < Decimal("1e-39")
    assert holds(proof.norm, true.norm) and proof.norm.upper - proof.norm.lower < 1e-39


def test_the_certificate_lies_where_the_profile_does():
    soliton = solve(Equation(1, 3), "1,0,-1,-1")
    keys = prove(soliton).certificate
    steps = [step for cell in keys["cells"] for step in cell["steps"]]
    x = (keys["offset"] + 2 * np.arange(len(steps)) + 0.7) * math.pi / (2 * keys["steps"])
    psi = [sum(c * 0.7**k for k, c in enumerate(step["psi"])) / 2 ** keys["bits"] for step in steps]
    assert np.abs(psi - soliton(x)).max() < keys["allowance"] / 2 ** keys["bits"] < 1e-11


def test_a_failure_says_where_and_what_it_does_not_mean():
    with pytest.raises(NoSolutionError, match=r"inequality: at x = .*does not mean") as failure:
        prove(solve(Equation(-0.73, -3), "1"))
    again = pickle.loads(pickle.dumps(failure.value))
    assert isinstance(again, NotProvedError) and str(again) == str(failure.value)
    with pytest.raises(InputError, match="needs a soliton"):
        prove(GAP_1)


def test_the_callers_precision_is_neither_used_nor_changed():
    soliton = solve(DEEP, "1")
    with flint.ctx.workprec(10), gmpy2.context(precision=10):
        seen = [(step, flint.ctx.prec, gmpy2.get_context().precision) for step in proof_steps(soliton)]
    assert {tuple(precisions) for _, *precisions in seen} == {(10, 10)}
    assert isinstance(seen[0][0], Progress) and seen[-1][0].document() == prove(soliton).document()


def test_threads_with_different_precisions_do_not_disturb_each_other():
    def proved(digits):
        soliton = solve(Equation(-70, -100), "1", digits=digits)
        return soliton.shown("norm"), prove(soliton).document()

    alone, interval = [proved(12), proved(24)], sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    try:
        with flint.ctx.workprec(77), gmpy2.context(precision=9), ThreadPoolExecutor(4) as threads:
            assert list(threads.map(proved, [12, 24] * 2)) == alone * 2
            assert (flint.ctx.prec, gmpy2.get_context().precision) == (77, 9)
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize(
    ("equation", "code"), [(GAP_1, "1"), (GAP_2, "2,-1"), (Equation(-0.575, -3), "1,0,1")]
)
def test_a_certificate_would_not_pass_with_far_wider_tubes_than_the_stated_radius(equation, code):
    proof = prove(solve(equation, code))
    for cell in proof.certificate["cells"]:
        for step in cell["steps"]:
            assert step["tube"] / 2 ** proof.certificate["bits"] < 1.1 * float(proof.uniqueness)
            step["tube"] *= 100
    with pytest.raises(Refusal):
        list(checker.check(proof.certificate))


def test_the_statement_names_every_term_exactly():
    equation = Equation("0.50000000000000000001", -5, harmonics=[0.8], g=[1, 0.4], quintic=0.2)
    proof = prove(solve_periodic(equation, "1"))
    assert "(ω − A cos 2x − A2 cos 4x)ψ − (g0 + g1 cos 2x)ψ³ − qψ⁵ = 0" in proof.statement
    assert "ω = 0.50000000000000000001, A = -5, A2 = 0.8, g0 = 1, g1 = 0.4, q = 0.2" in proof.statement
    assert f"[{proof.norm.lower}, {proof.norm.upper}]" in proof.statement


def integrated(keys, x, h, psi, slope):
    """ψ and h·ψ' at x + h, by a Taylor series that shares no code with the product."""
    terms = 60

    def cosines(amplitudes):
        return [
            sum(
                mpfr(str(c)) * (2 * j * h) ** k * gmpy2.cos(2 * j * x + k * gmpy2.const_pi() / 2)
                for j, c in enumerate(amplitudes)
            )
            / math.factorial(k)
            for k in range(terms)
        ]

    def product(a, b, k):
        return gmpy2.fsum(a[j] * b[k - j] for j in range(k + 1))

    v, g = cosines([-keys["omega"], keys["A"], *keys["harmonics"]]), cosines(keys["g"])
    y, square, w = [psi, slope], [], []
    for k in range(terms):
        square.append(product(y, y, k))
        w.append(v[k] + product(g, square, k) + mpfr(str(keys["quintic"])) * product(square, square, k))
        y.append(h * h * product(w, y, k) / ((k + 1) * (k + 2)))
    assert abs(y[-1]) + abs(y[-2]) < 1e-60
    return sum(y), sum(k * c for k, c in enumerate(y))


def as_ball(value):
    mantissa, exponent = value.as_mantissa_exp()
    return flint.arb(int(mantissa)) * flint.arb(2) ** int(exponent)


@pytest.mark.parametrize("radius", [1e-13, 1e-3])
@pytest.mark.parametrize("equation", [GAP_2, Equation(0.5, 5, harmonics=[0.8], g=[1, 0.4], quintic=0.2)])
def test_a_step_encloses_random_orbits_to_sixty_digits(equation, radius):
    keys, chance = prove(solve_periodic(equation, "1,-1")).certificate, random.Random(0)
    unit = 2 ** keys["bits"]
    with gmpy2.context(precision=220), flint.ctx.workprec(220):
        line, half = Line(keys), gmpy2.const_pi() / (2 * keys["steps"])
        for phase in chance.sample(range(keys["steps"]), 3):
            step = keys["cells"][0]["steps"][phase]
            step = step | {"radii": [int(radius * unit)] * 2, "tube": int(6 * radius * unit)}
            box = checker.enclose(line, step, phase)
            a, b = (
                mpfr(chance.choice([-1, 1, chance.uniform(-1, 1)])) * step["radii"][0] / unit for _ in "ab"
            )
            p, u, s = (
                np.polynomial.Polynomial(np.array([mpfr(c) / scale for c in step[name]], object))
                for name, scale in (("psi", unit), ("unstable", 2**50), ("stable", 2**50))
            )
            start = (p + u * a + s * b).coef
            psi = sum(c * (-1) ** k for k, c in enumerate(start))
            slope = -sum(k * c * (-1) ** k for k, c in enumerate(start))
            for t in (-1, -0.5, 0, 0.5):
                psi, slope = integrated(
                    keys, (keys["offset"] + 2 * phase + t) * half, half / 2, psi, slope / 2
                )
                slope *= 2
                assert (
                    abs(as_ball(psi - sum(c * mpfr(t + 0.5) ** k for k, c in enumerate(p.coef)))) < box.reach
                )
            for row, value in enumerate((psi, slope)):
                image = box.end[0][row] + as_ball(a) * box.end[1][row] + as_ball(b) * box.end[2][row]
                assert image.contains(as_ball(value)) and image.rad() < 1e-14 + 100 * radius**2
