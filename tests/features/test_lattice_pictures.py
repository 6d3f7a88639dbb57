"""Pictures, bands and words for lattices that are no cosine of period π."""

import json
import math
import re
from decimal import Decimal

import numpy as np
import pytest
from scipy.optimize import brentq

from gapsol_tui.cli import main
from gapsol_tui.explorer.state import Place, Problem
from gapsol_tui.explorer.stored.saved import Saved
from gapsol_tui.explorer.verdicts import _twins
from gapsol_tui.plots import figures
from gapsol_tui.plots.potential import potential_curve
from gapsol_tui.plots.sampling import sample_profile
from gapsol_tui.plots.soliton import soliton_plot
from solver import Equation, solve, spectrum
from solver.model import Settings

STEPS = "12*(mod(x,2)>1.4)"


def ratchet(period):
    """The same lattice in any unit of length."""
    U = f"-8cos(2pi*x/{period})+2sin(4pi*x/{period})"
    return Equation(-1, U=U, period=period, kinetic=(period / math.pi) ** 2)


def picture(equation):
    return soliton_plot(sample_profile(solve(equation, "1,-1"), 80), 80, 14).plain.splitlines()


def test_only_the_ticks_depend_on_the_unit_of_length():
    (*usual, in_pi), (*small, in_metres) = picture(ratchet(2 * math.pi)), picture(ratchet(532e-9))
    assert small == usual and usual[0].split() == ["ψ", "0", "0", "1", "-1", "0", "0"]
    assert "2π" in in_pi.split() and {"0", "1e-6", "2e-6"} <= set(in_metres.split())


def test_jumps_are_upright_and_a_thin_barrier_is_seen_in_every_cell():
    curve = potential_curve(Equation(6, U=STEPS, period=2), (-1, 4.5), 12)
    rises = np.flatnonzero(np.diff(curve.y))
    assert np.array(curve.x)[rises] == pytest.approx([-0.6, 0, 1.4, 2, 3.4, 4], abs=1e-8)
    assert np.diff(curve.x)[rises].max() < 1e-8
    thin = Equation(4.5, U="300*(abs(mod(x,2)-1)<0.01)", period=2)
    assert len(re.findall("▅+", picture(thin)[-2])) == 7


def test_a_mirror_image_shares_a_verdict_only_in_an_even_lattice():
    assert _twins(ratchet(1), (1, 1, -1), 1) == {(1, 1, -1), (-1, -1, 1)}
    assert (-1, 1, 1) in _twins(Equation(1, -3), (1, 1, -1), 1)


def test_a_formula_is_not_typeset():
    assert figures.typeset("ω = -1, U = -3e2*x^2 - A, period = 5e-7") == (
        r"$\omega$ = −1, U = -3e2*x^2 - A, period = 5e-7"
    )


def edges(capsys, *words):
    assert main(["bands", *words, "--json"]) == 0
    gap = json.loads(capsys.readouterr().out, parse_float=Decimal, parse_int=Decimal)["gaps"][0]
    return gap["lower"], gap["upper"]


def test_the_edges_are_kronig_and_penneys(capsys):
    def half_trace_plus_one(omega):
        k, q = math.sqrt(omega), math.sqrt(12 - omega)
        mixed = (q * q - k * k) / (2 * k * q) * math.sin(1.4 * k) * math.sinh(0.6 * q)
        return math.cos(1.4 * k) * math.cosh(0.6 * q) + mixed + 1

    exact = [brentq(half_trace_plus_one, *ends, xtol=1e-14) for ends in ((2.2, 5), (5, 10))]
    assert list(map(float, edges(capsys, "-U", STEPS, "--period", "2"))) == pytest.approx(exact, abs=1e-10)


def test_a_tables_edges_have_only_true_digits(capsys, tmp_path):
    x, path, true = np.arange(64) * math.pi / 64, tmp_path / "U.csv", spectrum(-3).gaps[0]
    path.write_text("".join(f"{a:.15g},{-3 * math.cos(2 * a):.4f}\n" for a in x))
    for shown, edge in zip(edges(capsys, "--U-file", str(path)), (true.lower, true.upper), strict=True):
        assert -5 <= (place := shown.as_tuple().exponent) <= -2
        assert abs(float(shown) - edge) < 10.0**place


async def test_the_bands_view_of_a_lattice_with_no_A_is_one_row(explore, until):
    start = Saved(Place(Problem(Equation(6, U=STEPS, period=2), (1,), Settings())))
    async with explore(saved=start) as user:
        await user.type("3")
        await until(lambda: "ω = 6  gap 1, coded" in user.read())
        await user.type("up", "right", "enter")
        await until(lambda: user.state.current and user.state.problem.equation.omega > 6)
        assert user.state.problem.equation.at(omega=6) == start.place.problem.equation
