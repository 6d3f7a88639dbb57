"""The plot of the Soliton and States views: its cursor, its window, the difference, and saving."""

import re

import numpy as np
import pytest
from textual import events

from gapsol_tui.cli import main
from gapsol_tui.explorer.dialogs import export
from gapsol_tui.plots.sampling import reading, sample_profile
from gapsol_tui.toolkit.plot import Plot
from solver import Equation, solve, solve_periodic

EQUATION = Equation(1, -3)


def plot_of(user):
    return next(plot for plot in user.app.query(Plot) if plot.region)


def assert_reads(user, state):
    x, psi = re.search(r"x = (\S+)  ψ = (\S+)", user.read()).groups()
    assert float(psi) == pytest.approx(state(float(x)), rel=1e-5)
    return float(x)


async def test_the_cursor_reads_by_click_and_key_and_the_wheel_keeps_the_point_under_it(explore):
    async with explore(code=(1, -1)) as user:
        plot, soliton = plot_of(user), solve(EQUATION, [1, -1])
        await user.pilot.click(plot, offset=(40, 6))
        await user.settle()
        x = assert_reads(user, soliton)
        await user.press(">")
        assert 0 < assert_reads(user, soliton) - x < 0.3
        span = np.ptp(plot.frame.xlim)
        await user.pilot._post_mouse_events([events.MouseScrollUp], plot, offset=(40, 6))
        await user.settle()
        await user.pilot.click(plot, offset=(40, 6))
        await user.settle()
        assert assert_reads(user, soliton) == pytest.approx(x, abs=0.15)
        assert np.ptp(plot.frame.xlim) == pytest.approx(0.7 * span)
        await user.press("|")
        assert "x = " not in user.read()
        await user.press("5")
        await user.press("|")
        await user.press(">")
        assert_reads(user, solve_periodic(EQUATION, [1, -1]))


async def test_a_long_code_says_where_the_window_is_and_zero_fits_it(explore):
    async with explore(code=(1, 0, -1) * 14, size=(80, 24)) as user:
        assert re.search(r"█┤ \d+–42 of 42", user.read())
        await user.press("0")
        low, high = plot_of(user).frame.xlim
        assert low < 0 and high > 43 * np.pi and "of 42" not in user.read()


async def test_the_difference_is_offered_and_saved_as_the_command_saves_it(explore, tmp_path, monkeypatch):
    monkeypatch.delattr(export, "Export")
    async with explore(code=(1, 1), size=(80, 24)) as user:
        assert plot_of(user).frame.rows >= 8
        await user.press("P")
        await user.press("c", "ctrl+u", *"1,-1", "enter")
        assert "D difference" in user.read()
        await user.press("D")
        assert "Δψ from 1,1" in user.read()
        for name in ("a.csv", "a.png"):
            path = tmp_path / name
            await user.press("e", "ctrl+u", *str(path), "enter")
            saved = path.read_bytes()
            path.unlink()
            line = "solve --omega 1 -A -3 --code 1,-1 --difference --with 1,1 -o"
            assert main([*line.split(), str(path)]) == 0
            assert path.read_bytes() == saved


def test_a_reading_and_a_difference_hold_nothing_below_the_error():
    exact, rough = solve(EQUATION, [1]), solve(EQUATION, [1], M=2, K=1)
    assert reading(exact, 200).startswith("|ψ| < 1e-")
    for x in np.linspace(-6, 12, 37):
        if shown := re.fullmatch(r"ψ = (-?\d\.(\d+))", reading(rough, x)):
            assert abs(float(shown[1]) - exact(x)) <= 10.0 ** -len(shown[2])
    assert not any(sample_profile(rough, 40, others=[exact], difference=True).psi.y)
