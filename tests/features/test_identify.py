import math
from decimal import Decimal
from pathlib import Path

import numpy as np

from solver import Equation, solve

STORED = Path(__file__).parents[1] / "files" / "stored"


def test_an_export_brings_its_parameters_and_options_replace_them(gapsol):
    found = gapsol(f"identify '{STORED}/format1.npz' --json").json
    assert (found["format"], found["code"], found["shift"]) == (1, [1, -1], 0)
    assert (found["omega"], found["g"]) == (Decimal("0.7"), [1, Decimal("0.2")])
    assert found["distance"] < 1e-6
    refusal = gapsol(f"identify '{STORED}/format1.csv' --omega 1.2").refusal(3)
    assert "at ω = 1.2, A = -4.1, g = 1,0.2" in refusal and "ω ≈ 0.7" in refusal


def test_someone_elses_file(gapsol):
    x = np.linspace(-12, 12, 300)
    np.savetxt("run.dat", np.column_stack((0 * x, x, 0 * x, solve(Equation(4, -10), [2, -1])(x + math.pi))))
    assert "--columns" in gapsol("identify run.dat").refusal()
    assert "the defaults" in gapsol("identify run.dat --columns 2,4").refusal(3)
    report = gapsol("identify run.dat --columns 2,4 --mu 14 --V0 20").out
    assert report.startswith("code 2,-1 at μ = 14, V₀ = 20\n") and "-1 period:" in report
    assert "gapsol solve --omega 4 -A -10 --code 2,-1" in report


def test_refusals_are_one_plain_line(gapsol):
    Path("bad.csv").write_text("1,2\n2,\x1b[31m\n3,4\n4,5\n")
    assert "line 2" in gapsol("identify bad.csv").refusal()
    assert "tolerance" in gapsol("identify bad.csv --tolerance 5").refusal()
    gapsol("solve --code 1,0 --periodic -o wave.npz")
    assert (
        "a periodic state, not a soliton, and its header gives the code '1,0'"
        in gapsol("identify wave.npz").refusal()
    )


async def test_a_failure_stays_in_place_and_a_success_opens_the_tree(explore, monkeypatch):
    monkeypatch.chdir(STORED)
    async with explore(size=(80, 24)) as user:
        await user.press("I", *"[b]q", "enter")
        assert "cannot read '[b]q': no such file" in user.prose()

        await user.press("ctrl+u", "f", "tab", "c", "tab", "enter")
        assert "Identified 1,-1 at ω = 0.7, A = -4.1, g = 1,0.2" in user.prose()
        assert user.state.problem.code == (1, -1) and "▶├ 1,-1" in user.read()
        assert "Distance 3.1e-6" in user.prose() and "Identify a profile" not in user.prose()


async def test_a_half_is_named_whole_and_a_missing_stretch_is_refused(explore, gapsol):
    x = np.linspace(0, 20, 200)
    psi = solve(Equation(1, -3), [1, 0, 1])(x + 2 * math.pi)
    np.savetxt("half.dat", np.column_stack((x, psi)))
    np.savetxt("hole.dat", np.column_stack((x, psi))[np.abs(x - 3) > 2])
    found = gapsol("identify half.dat --omega 1 -A -3 --json").json
    assert (found["code"], found["shift"]) == ([1, 0, 1], -2) and "right half" in found["notes"][0]
    async with explore(size=(80, 24)) as user:
        await user.press("I", *"hole.dat", "enter")
        assert "no samples between x = 0.9045 and 5.025" in user.prose()
        await user.press("ctrl+u", *"half.dat", "enter")
        assert user.state.problem.code == (1, 0, 1) and "right half of the even" in user.prose()
