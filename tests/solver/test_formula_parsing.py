import math
import pickle
import random
import subprocess
import sys

import numpy as np
import pytest

from solver.formula import FormulaError, bind, parse_formula
from solver.numbers import parse_number

X = np.array([-2.3, -0.6, 0.35, 0.8, 1.9])
VALUES = {"A": parse_number("-12", "A"), "V_0": parse_number("0.7", "V_0")}
SPELLINGS = [
    (
        lambda x: -3 * math.cos(2 * x),
        r"-3*cos(2*x); -3 cos 2x; -3 Cos[2 x]; -3*np.cos(2*x); -3.*cos(2.*x); −3·cos2x;"
        r" -3d0\cos\left(2x\right)",
    ),
    (
        lambda x: -12 * math.cos(2 * x) + 3 * math.sin(4 * x),
        r"A cos 2x - A/4 sin 4x; A\cos 2x-\frac{A}{4}\sin{4x}",
    ),
    (lambda x: math.sin(x) ** 2, r"sin^2 x; sin²x; sin(x).^2; Sin[x]^2; sin^2(x); \sin^{2}x; sin x sin x"),
    (lambda x: 0.7 * math.cos(2 * math.pi * x), r"V_0 cos 2pi x; V_{0}cos(2πx); 7*^-1 cos(2*math.pi*x)"),
    (lambda x: math.exp(-(x**2)), "E^(-x^2); e^{-x²}; np.e**(-x**2); 1./exp(x.^2)"),
    (lambda x: 2 * abs(x), "2|x|; |2x|; 2 sqrt(x^2); ||x|+|x||; 2Max[x,-x]; np.where(x<0,-2*x,2*x)"),
    (lambda x: 0 < x < 1, "0<x<1; (x>0)&(x<1); x>0 && x≤1; UnitStep[x]-np.heaviside(x-1,0); floor(x)==0"),
    (lambda x: abs(x) > 1, "(x<-1)|(x>1); x<-1 || x>1; x < -1 or x > 1; |x|>1; x>5 | |x|>1"),
    (lambda x: x % 1.5, "x%1.5; Mod[x,3/2]; x-1.5*(x//1.5); x+1.5ceil(-x/1.5)"),
]


@pytest.mark.parametrize(("truth", "texts"), SPELLINGS)
def test_spellings(truth, texts):
    for text in texts.split(";"):
        assert bind(parse_formula(text, "U"), VALUES, "U")(X) == pytest.approx(
            [float(truth(x)) for x in X]
        ), text


@pytest.mark.parametrize(
    ("text", "position", "says"),
    [
        ("1/2x", 3, "(1/2)*x or 1/(2*x)"),
        ("cos x^2", 5, "cos(x^2) or cos(x)^2"),
        ("cos 2x/3", 6, "cos(2x/3) or cos(2x)/3"),
        ("cos 2*x", 5, "cos(2*x) or cos(2)*x"),
        ("cos 2x (1+x)", 7, "two ways"),
        ("e^2x", 3, "e^(2*x) or e^2*x"),
        ("2^x^2", 3, "two ways"),
        ("sin^-1 x", 3, "inverse"),
        ("|2|x|-1|", 4, "two ways"),
        ("8*(x>0)&(x<1)", 0, "join comparisons"),
        ("cos(2*x", 3, "not closed"),
        ("1,5 cos x", 1, "point"),
        ("2 b cos x", 2, "--set b=VALUE"),
        ("__import__(1)", 0, "no meaning"),
        ("sn(x)", 0, "2 arguments"),
        ("sn(x, x)", 0, "must not depend on x"),
        ("1e999999999999999999999", 0, "1e300"),
        ("(" * 31 + "x" + ")" * 31, 30, "nested"),
        ("x+" * 2001, 4000, "4,000"),
        (" ", 0, "empty"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_mistakes(text, position, says):
    with pytest.raises(FormulaError) as caught:
        bind(parse_formula(text, "W"), {}, "W")
    error = pickle.loads(pickle.dumps(caught.value))
    assert says in str(error) and (error.position, error.field) == (position, "W")
    shown, caret = error.caret().split("\n")
    assert len(shown) < 80 and shown[len(caret) - 1 :][:1] == error.text[position:][:1]


def test_the_longest_and_deepest_formulas_work():
    assert bind(parse_formula("x+" * 1999 + "x"), {})(X) == pytest.approx(2000 * X)
    deep = parse_formula("1+2*abs(" * 30 + "x" + ")" * 30)
    assert bind(pickle.loads(pickle.dumps(deep)), {})(X) == pytest.approx(2**30 * (1 + abs(X)) - 1)


def test_any_jumble_is_a_function_or_a_formula_error():
    words, rng = (
        [
            r"x",
            r"x",
            r"2",
            r"0",
            r".5",
            r"pi",
            r"A",
            r"e",
            r"(",
            r")",
            r"(",
            r")",
            r"|",
            r"^",
            r"²",
            r"*",
            r"/",
            r"-",
            r"+",
            r"%",
            r",",
            r"<",
            r"&",
            r"sin",
            r"sqrt",
            r"tan",
            r"max",
            r"\frac",
            r"{",
            r"}",
        ],
        random.Random(1),
    )
    accepted = 0
    for _ in range(4000):
        try:
            function = bind(parse_formula(" ".join(rng.choices(words, k=rng.randint(1, 6)))), VALUES)
            function.check(0.3, 1)
        except FormulaError as error:
            assert "\n" not in str(error) and 0 <= error.position <= len(error.text)
        else:
            accepted += 1
            assert np.isfinite(function(np.array([0.41]))).all()
    assert accepted > 100


def test_a_formula_is_its_text():
    formula = parse_formula(" A cos 2x\n+ b e^x ", "U")
    assert str(formula) == repr(formula) == "A cos 2x + b e^x" and formula.names == {"A", "b"}
    assert {formula} == {pickle.loads(pickle.dumps(formula)), parse_formula(formula.text, "W")}
    with pytest.raises(FormulaError, match="another name"):
        bind(parse_formula("e^2"), {"e": VALUES["A"]})


def test_parsing_imports_nothing_heavy():
    code = "import sys, solver.formula as f; f.parse_formula('cos 2x'); f.parse_table('0,1;1,2;2,3;3,1')"
    code += "; print({'numpy', 'flint'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
