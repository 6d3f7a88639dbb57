"""Lattices given by formulas and tables: against other methods, and by invariance."""

import math
import pickle
from decimal import Decimal

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from solver import (
    Equation,
    InputError,
    internal_modes,
    linear_stability,
    periodic_stability,
    solve,
    solve_periodic,
    spectrum,
)
from solver.solutions import resample

RATCHET, STEPS = "-5*cos(2*x) + 1.5*sin(4*x)", "8*(cos(2*x) < 0)"

# N, E and the growth rate are from spectral elements at two resolutions.
CASES = [
    (Equation(1, U=RATCHET), "1,-1", 10.9891965595, -5.6538240987, 0.752081),
    (Equation(1, U=RATCHET), "1,1,0,-1", 17.617540192, -8.952737922, None),
    (Equation(1, U=RATCHET), "1,0,-1,-1", 17.6175414547, -8.9527376034, None),
    (Equation(4, -12, U="A cos 2x - A/4 sin 4x"), "2,-1", 22.6839580492, -10.7762493246, None),
    (Equation(4, U=STEPS), "1,-1", 7.3691050633, 21.831281698, 0.544656),
    (Equation(25, U="90*(mod(x, 1) > 0.7)", period=1), "1,0,-1", 17.6998026741, 327.860976915, None),
    (Equation(-0.5, U="2*cos(x)", period="2pi", kinetic=0.5, g=2), "1,-1", 2.0924337906, -1.8712720368, None),
    (Equation(2, U="3*sin(x)^2", kinetic=0.5), "1,-1", 3.5325217943, 5.5558810762, 0.361045),
    (Equation(3.5, U="6*sn(x, 0.9)^2", period="2*ellipk(0.9)"), "1,1", 6.550053186, 18.2949232616, None),
    (Equation(0, -6, g="1 + 0.5*sin(2*x)"), "1,1,-1", 14.5403571993, -19.3249408936, None),
]


@pytest.mark.parametrize(("equation", "code", "norm", "energy", "rate"), CASES)
def test_against_spectral_elements(equation, code, norm, energy, rate):
    soliton, precise = solve(equation, code), solve(equation, code, digits=18)
    assert soliton.route == "strips"
    assert (soliton.norm, soliton.energy) == pytest.approx((norm, energy), abs=2e-9)
    assert (soliton.norm, soliton.energy) == pytest.approx(
        (float(precise.norm), float(precise.energy)), 1e-12
    )
    if rate:
        assert linear_stability(soliton).growth_rate == pytest.approx(rate, abs=3e-5)


def test_the_bands_of_kronig_and_penney():
    def half_trace(omega):
        k, kappa = np.sqrt(omega + 0j), np.sqrt(omega - 8 + 0j)
        a, b = k * math.pi / 2, kappa * math.pi / 2
        return (np.cos(a) * np.cos(b) - (k / kappa + kappa / k) / 2 * np.sin(a) * np.sin(b)).real

    for gap in spectrum(Equation(0, U=STEPS)).gaps[:5]:
        for edge in gap.lower, gap.upper:
            exact = brentq(
                lambda w, n=gap.index: half_trace(w) - (-1) ** n, edge - 1e-4, edge + 1e-4, xtol=1e-14
            )
            assert abs(edge - exact) < gap.error


def random_lattice(seed):
    """A formula in {x}, uneven, with a jump or a kink in two of three, and ω in its first or second gap."""
    random = np.random.default_rng(seed)
    a, b, phase, c = np.round(random.uniform((7, -1.5, 0, 0.5), (14, 1.5, 3, 2)), 2)
    rough = ("0", f"{c}*(sin(2*{{x}} + {phase}) > 0.3)", f"{c}*abs(sin({{x}} - {phase}))")[seed % 3]
    U = f"-{a}*cos(2*{{x}}) + {b}*sin(4*{{x}} + {phase}) + {rough}"
    gap = spectrum(Equation(0, U=U.format(x="x"))).gaps[seed % 2]
    code = [int(random.choice([-1, 1]) * random.integers(1, gap.index + 1)) for _ in range(3)]
    return U, round(gap.lower + random.uniform(0.3, 0.9) * gap.width, 3), code, gap.index


@pytest.mark.parametrize("seed", range(6))
def test_shifted_rescaled_mirrored_or_raised_the_soliton_is_the_same(seed):
    U, omega, code, L = random_lattice(seed)
    g, x = "1 + 0.3*sin(2*{x})", np.linspace(-3, 3 * math.pi + 3, 40)

    def moved(to, code=code):
        return solve(Equation(omega, U=U.format(x=to), g=g.format(x=to)), code)

    soliton = moved("x")
    x, rate = x + soliton.equation.well(1), linear_stability(soliton).growth_rate
    shifted = moved("(x - 1.234)")
    turns = round((shifted.equation.well(1) - soliton.equation.well(1) - 1.234) / math.pi)
    assert shifted(x + 1.234 + turns * math.pi) == pytest.approx(soliton(x), abs=1e-10)

    mirrored = moved("(-x)", [symbol * (-1) ** (L - abs(symbol)) for symbol in code[::-1]])
    centre = math.pi * round((mirrored.equation.well(3) + soliton.equation.well(1)) / math.pi)
    assert mirrored(centre - x) == pytest.approx(soliton(x), abs=1e-10)
    assert linear_stability(mirrored).growth_rate == pytest.approx(rate, abs=1e-8)

    raised = solve(Equation(omega + 70, U=U.format(x="x") + " + 70", g=g.format(x="x")), code)
    assert raised.energy == pytest.approx(soliton.energy + 70 * soliton.norm, 1e-11)

    # Lengths times 1e-7 and energies times 1e-30, as in SI units.
    U, g = (f"1e-30*({f.format(x='(1e7*x)')})" for f in (U, g))
    small = solve(Equation(f"{omega}e-30", U=U, g=g, period="1e-7*pi", kinetic="1e-44"), code)
    assert (small.norm * 1e7, small.energy * 1e37) == pytest.approx((soliton.norm, soliton.energy), 1e-11)
    assert small.derivative(x * 1e-7) * 1e-7 == pytest.approx(soliton.derivative(x), abs=1e-9)
    assert linear_stability(small).growth_rate * 1e30 == pytest.approx(rate, abs=1e-8)


