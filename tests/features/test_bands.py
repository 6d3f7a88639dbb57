from decimal import Decimal

import pytest
from scipy.special import mathieu_a, mathieu_b

from gapsol_tui.features.bands.job import survey
from gapsol_tui.features.bands.plot import Axis
from solver import Equation
from solver.analyses.regions import region_steps


@pytest.mark.parametrize("A", [2, -3, -40])
def test_the_edges_are_mathieus(gapsol, A):
    answer = gapsol(f"bands -A {A} --json").json
    assert "gap" not in answer and [gap["gap"] for gap in answer["gaps"]] == list(range(1, 9))
    for n, gap in enumerate(answer["gaps"], start=1):
        expected = mathieu_b(n, abs(A) / 2), mathieu_a(n, abs(A) / 2)
        assert (float(gap["lower"]), float(gap["upper"])) == pytest.approx(expected, abs=1e-10, rel=0)


def test_omega_gets_its_gap_multiplier_and_verdict(gapsol):
    answer = gapsol("bands --omega 1 -A -3 --json").json
    assert (answer["gap"], answer["coded"]) == (1, True)
    assert float(answer["multiplier"]) == pytest.approx(
        float(gapsol("solve --json").json["multiplier"]), 1e-10
    )
    assert "Not coded" in gapsol("bands --omega -0.7 -A -3").out
    band = gapsol("bands --omega 3 -A -3 --json").json
    assert (band["gap"], band["multiplier"], band["coded"]) == (None, None, False)


def test_a_depth_alone_gives_chemical_potentials(gapsol):
    gap = gapsol("bands --V0 6 --json").json["gaps"][0]
    assert gap["mu_lower"] == gap["lower"] + 3
    assert f"{gap['mu_upper']}" in gapsol("bands --V0 6").out
    assert gapsol("bands -A 0").out.count("closed") == 8


def test_a_survey_ends_with_its_finest_map(regions):
    equation, omega, A = Equation(1, -3), Axis(0, 4, Decimal("0.5")), Axis(-4, 2, Decimal(1))
    *_, plane = survey(equation, omega, A)
    *_, finest = region_steps(equation, [Decimal(-3), Decimal(-4)], omega.limits, omega.step)
    assert plane.regions == finest and any(stretch.coded for stretch in finest)


async def test_a_walk_over_the_plane(explore, regions, until):
    """It does not wait for the whole map."""

    async def shows(text, *keys):
        await user.type(*keys)
        await until(lambda: text in user.prose())

    async with explore(omega=4, A=-10, code=(2, -1), size=(80, 24)) as user:
        await shows("ω = 4, A = -10 gap 2, coded", "3")
        assert "o present" in user.read() and "█ coded odd  █ even" in user.read().replace("▒", "█")
        await until(lambda: any(stretch.coded for stretch in user.workspace.tabs.front._plane.regions))
        await user.press("x")
        await until(lambda: len(list(regions.glob("*.json"))) == len(list(regions.glob("*"))) == 1)
        await shows("in band 3", *"LLLL", "enter")
        await shows("ω = 4, A = -10 gap 2, coded", "0")
        await user.press(*"HHHHH", "enter", "1")
        assert all(f"│ {field} " in user.prose() for field in ("code 1,-1", "ω -1", "A -10"))
        assert "true digits" in user.read() and user.app.session.state.current.soliton.L == 1
