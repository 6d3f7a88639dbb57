"""Reference values of folds and norms are from 16th-order finite differences."""

import csv
import re
from decimal import Decimal

import pytest
from matplotlib.figure import Figure

from solver import Equation, linear_stability, solve
from solver.analyses.stability.modes import internal_modes


def test_a_branch_names_its_fold_and_the_code_that_it_comes_back_as(gapsol):
    found = gapsol("branch --code 1,0,1 --to -0.73 --json").json
    assert [fold["omega"] for fold in found["folds"]] == [Decimal("-0.575906836")]
    assert (found["returns_as"], found["ends"][0]["end"]) == ([[1, -1, 1]], "edge")
    text = gapsol("branch --code 1,1 --to -0.73").out
    assert "symmetry breaking" in text and "ω = -0.662105125 " in text and "comes back as -1,1,1,-1" in text


def test_each_arm_has_its_own_name_and_style_and_the_end_is_not_called_the_edge(gapsol, monkeypatch):
    lines = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: lines.extend(figure.axes[0].lines))
    text = gapsol("branch --code 1,0,1 --to -0.73 -o arms.svg").out
    assert "1 code 1,0,1  2 code 1,-1,1" in text
    assert re.search(r"short of a band +ω = 2\.164.*\n +the band begins at ω ≈ 2\.16594", text)
    lower, upper = (line for line in lines if line.get_label().startswith("code"))
    assert (lower.get_label(), upper.get_label()) == ("code 1, 0, 1", "code 1, −1, 1")
    assert lower.get_color() != upper.get_color() and lower.get_linestyle() != upper.get_linestyle()
    assert max(lower.get_xdata()) == 1 and max(upper.get_ydata()) > 20


def test_a_lettered_branch_ends_where_its_symmetric_state_breaks(gapsol):
    found = gapsol("branch --omega -24 -A -50 --harmonics 40 --code 1a --with 1 --to -31.5 --json").json
    assert (found["code"], found["returns_as"], found["ends"][0]["end"]) == (["1a"], [["1b"]], "mirror")
    assert found["folds"] == [] and found["breakings"][0]["located"] is True
    assert abs(found["breakings"][0]["omega"] - found["others"][0]["breakings"][0]["omega"]) < 1e-8


def test_every_digit_of_a_point_is_that_of_the_soliton_at_its_omega(gapsol):
    points = gapsol("branch --to -0.7 --json").json["points"]
    assert (points[-1]["omega"], float(points[-1]["norm"])) == (Decimal("-0.7"), pytest.approx(0.2685674772))
    for point in points[::16]:
        true = solve(Equation(point["omega"], -3), [1]).shown("norm")
        assert abs(point["norm"] - true) <= Decimal(1).scaleb(point["norm"].as_tuple().exponent)


@pytest.mark.usefixtures("few_points")
def test_both_ways_with_an_overlay_in_a_table(gapsol):
    assert gapsol("branch --to 1.002 --to 0.998 --with -1,1 -o plain.csv").status == 0
    with open("plain.csv") as file:
        rows = list(csv.DictReader(line for line in file if not line.startswith("#")))
    assert {row["branch"] for row in rows} == {"[1]", "[-1 1]"}
    omegas = [float(row["omega"]) for row in rows if row["branch"] == "[1]"]
    assert omegas == sorted(set(omegas)) and (omegas[0], omegas[-1]) == (0.998, 1.002)


@pytest.mark.usefixtures("few_points")
def test_a_border_of_stability_is_an_interval_that_holds_it(gapsol):
    line = "branch --mu 4.35 --V0 6 --to-mu 4.45 --stability"
    (border,) = gapsol(f"{line} --json").json["borders"]
    sides = [linear_stability(solve(Equation(border[side], -3), [1])).verdict for side in ("lower", "upper")]
    assert sides == [border["from"], border["to"]] == ["stable", "oscillatory"]
    assert (
        f"from ω = {border['lower']} to {border['upper']}, μ = {border['lower'] + 3} to" in gapsol(line).out
    )


