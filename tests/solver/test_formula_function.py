import math
import pickle
import random

import gmpy2
import numpy as np
import pytest
from flint import arb, ctx
from scipy import special

from solver.formula import FormulaError, bind, parse_formula
from solver.numbers import parse_number
from solver.numbers.balls import precision, to_fixed, to_mpfr

PI = math.pi
pytestmark = pytest.mark.filterwarnings("error")


def function(text, **values):
    return bind(parse_formula(text, "U"), {k: parse_number(v, k) for k, v in values.items()}, "U")


def random_formula(rng, depth, forms):
    if not depth:
        return rng.choice(["x", f"({rng.uniform(-2, 2):.2f}*x+{rng.random():.2f})", f"{rng.random():.2f}"])
    return "(" + rng.choice(forms).format(*(random_formula(rng, depth - 1, forms) for _ in "ab")) + ")"


SMOOTH = [
    "{}+{}",
    "{}*{}",
    "{}-{}",
    "sin({})",
    "cos({})",
    "tanh({})",
    "1/cosh({})",
    "exp(sin({}))",
    "log(2+cos({}))",
    "sqrt(1+{}**2)",
    "arctan({})",
    "erf({})",
    "{}/(2+sin({}))",
    "sinh(cos({}))",
    "tan(sin({}))",
    "arccos(sin({})/2)",
]
PIECEWISE = [
    "{}+{}",
    "{}*{}",
    "sin(3*{})",
    "abs({})",
    "mod({},0.7)",
    "maximum({},{})",
    "1.0*({}<{})",
    "floor({})",
    "sign({}-0.3)",
]


def in_numpy(text, x):
    return eval(text, {**vars(np), "erf": special.erf, "x": x}) + 0 * x


@pytest.mark.parametrize("seed", range(40))
def test_series_agree_with_cauchys_integral(seed):
    text = random_formula(random.Random(seed), 3, SMOOTH)
    f, x, unit = function(text), np.array([-0.7, 0.4]), 0.02
    circle = unit * np.exp(2j * PI * np.arange(64) / 64)[:, None]
    truth = np.fft.fft(in_numpy(text, x + circle), axis=0).real[:10] / 64
    f.check(-1, 1)
    assert f.series(x, x, 10, unit) == pytest.approx(truth, abs=1e-13)
    with precision(200):
        tight = f.ball_series(arb(x[1]), x[1], 10, arb(unit))
        wide = f.ball_series(arb(x[1] + 0.001, 0.002), x[1], 10, arb(unit))
    assert [float(c) for c in tight] == pytest.approx(truth[:, 1], abs=1e-13)
    assert all(c.rad() < 1e-50 and w.is_finite() and w.overlaps(c) for c, w in zip(tight, wide, strict=True))


@pytest.mark.parametrize("seed", range(40))
def test_each_piece_of_a_random_formula_is_one_series(seed):
    text = random_formula(random.Random(seed), 3, PIECEWISE)
    f = function(text)
    ends = np.unique([-2, *(one.x for one in f.breaks(-2, 2)), *np.linspace(-2, 2, 81)])
    wide = np.diff(ends) > 1e-12
    left, width = ends[:-1][wide], np.diff(ends)[wide]
    series = f.series(left, left + width / 2, 30, 1.0)
    for part in (0.003, 0.41, 0.997):
        values = np.polynomial.polynomial.polyval(part * width, series, tensor=False)
        assert values == pytest.approx(in_numpy(text, left + part * width), abs=1e-9), text


@pytest.mark.parametrize("m", [0, 1e-6, 0.5, 0.9, 0.999999, 1])
def test_elliptic_functions(m):
    x = np.linspace(-3, 3, 13)
    for name, truth in zip(
        ("sn", "cn", "dn"), special.ellipj(x + x * x / 9 + 0.05 + x / 90 + 0.0025 / 9, m), strict=False
    ):
        f = function(f"{name}(x + x^2/9, m)", m=m)
        f.check(-3, 3)
        assert f.series(x, x, 20, 0.05).sum(axis=0) == pytest.approx(truth, abs=2e-13)
        with precision(100):
            assert float(sum(f.ball_series(arb(x[3]), x[3], 20, arb(0.05)))) == pytest.approx(
                truth[3], abs=2e-13
            )


def test_many_digits():
    with precision(1700), gmpy2.context(precision=1800):
        total = sum(function("0.1 exp(cos(pi x))").ball_series(arb(1), 1.0, 700, arb(1) / 32))
        assert abs(to_mpfr(total) - gmpy2.exp(gmpy2.cos(gmpy2.const_pi() * 33 / 32)) / 10) < gmpy2.exp2(-1690)
        quarter = function("ellipk(0.9)").ball_series(arb(0), 0.0, 1, arb(1))[0]
        assert float(quarter) == pytest.approx(special.ellipk(0.9), rel=1e-15)
        top = sum(function("sn(x, 0.9)").ball_series(quarter - 0.125, 2.4, 700, arb(0.125)))
        assert top.contains(1) and top.rad() < arb(2) ** -1650


