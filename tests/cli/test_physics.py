"""`gapsol branch`, `stability` and `evolve`. Reference values are from 16th-order finite differences (folds
and norms) and Fourier collocation (eigenvalues)."""

import csv
import re
from decimal import Decimal

import numpy as np
import pytest
from matplotlib.figure import Figure

from solver import Equation, solve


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
    assert (lower.get_label(), upper.get_label()) == ("code 1,0,1", "code 1,-1,1")
    assert lower.get_color() != upper.get_color() and lower.get_linestyle() != upper.get_linestyle()
    assert max(lower.get_xdata()) == 1 and max(upper.get_ydata()) > 20


def test_a_lettered_branch_ends_where_its_symmetric_state_breaks(gapsol):
    found = gapsol("branch --omega -24 -A -50 --harmonics 40 --code 1a --with 1 --to -31.5 --json").json
    assert (found["code"], found["returns_as"], found["ends"][0]["end"]) == (["1a"], [["1b"]], "mirror")
    assert abs(found["folds"][0]["omega"] - found["others"][0]["breakings"][0]["omega"]) < 1e-8


def test_every_digit_of_a_point_is_that_of_the_soliton_at_its_omega(gapsol):
    points = gapsol("branch --to -0.7 --json").json["points"]
    assert (points[-1]["omega"], float(points[-1]["norm"])) == (Decimal("-0.7"), pytest.approx(0.2685674772))
    for point in points[::16]:
        true = solve(Equation(point["omega"], -3), [1]).shown("norm")
        assert abs(point["norm"] - true) <= Decimal(1).scaleb(point["norm"].as_tuple().exponent)


def test_both_ways_with_an_overlay_in_a_table(gapsol):
    assert gapsol("branch --to 1.002 --to 0.998 --with -1,1 -o plain.csv").status == 0
    with open("plain.csv") as file:
        rows = list(csv.DictReader(line for line in file if not line.startswith("#")))
    assert {row["branch"] for row in rows} == {"[1]", "[-1 1]"}
    omegas = [float(row["omega"]) for row in rows if row["branch"] == "[1]"]
    assert omegas == sorted(set(omegas)) and (omegas[0], omegas[-1]) == (0.998, 1.002)


@pytest.mark.parametrize("targets", ["", "--to 0 --to-A -4", "--to 0 --to 0.5", "--to 1", "--to 0 --with 2"])
def test_bad_targets_are_refused(gapsol, targets):
    gapsol(f"branch {targets}").refusal()


def test_a_verdict_as_json_and_as_text(gapsol):
    found = gapsol("stability --code 1,-1 --json").json
    assert (found["verdict"], found["threshold"]) == ("exponential", Decimal("1e-6"))
    assert [(float(z["re"]), z["im"]) for z in found["eigenvalues"]] == [
        (pytest.approx(0.7220899, abs=1e-7), 0)
    ]
    text = gapsol("stability --box").out
    assert "stable: no eigenvalue with Re λ > 1e-6" in text and "collocation on a box" in text
    assert "1e-9 to 1e-2" in gapsol("stability --threshold 0").refusal()


def test_a_run_in_time_as_json_as_text_and_with_its_density(gapsol):
    found = gapsol("evolve --time 1 --samples 4 --json -o run.npz").json
    assert [point["t"] for point in found["deviation"]] == [Decimal(k) / 4 for k in range(5)]
    assert max(found["norm_drift"], found["energy_drift"]) < 1e-10 and found["trusted"]
    with np.load("run.npz") as saved:
        assert saved["density"].shape == (5, len(saved["x"]))
    assert "UNTRUSTED" in gapsol("evolve --time 1 --points 8").out
    assert "start from noise" in gapsol("evolve --mode").refusal(3)
