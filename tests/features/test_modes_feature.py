"""Reference values are from dense matrices on spectral elements, by another program."""

import numpy as np
import pytest

from solver import Equation, eigenfunctions, solve
from tests.features.test_pointing import place, point


def test_modes_as_json_and_as_text(gapsol):
    found = gapsol("stability --omega 0 -A -6 --code 1,1,1 --modes --json").json
    assert [(float(mode["im"]), mode["krein"]) for mode in found["modes"][:2]] == [
        (pytest.approx(im, abs=2e-6), 1) for im in (0.3888197, 0.6996807)
    ]
    assert found["modes"][-1]["im"] < found["searched"]["upper"] == found["bands"][-1]["upper"]
    text = gapsol("stability --code 1,-1 --eigenfunction 1").out
    assert "5 internal modes with Im λ < 32" in text and "Eigenfunction 1: λ = 0.7220898959, unstable" in text


def test_saved_eigenfunctions_are_those_of_the_library(gapsol, tmp_path):
    gapsol(f"stability --code 1,-1 --eigenfunction all --tails 2 -o {tmp_path}/shapes.npz")
    saved = np.load(tmp_path / "shapes.npz")
    assert saved["x"][[0, -1]] == pytest.approx([-np.pi, 4 * np.pi])
    shapes = eigenfunctions(solve(Equation(1, -3), [1, -1]), [0.7220898959, 2.9898403372j], saved["x"])
    for number, (u, v) in enumerate(shapes, start=1):
        assert saved[f"u_re_{number}"] + 1j * saved[f"u_im_{number}"] == pytest.approx(u, abs=2e-6)
        assert saved[f"v_re_{number}"] + 1j * saved[f"v_im_{number}"] == pytest.approx(v, abs=2e-6)


def test_a_periodic_state_keeps_its_outer_zeros(gapsol):
    found = gapsol("stability --periodic --code 1,0 --json").json
    assert (found["verdict"], found["real_at_least"]) == ("exponential", 1)
    assert float(found["growth_rate"]) == pytest.approx(0.3749741, abs=1e-7)
    assert "stable: no wave numbers have Re λ > 1e-6" in gapsol("stability --periodic --code 1").out


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("--periodic --modes", "are for solitons"),
        ("--modes --box", "give one of them"),
        ("--eigenfunction 9", "has 4 modes"),
        ("--eigenfunction 0", "eigenfunction"),
    ],
)
def test_what_cannot_be_shown_is_refused(gapsol, flags, reason):
    assert reason in gapsol(f"stability {flags}").refusal()


async def test_the_view_shows_modes_an_eigenfunction_and_the_periodic_state(explore):
    async with explore(code=(1, -1), size=(100, 30)) as user:
        await user.press("7", "m")
        assert "5 internal modes" in user.read()
        await user.press(">", ">")
        assert "2: λ = ±2.989840337i, Krein signature +1" in user.read() and "ψ, scaled" in user.read()
        x, y = place(user, "━+━")
        await point(user, x + 1, y)
        assert "4: λ = ±8.172877695i" in user.read()
        await user.press("s")
        assert "periodic (1,-1)" in user.read() and "λ = 0.90776870" in user.read()
