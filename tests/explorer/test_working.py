"""History, bookmarks, pins, nudges, the palette, copying and export."""

import json
import shlex
import subprocess
from dataclasses import replace

import pytest

from gapsol_tui.cli import main
from gapsol_tui.explorer.nudging import nudged
from gapsol_tui.explorer.stored.saved import last_saved
from gapsol_tui.registry import VIEWS
from gapsol_tui.toolkit.keys import key_names
from gapsol_tui.toolkit.themes import THEMES
from solver import Equation, InputError


async def test_history_bookmarks_and_pins(explore):
    async with explore() as user:
        await user.press("P", "c", *"1,-1", "enter", "7", "B", "1", "}", "a")
        assert "code 1,-1 at ω = 1.1, A = -3.1 a: 1 at ω = 1, A = -3" in user.prose(user.workspace.tabs)
        await user.press("(", "(", "(")
        assert (user.state.front, user.state.problem.equation) == ("Stability", Equation(1, -3))
        await user.press("(", "(", "(")
        assert "nothing further back" in user.prose() and user.state.problem.code == (1,)
        await user.press(")", "U")
        assert user.state.problem.code == (1, -1) and not user.state.pins

    async with explore(4, -10) as user:
        await user.press("B", "'", *"omega = 1", "enter")
        assert user.state.place.front == "Stability" and "unstable" in user.heading()
        await user.press("'", "delete", "enter")
        assert user.state.problem.code == (1, -1)
        await user.press("'", "delete", "escape", "'")
        assert "no bookmarks yet" in user.prose()


def test_a_nudge_is_round_reversible_and_stays_in_its_gap():
    start = Equation(1, -3)
    assert [nudged(start, "omega", 1, False), nudged(start, "A", 1, False)] == [
        Equation("1.1", -3),
        Equation(1, "-2.9"),
    ]
    assert nudged(nudged(Equation(4, -10), "A", -1, False), "A", 1, False) == Equation(4, -10)
    assert nudged(Equation.from_depth(4, 6), "A", 1, True) == Equation.from_depth(4, "6.2")
    assert nudged(Equation("2.16", -3), "omega", 1, False) == Equation("2.161", -3)
    with pytest.raises(InputError, match="edge of gap 1"):
        nudged(Equation("2.1655", -3), "omega", 1, False)


async def test_any_pane_can_be_maximised_and_a_tiny_window_shows_one(explore, until):
    async with explore(size=(80, 24), background=True) as user:
        await until(
            lambda: user.read(user.workspace.strips).count("1e-6") == 2 and "proved" in user.heading()
        )
        whole, titles = user.read(), ["h-strips", "Brackets", "Code 1", "Parameters"]
        await user.press("M")
        for title in titles:
            assert [each for each in titles if each in user.read().splitlines()[2]] == [title]
            await user.press("tab")
        await user.press("M")
        assert user.read() == whole
        await user.pilot.resize_terminal(20, 5)
        await user.press("c")
        assert "▶ code      1" in user.read()
        await user.press(*"1,1", "enter")
        assert "h-strips" in user.read() and user.state.current.problem.code == (1, 1)


async def test_every_action_has_a_plain_key_of_its_own_and_is_in_the_palette(explore):
    async with explore() as user:
        bindings = [binding for group in user.app.groups() for binding in group.bindings]
        assert all(binding.tooltip for binding in bindings)
        assert not [b for b in bindings if key_names(b)[0].startswith(("ctrl+", "alt+", "f1"))]
        for title in VIEWS:
            user.app.session.bring(title)
            user.app.session.focus.home()
            names = [name for _, binding in user.app.live_keys() for name in key_names(binding)]
            assert {name for name in names if names.count(name) > 1} <= {"x"}
        await user.press("1", ":")
        assert len(user.app.session.focus.dialog.choices) == len(bindings) + len(THEMES)
        await user.press(*"gallery figures", "enter")
        assert "paper's Figure 8" in user.read()


async def test_a_copy_shows_what_was_sent(explore):
    async with explore(4, -10, (2, -1)) as user:
        await user.press("C", "enter")
        assert user.app.clipboard == "gapsol solve --omega 4 -A -10 --code 2,-1"
        assert user.app.clipboard in user.prose()


async def test_an_export_asks_before_it_overwrites(explore, until, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (old := tmp_path / "-[b].json").write_text("precious")
    async with explore(4, -10, (2, -1)) as user:
        await user.press("e", *"x.doc", "enter")
        assert "cannot tell the format" in user.prose()
        await user.press("ctrl+u", *old.name, "enter", "enter")
        assert old.read_text() == "precious"
        await user.press("enter", "y")
        await until(lambda: "Saved '-[b].json'" in user.prose())
        assert json.loads(old.read_text())["norm"] == pytest.approx(19.84445563)
        await user.press("e", *"again.sh", "enter")
        script = subprocess.run(["sh", "-c", 'gapsol() { echo "$@"; }; . ./again.sh'], capture_output=True)
        assert script.stdout == b"solve --omega 4 -A -10 --code 2,-1\n"


async def test_every_views_command_runs(explore, capsys):
    async with explore(size=(80, 24)) as user:
        await user.press("P", "c", *"1,-1", "enter", "P", "}")
        keys = {"1": "y+]", "2": "z+", "3": "++++", "4": ">", "5": "w-", "7": "wt", "8": "--"}
        commands = []
        for number, more in keys.items():
            await user.type(number)
            await user.pilot.pause(0.05)
            await user.type(*more)
            await user.pilot.pause(0.05)
            commands.append(user.workspace.tabs.front.command())
        await user.press("U", "6")
        commands.append(user.workspace.tabs.front.command())
    assert shlex.join(commands[0]).endswith("--log --level 0 --with '1 omega=1' --with '1,-1 omega=1'")
    for command in commands:
        assert main(command) == 0, capsys.readouterr().err


async def test_the_state_is_saved_only_once_it_changes_and_comes_back_whole(explore):
    async with explore(M=3, digits=20) as user:
        await user.press("?", "escape", ":", "escape")
        with pytest.raises(InputError, match="no saved state"):
            user.app.saver.flush()
            last_saved()
        await user.press("P", "l", "2", "s", "5", "w", "M")
        state, history, screen = user.state, user.app.session.history, user.read()
    saved = last_saved()
    assert (saved.place, saved.pins, saved.history) == (state.place, state.pins, history)
    async with explore(saved=replace(saved, views=saved.views | {"Evolve": {"time": "soon"}})) as user:
        await user.press("5")
        assert user.workspace.maximised and "wall (-1) 1,0 (1)" in user.read() and "h-strips" in screen
        await user.press("2")
        assert "s h-strips" in user.read()


async def test_a_full_disk_is_said_once_and_stops_nothing(explore, until, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    async with explore() as user:
        await user.press("l")
        await until(lambda: "The state is not being saved" in user.prose())
        await user.press("B")
        assert "bookmark was not saved" in user.prose() and "no space left" in user.prose()
        assert user.state.current.problem.node == (1, 0)
