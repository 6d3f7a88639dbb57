"""The real app and its real worker, driven by keys."""

import os
import random
import re
import signal

from textual import events

from gapsol_tui.explorer.panes import brackets
from gapsol_tui.explorer.wording import rough
from solver import Equation, solve


def burst(user, *keys):
    """Keys that arrive together, as over a slow link."""
    for key in keys:
        user.app.post_message(events.Key(key, key if len(key) == 1 else None))


def symbols(user):
    return [int(symbol) for symbol in re.findall(r"[├└] +(?:\S+,)?(-?\d) ", user.read(user.workspace.strips))]


def panes_agree(user):
    own = {bracket.word: bracket for bracket in user.state.brackets}
    outline, node = user.state.outline, user.state.problem.node
    (row,) = (line for line in user.read(user.workspace.strips).splitlines() if "▶" in line)
    return rough(own[(0,) * outline.M + node].width) in row.split()


async def test_a_newcomer_reaches_a_soliton_with_the_arrow_keys(explore):
    async with explore(settled=False) as user:
        await user.pilot.pause(0)
        assert user.app.session.link.ready or "Loading the solver" in user.prose()
        await user.settle()
        assert "code 1 at ω = 1, A = -3" in user.read()
        assert user.workspace.strips.active

        burst(user, "p", "4", "down", *"-10", "enter", "up", "right", "down")
        await user.settle()
        assert "code 2,-1 at ω = 4, A = -10" in user.read()
        assert "norm 19.84445563" in user.heading()
        assert symbols(user) == [2, 2, 1, 0, -1, -2, 1, 0, -1, -2]
        assert panes_agree(user)

        await user.press("h", "l")
        assert user.state.problem.node == (2, -1)
        await user.press("h", "j", "j", "l")
        assert "empty lattice" in user.prose(user.workspace.tabs)
        assert "✗" not in user.read()

        await user.press("k")
        plain = solve(Equation(4, -10), user.state.problem.code)
        assert user.state.problem.node == (0, 1)
        assert user.state.current.soliton.M == plain.M + 1
        assert f"{plain.norm:.10g}" in user.heading()
        assert panes_agree(user)

        await user.press("q")
    assert user.app.return_code == 0


async def test_rows_keep_their_places_when_M_turns_the_manifold_over(explore):
    async with explore(code=(1, -1), M=3) as user:
        before, arrow = symbols(user), re.search(r"ε grows \w+", user.read())[0]
        await user.press("p", "down", "down", "4", "enter")
        assert "4 empty wells" in user.read(user.workspace.brackets)
        assert symbols(user) == before
        assert arrow not in user.read()
        assert panes_agree(user)
        await user.press("p", "down", "down", "1", "enter")
        assert "raise M and K" in user.prose(user.workspace.readout)


async def test_bad_values_are_marked_and_the_last_good_picture_stays(explore):
    async with explore(size=(80, 24)) as user:
        picture, panel = user.read(user.workspace.tabs), user.workspace.parameters
        for keys, mark, reason in [
            (["p", *"2.5"], "✗ ω", "gap 1"),
            (["p", "down", *"-999"], "✗ A", "from -200 to 200"),
            (["p", "down", "down", "0"], "✗ M", "from 1 to 5,000"),
            (["c", *"1,2"], "✗ code", "from -1 to 1"),
            (["c", *"[/b]q"], "✗ code", "'[/b]q'"),
        ]:
            burst(user, *keys, "enter")
            await user.settle()
            assert mark in user.read(panel)
            assert reason in user.prose(panel)
            assert user.read(user.workspace.tabs) == picture
            await user.press("escape")
            assert "✗" not in user.read()

        burst(user, "p", *"-0.7", "enter")
        await user.settle()
        assert "ω -0.7 " in user.prose(panel) and "norm" in user.heading()
        assert "width" not in user.read(user.workspace.strips)
        assert "continued from" in user.read(user.workspace.brackets)

        # This branch folds before it gets here.
        burst(user, "c", *"1,0,1", "enter", "]")
        await user.settle()
        assert user.prose(user.workspace.readout).startswith(f"✗ {user.state.failure.message[:20]}")
        assert "last good: 1 at ω = -0.7, A = -3" in user.prose(user.workspace.tabs)
        assert "▶├ 1,0,1" in user.read(user.workspace.strips)


async def test_stepping_zooming_and_help(explore, until, monkeypatch):
    monkeypatch.setattr(brackets, "REPLAY_SECONDS", 0.01)
    async with explore(4, -10, (2, -1)) as user:
        whole, exits = user.read(user.workspace.tabs), []
        for level in range(4):
            await user.press("]")
            assert f"level {level} of" in user.read()
            rows = user.read(user.workspace.tabs.front).splitlines()[1:]
            exits += [row.index("r") for row in rows if re.search("[┤│].*r", row)]
        assert exits == sorted(set(exits))
        assert len(exits) == 4
        await user.press("[")
        assert user.state.level == 2

        await user.press("r")
        await until(lambda: user.state.level == len(user.state.brackets) - 1)
        await user.press("escape")
        assert user.read(user.workspace.tabs) == whole

        await user.press("+", "+", ">")
        assert "3π" not in user.read(user.workspace.tabs)
        await user.press("0", "y")
        assert "1e-2┤" in user.read(user.workspace.tabs)
        await user.press("y", "?")
        assert "zoom in" in user.prose()
        await user.press("tab")
        assert "A soliton is named by one symbol for each well" in user.prose()
        await user.press("q")
        assert user.read(user.workspace.tabs) == whole


async def test_a_long_code_streams_opens_the_tree_and_can_be_overtaken(explore, until):
    rng = random.Random(1)
    code = tuple(rng.choice((-1, 1)) for _ in range(1000))

    def paste(user, code):
        burst(user, "c")
        user.app.post_message(events.Paste(str(list(code)).replace("-", "−")))
        burst(user, "enter")

    async with explore() as user:
        seen = []
        user.app.session.watchers.append(seen.append)
        paste(user, code)
        await user.settle()
        assert user.state.current.problem.node == code
        assert any(0 < len(state.found) < 1000 for state in seen)
        assert "depth 1,000" in user.read()
        assert panes_agree(user)
        assert re.search(r"l = ε - \S+e-\d{4} .*\sr = ε \+ ", user.read(user.workspace.brackets))

        paste(user, code[::-1])
        await until(lambda: user.state.found)
        seen.clear()
        paste(user, (-1, 1))
        await user.settle()
        assert {state.result.problem.node for state in seen} == {code, (-1, 1)}
        assert "code -1,1 at" in user.read()


async def test_the_explorer_outlives_its_worker_and_any_size(explore, until):
    async with explore() as user:
        picture = user.read(user.workspace.tabs)
        os.kill(user.app.session.link._process.pid, signal.SIGKILL)
        await until(lambda: "Another has started" in user.prose())
        user.app.notice.display = False
        for size in [(20, 5), (1, 1), (60, 14), (120, 36)]:
            await user.pilot.resize_terminal(*size)
            await user.settle()
        assert user.read(user.workspace.tabs) == picture
