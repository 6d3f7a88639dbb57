import pytest
from scipy.special import mathieu_a, mathieu_b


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


async def test_a_walk_over_the_plane(explore, regions):
    async with explore(omega=4, A=-10, code=(2, -1), size=(80, 24)) as user:
        await user.press("3")
        await user.settle()
        assert "ω = 4, A = -10 gap 2, coded" in user.prose() and "o present" in user.read()
        assert len(list(regions.iterdir())) == 1
        await user.press("L", "right", "right", "right", "enter")
        assert "in band 3" in user.read()
        await user.press("0")
        assert "ω = 4, A = -10 gap 2, coded" in user.prose()
        await user.press("H", "H", "enter", "1")
        assert all(f"│ {field} " in user.prose() for field in ("code 1,-1", "ω -1", "A -10"))
        assert "error" in user.read() and user.app.session.state.current.soliton.L == 1