NARROW = math.acos(0.9999999) / 2


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("8*(cos(2*x) < 0)", [-PI / 4, PI / 4, 3 * PI / 4]),
        ("abs(mod(x,1)-0.5)", np.arange(-1, 3.3, 0.5)),
        ("sqrt(sin(x)^2)", [0, PI]),
        ("mod(x,1) < 1e-4", [k + d for k in range(-1, 4) for d in (0, 1e-4)]),
        ("cos(2x) > 0.9999999", [-NARROW, NARROW, PI - NARROW, PI + NARROW]),
        ("abs(1 - cos 2x)", [0, PI]),
        ("sign(sin(x)^3) + floor(x/pi) + |sin x|", [0, PI]),
        ("floor(sin x)", [0, PI / 2, PI]),
        ("where(x > 1, |log x - 1|, 0)", [1, math.e]),
        ("sin(x)^2 + cos(x)^2 >= 1", []),
        ("exp(-1e8 (x-2)^2) > 1/e^1", [2 - 1e-4, 2 + 1e-4]),
        ("1/(1.001 + cos x)", []),
    ],
)
def test_breaks(text, truth):
    found = pickle.loads(pickle.dumps(function(text).breaks(-1, 3.3)))
    assert [one.x for one in found] == pytest.approx(truth, abs=1e-12)
    with precision(1000):
        assert all(one.ball().rad() < 1e-295 and abs(one.ball() - one.x) < 1e-15 for one in found)


def test_a_pulse_that_doubles_cannot_see():
    f = function("cos(2x) > 1 - 2e-20")
    assert [one.x for one in f.breaks(-1, 1)] == pytest.approx([-1e-10, 1e-10], rel=1e-14, abs=0)
    inside = np.array([-2e-10, 5e-11, 2e-10])
    assert list(f.series(inside, inside, 1, 1.0)[0]) == [0, 1, 0]
    with precision(900):
        assert function("cos 2x < 0").breaks(0, 1)[0].ball().overlaps(arb.pi() / 4)


@pytest.mark.parametrize(
    ("text", "position"),
    [
        *[("1/cos(2*x)", 1), ("2 + tan x", 4), ("1/sin(x)^2", 1), ("log(sin x)", 0), ("abs(x)^0.5", 6)],
        *[("sqrt(1 - cos(x)^2)", 0), ("1/(1 + cos x)", 1), ("1/(x > 0)", 1), ("x + 1/0", 5), ("0/0", 1)],
        *[("sn(x, 2)", 0), ("1 + exp(1000 x)", 4), ("asin(sin x)", 0), ("1/mod(x, 1)", 1), ("(-8)^(1/3)", 4)],
        *[("1/sin(pi)", 1), ("sqrt(x) > 1", 0), ("0^-1", 1)],
    ],
)
def test_check_points_at_the_cause(text, position):
    with pytest.raises(FormulaError) as caught:
        function(text).check(-1, 4)
    assert caught.value.position == position


@pytest.mark.parametrize(
    ("text", "left", "right"),
    [
        *[("sech(x)^2", 0, 0), ("tanh x", -1, 1), ("exp(-x^2)", 0, 0), ("1/(1+exp(x))", 1, 0)],
        *[("1/cosh(x)^2", 0, 0), ("exp(x)/sqrt(1+exp(2x))", 0, 1), ("|x exp(-x^2)|", 0, 0), ("erf x", -1, 1)],
    ],
)
def test_far_out(text, left, right):
    f, x = function(text), np.array([-1e4, -400, 400, 1e4])
    f.check(-1e4, 1e4)
    truth = np.zeros((20, 4))
    truth[0] = left, left, right, right
    assert f.series(x, x, 20, 0.1) == pytest.approx(truth, abs=1e-13)
    assert f(x) == pytest.approx(truth[0], abs=1e-13)


def test_identity_and_constants():
    f = function("A cos 2x", A="0.10", b=1)
    assert {f} == {function("A cos 2x", A="0.1"), pickle.loads(pickle.dumps(f))}
    assert f != function("A cos 2x", A="0.1000000000000000000001") and not f.constant
    assert function("A tan 2x + 2pi", A=0).constant and not f.error(np.ones(3)).any()


def test_precision_is_restored_and_balls_convert():
    before = ctx.prec, ctx.cap
    with precision(300, 50), precision(200):
        assert (ctx.prec, ctx.cap) == (200, 50)
        third = arb(-2) / 3
    assert (ctx.prec, ctx.cap) == before
    assert to_fixed(third, 4) == -11 and to_fixed(arb(3), 4) == 48
    assert abs(gmpy2.mpq(to_mpfr(third)) + gmpy2.mpq(2, 3)) < 2.0**-199


@pytest.mark.parametrize(
    "text",
    [
        "2 - 3cos(2x - 0.7) + sin(pi x)/4 + cos 2x",
        "3 sin(x - x + 1) + cos(x + 0 x)",
        "x + sin x",
        "0",
        "sin(cos x)",
    ],
)
def test_sums_of_waves_agree_with_balls(text):
    f, x = function(text), np.array([1.3])
    with precision(100):
        truth = [float(c) for c in f.ball_series(arb(x[0]), x[0], 9, arb(0.5))]
    assert f.series(x, x, 9, 0.5)[:, 0] == pytest.approx(truth, abs=1e-14)