@pytest.mark.usefixtures("few_points")
def test_a_target_may_be_a_mu_and_one_in_omega_says_so(gapsol, monkeypatch):
    saved = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: saved.append(figure))
    in_mu = gapsol("branch --mu 4 --V0 6 --to-mu 3.9 --json -o mu.svg")
    in_omega = gapsol("branch --mu 4 --V0 6 --to 0.9 --json")
    assert in_mu.json == in_omega.json and "towards μ = 3.9" in in_omega.err and "--to is" not in in_mu.err
    saved[0].draw_without_rendering()
    (axes,) = saved[0].axes
    (mu,) = axes.child_axes
    assert mu.get_xlabel() == r"$\mu$" and mu.get_xlim() == pytest.approx([x + 3 for x in axes.get_xlim()])


@pytest.mark.parametrize(
    "targets",
    ["", "--to 0 --to-A -4", "--to 0 --to 0.5", "--to 1", "--to 0 --with 2", "--to-mu 4", "--to 0 --to-mu 5"],
)
def test_bad_targets_are_refused(gapsol, targets):
    gapsol(f"branch {targets}").refusal()


async def test_the_view_finds_the_fold_and_adopts_the_other_arm(explore, until):
    async with explore(code=(1, 0, 1)) as user:
        await user.press("6")
        await user.press("f")
        assert "back as 1,-1,1" in user.read() and "ω = -0.575906836  norm = 0.9821116  fold" in user.read()
        await user.press("<", "<", "<", "<")
        omega = re.search(r"ω ≈ (-?\d\.\d\d)\d* .* on 1,-1,1", user.read())[1]
        await user.press("enter", "1")
        assert f"code 1,-1,1 at ω = {omega}" in user.read()
        await user.type("6", "s")
        await until(lambda: "E unstable" in user.read())
        await user.type("E")
        await until(lambda: "Re λ against ω" in user.read() and "● exponential" in user.read())


@pytest.mark.usefixtures("few_points")
def test_the_eigenvalues_along_a_branch_are_its_solitons_in_any_number_of_processes(gapsol, monkeypatch):
    saved = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: saved.append(figure))
    line = "branch --code 1,-1 --to 1.1 --modes"
    points = gapsol(f"{line} --json -o modes.svg").json["points"]
    assert gapsol(f"{line} --json --jobs 2").json["points"] == points and len(points) > 4
    soliton = solve(Equation("1.1", -3), [1, -1])
    alone, last = linear_stability(soliton), points[-1]
    modes = internal_modes(soliton).modes
    assert [complex(z["re"], z["im"]) for z in last["eigenvalues"]] == pytest.approx(alone.eigenvalues)
    assert [float(mode["im"]) for mode in last["modes"]] == pytest.approx([mode.im for mode in modes])
    assert modes and [mode["krein"] for mode in last["modes"]] == [mode.krein for mode in modes]

    _, growth, turning = saved[0].axes
    assert (growth.get_ylabel(), turning.get_ylabel()) == (r"Re $\lambda$", r"Im $\lambda$")
    assert growth.lines[0].get_ydata() == pytest.approx([float(point["growth_rate"]) for point in points])
    assert "Im λ against ω" in gapsol(f"{line} -o modes.csv").out
    with open("modes.csv") as file:
        rows = list(csv.DictReader(line for line in file if not line.startswith("#")))
    assert [Decimal(row["im"]) for row in rows] == [
        z["im"] for p in points for z in p["eigenvalues"] + p["modes"]
    ]
    assert "jobs" in gapsol(f"{line} --jobs 0").refusal()


@pytest.mark.usefixtures("few_points")
def test_any_parameter_is_varied_and_stored_under_its_name(gapsol):
    found = gapsol("branch --g 1+b*cos(2*x) --set b=0 --vary b --to 0.1 --json -o b.csv").json
    assert found["parameter"] == "b" and str(found["points"][-1]["b"]) == "0.1"
    with open("b.csv") as table:
        assert "omega,A,b,norm" in table.read()
    assert "no parameter 'A'" in gapsol("branch -U -3*cos(2*x) --to-A -4").refusal(2)
    assert "with --to" in gapsol("branch --vary quintic --to-A -4").refusal(2)
