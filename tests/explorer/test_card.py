"""The result card, the alphabet, and the brackets as they narrow."""

import numpy as np
import pytest

from gapsol_tui.explorer.panes import brackets
from gapsol_tui.explorer.stored.config import Config, read_config
from gapsol_tui.plots import alphabet
from solver import Equation, solve


def green(user):
    rows = user.app.screen._compositor.render_strips()
    return [s.text for row in rows for s in row if s.style and s.style.color and s.style.color.number == 2]


async def test_after_a_failed_solve_nothing_stays_green(explore, until):
    async with explore(background=True) as user:
        await until(lambda: "stable to" in user.heading() and "proved" in user.heading())
        assert len(green(user)) >= 3
        await user.press("p", *"-0.75", "enter")
        assert "No result. Last good: 1" in user.heading() and green(user) == []
        await user.press("escape")
        assert len(green(user)) >= 3
        await user.press("p", *"-0.7", "enter")
        await until(lambda: "proved" in user.heading())
        await user.press("c", *"1,0,1", "enter")
        assert user.state.failure and "No result. Last good: 1" in user.heading() and green(user) == []


async def test_the_true_digits_are_those_that_a_better_solve_confirms(explore):
    async with explore(M=2, K=1) as user:
        count = int(user.heading().split(" true digit")[0].split()[-1])
    x, cut, true = (
        np.linspace(-5, 12, 400),
        solve(Equation(1, -3), "1", M=2, K=1),
        solve(Equation(1, -3), "1"),
    )
    assert 10.0 ** -(count + 2) < np.abs(cut(x) - true(x)).max() / true.peak < 10.0**-count


@pytest.mark.parametrize("symbol", [1, -1, 2, -2, 3])
def test_a_symbols_marks_are_the_lobes_of_its_soliton(symbol):
    psi = solve(Equation(10, -20), [symbol])(Equation(10, -20).well(1) + np.linspace(-1.2, 1.2, 200))
    signs = np.sign(psi[np.abs(psi) > 0.2 * np.abs(psi).max()])
    assert alphabet.lobes(symbol, 3) == [signs[0], *signs[1:][np.diff(signs) != 0]]


async def test_the_bars_narrow_after_the_result_is_shown(explore, until, monkeypatch):
    monkeypatch.setattr(brackets, "_FRAME_SECONDS", 1000)
    async with explore(config=Config(), size=(80, 24)) as user:
        pane, lengths = user.workspace.brackets, []
        assert "norm 3.946330640" in user.heading() and "skipped" not in user.read(pane)
        for _ in range(brackets._FRAMES + 1):
            lengths.append(pane.text().plain.count("━"))
            pane._next_frame()
        assert lengths == sorted(lengths, reverse=True) and len(set(lengths)) > 4
        assert "3 skipped" in pane.text().plain


def test_the_setting_that_keeps_the_bars_still(tmp_path):
    path = tmp_path / "config.toml"
    path.write_text("animate = false")
    assert not read_config(path).animate
    path.write_text('animate = "no"')
    assert read_config(path).complaints() == [
        "line 1: animate must be true or false, without quotes, not 'no'"
    ]
