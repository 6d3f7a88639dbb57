import json
from argparse import Namespace
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

from gapsol_tui.cli import options
from solver import Equation
from solver.solutions.states import solve_wall


def test_the_two_forms_name_one_equation(gapsol):
    plain = gapsol("solve --omega 0.5 -A -5 --harmonics 0.8 --code 1,0,-1 --json").json
    assert gapsol("solve --mu 5.5 --V0 10 --harmonics 0.8 --code 1,0,-1 --json").json == plain
    # 16th-order finite differences at two resolutions.
    assert float(plain["norm"]) == pytest.approx(9.1576033367, abs=2e-9)


def test_options_not_given_come_from_the_base():
    base = Equation(4, -10, g=[1, 0.2])
    assert options.equation(Namespace(quintic="1"), base) == Equation(4, -10, g=[1, 0.2], quintic=1)
    assert options.equation(Namespace(V0="22"), base) == Equation(3, -11, g=[1, 0.2])


def test_the_report_names_the_whole_equation(gapsol):
    line = "solve --mu 4 --V0 6 --harmonics -0.3,0,0.1 --g 1,-0.4 --quintic 0.2 --verify"
    text, data = gapsol(line).out, gapsol(f"{line} --json").json
    assert "at μ = 4, V₀ = 6, harmonics = -0.3,0,0.1, g = 1,-0.4, quintic = 0.2" in text
    assert "ψ'' + (1 + 3 cos 2x + 0.3 cos 4x - 0.1 cos 8x)ψ - (1 - 0.4 cos 2x)ψ³ - 0.2ψ⁵ = 0" in text
    shifted = Decimal(text.partition("shifted energy")[2].split()[0])
    assert abs(shifted - data["energy"] - 3 * data["norm"]) < 1e-9
    assert data["verify"]["moved"]["profile"] < 1e-11


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--mu 4 -A -3", "two forms"),
        ("--mu 2 --V0 6", "take μ in gap 1 (2.26673 to 5.16594)"),
        ("--mu 5.3 --V0 6 --periodic", "μ = 5.3 is in a band at V₀ = 6"),
        ("--V0 0", "larger V₀"),
        ("--periodic --left 1", "not both"),
        ("--periodic --code 0,0", "ψ = 0"),
        ("--right 2", "right block"),
        ("--left x", "left block"),
        *(
            (f"--periodic {option}", f"{option.split()[0]} ")
            for option in ("-M 3", "-K 3", "--psi-inf 1e6", "--digits auto", "--method paper", "--verify")
        ),
        ("--left 1 --step 0.02", "--step does not go with --left"),
    ],
)
def test_refusals(gapsol, line, words):
    assert words in gapsol(f"solve {line}").refusal()


def test_a_saved_period_closes_and_has_the_norm_reported(gapsol):
    line = "solve -A 3 --code 0,1,-1 --g 1,0.2 --periodic"
    data = gapsol(f"{line} --json -o wave.csv").json
    assert (data["kind"], data["code"], len(data["orbit"])) == ("periodic", [0, 1, -1], 3)
    x, psi, dpsi = np.loadtxt("wave.csv", delimiter=",", skiprows=1).T
    assert (x[0], x[-1]) == pytest.approx((np.pi, 4 * np.pi))
    assert (psi[0], dpsi[0]) == pytest.approx((psi[-1], dpsi[-1]), abs=2e-11)
    assert (psi[1:] ** 2).sum() * (x[1] - x[0]) == pytest.approx(float(data["norm"]), rel=1e-9)
    text = gapsol(line).out
    assert "Periodic (0,1,-1) at ω = 1, A = 3, g = 1,0.2" in text
    assert f"norm a period      {data['norm']}" in text


@pytest.mark.parametrize(("left", "right"), [("-1,1", "0"), ("0", "1,0")])
def test_a_saved_wall_is_the_wall(gapsol, left, right):
    line = f"solve --left {left} --code 0,1 --right {right}"
    assert f"Wall ({left}) 0,1 ({right})" in gapsol(f"{line} -o wall.npz").out
    wall = solve_wall(Equation(1, -3), "0,1", left=left, right=right)
    with np.load("wall.npz") as saved:
        assert json.loads(str(saved["header"]))["kind"] == "wall"
        assert (saved["x"][0], saved["x"][-1]) == pytest.approx(wall.span)
        assert saved["psi"] == pytest.approx(wall(saved["x"]), abs=1e-11)
    gapsol(f"{line} --digits 20 -o wall.json")
    data = json.loads(Path("wall.json").read_text())
    assert "norm" not in data
    assert [point["psi"] for point in data["orbit"]] == pytest.approx([p.psi for p in wall.orbit], abs=1e-11)
    assert data["profile"]["psi"] == pytest.approx(wall(data["profile"]["x"]), abs=1e-11)