def test_modes_and_periodic_states_in_other_units_and_on_other_cells():
    plain = Equation(1, -3)
    # A bump far below rounding makes the cell uneven to the solver, and leaves every number as it was.
    other = Equation(4, U="-12*cos(4*x) + 1e-11*sin(8*x)", g=4, period="pi/2")
    assert not other.even
    expected, found = (internal_modes(solve(equation, "1,1")).modes for equation in (plain, other))
    assert [mode.im / 4 for mode in found] == pytest.approx([mode.im for mode in expected], abs=1e-8)
    rates = [periodic_stability(solve_periodic(equation, "1,-1")).growth_rate for equation in (plain, other)]
    assert rates[1] / 4 == pytest.approx(rates[0], abs=1e-8)


def test_outside_the_coded_region_a_shifted_cosine_keeps_its_symmetry():
    shifted, plain = solve(Equation(-0.72, U="-3*cos(2*x - 0.7)"), "1,-1"), solve(Equation(-0.72, -3), "1,-1")
    assert shifted.route == "continuation"
    assert shifted.norm == pytest.approx(plain.norm, 1e-11)


@pytest.mark.parametrize("U", ["-9*exp(-(mod(x, pi) - pi/2)^2/0.02)", "3*mod(x, pi)", "5*tanh(20*cos(2*x))"])
def test_sharp_lattices_against_runge_kutta(U):
    gap = spectrum(Equation(0, U=U)).gaps[0]
    equation = Equation(round(gap.lower + 0.8 * gap.width, 3), U=U)
    soliton = solve(equation, "1")
    x = np.linspace(equation.well(1) - 1.5, equation.well(1) + 1.5, 7)

    def force(at, y):
        return y[1], (equation.potential(at) - equation.omega + y[0] ** 2) * y[0]

    start = soliton(x[0]), soliton.derivative(x[0])
    orbit = solve_ivp(force, x[[0, -1]], start, "DOP853", x, rtol=1e-12, atol=1e-13, max_step=0.005)
    assert orbit.y[0] == pytest.approx(soliton(x), abs=1e-9)


def test_many_digits_do_not_depend_on_how_the_lattice_is_written():
    one = solve(Equation(4, U=STEPS), "1", digits=40)
    other = solve(
        Equation(4, U="4 - 4*sign(abs(mod(x, pi) - pi/2) - pi/4) + 0*(sin(2x) > 0.1)"), "1", digits=40
    )
    assert one.shown("norm") == other.shown("norm")
    points = [Decimal(x) for x in ("-90", "2.3", "2.4", "3.14", "70")]
    for a, b in zip(resample(one, points), resample(other, points), strict=True):
        assert abs(a[0] - b[0]) + abs(a[1] - b[1]) < 1e-39


@pytest.mark.parametrize(("rows", "decimals"), [(16, 12), (64, 4), (40, 2)])
def test_a_table_gives_only_digits_that_are_true(rows, decimals):
    x = np.arange(rows) * math.pi / rows
    table = x, np.round(-5 * np.exp(np.cos(2 * x)) + np.sin(2 * x), decimals)
    rough, true = (solve(Equation(-4, U=U), "1,-1", digits=14) for U in (table, "-5*exp(cos(2x)) + sin(2x)"))
    shown = rough.shown("norm")
    assert f"gives {rough.digits} of the 14 digits" in rough.note
    assert abs(float(shown) - float(true.norm)) <= 10.0 ** shown.as_tuple().exponent


@pytest.mark.parametrize(
    ("terms", "field", "words"),
    [
        ({"U": "cos(3*x)"}, "U", "period"),
        ({"U": "cos(2*x) + (x > 20)"}, "U", "period"),
        ({"U": "b*cos(2*x)"}, "U", "--set"),
        ({"U": "1/cos(2*x)"}, "U", "denominator"),
        ({"U": "cos(2*x)", "parameters": {"b": 1}}, "parameters", "no formula"),
        ({"U": "cos(2*x)", "harmonics": [1]}, "harmonics", "replaces"),
        ({"U": "900*cos(2*x)"}, "U", "too deep"),
        ({"U": math.cos}, "U", "as text"),
        ({"period": 1}, "U", "period"),
        ({"period": "-pi"}, "period", "above 0"),
        ({"kinetic": 0}, "kinetic", "above 0"),
    ],
)
def test_a_mistake_is_named(terms, field, words):
    with pytest.raises(InputError, match=words) as raised:
        Equation(1, -3, **terms)
    assert raised.value.field == field


def test_an_equation_is_a_value():
    equation = Equation(1, U="b*cos(2*x)", parameters={"b": -3}, kinetic="0.5")
    assert equation.at(b=-4).potential(0) == -4
    assert pickle.loads(pickle.dumps(equation)) == Equation(1, **equation.stored) == equation.at(b=-3)
