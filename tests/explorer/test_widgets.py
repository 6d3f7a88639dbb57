"""Textual's widgets under our router, and a feature that is added from outside."""

import sys
from pathlib import Path

from textual import events

from gapsol_tui import features, registry

STORED = Path(__file__).parents[1] / "files" / "stored"

VIEW = """
from rich.text import Text
from gapsol_tui.explorer.view import View

class TenthView(View):
    TITLE = "Tenth"

    def wanted(self, state):
        return None

    def paint(self):
        self.plot.say(Text(f"{len(self.state.problem.code)} wells"))
"""
DIALOG = """
from rich.text import Text
from gapsol_tui.toolkit.page import Page

def dialog(session, tabs):
    return Page("Tenth", [Text("its own dialog")])
"""


def burst(user, *keys):
    """All are queued before the first is handled."""
    for key in keys:
        user.app.post_message(events.Key(key, key if len(key) == 1 else None))


async def click(user, text):
    y, row = next((y, row) for y, row in enumerate(user.read().splitlines()) if text in row)
    await user.pilot.click(offset=(row.index(text), y))
    await user.settle()


async def test_a_burst_loses_no_key_and_fields_edit_by_words(explore):
    async with explore(4, -10) as user:
        burst(user, *"p2.5", "enter", "colon", *"type a code", "enter", *"1,-1", "enter")
        await user.settle()
        assert "code 1,-1 at ω = 2.5, A = -10" in user.read()
        burst(user, "c", *"1 0 2", "ctrl+w", *"-1", "home", "shift+right", "2", "enter")
        await user.settle()
        assert "code      2,0,-1 " in user.read()
        await user.press("c", *"1," * 30, "0")
        assert "code      …" in user.read() and "1,1,0 " in user.read()
        await user.press("down")
        assert "code      1,1,1,1,1,1,1,1,1,1,1…" in user.read()


async def test_rows_take_clicks_and_text_is_not_markup(explore):
    async with explore() as user:
        await click(user, "└ -1")
        assert "code -1 at" in user.read()
        await click(user, "code      -1")
        await user.press(*"1,1", "enter")
        assert "code 1,1 at" in user.read()
        await user.press(":", *"[/qz]")
        assert "find: [/qz]" in user.read() and "nothing matches" in user.read()
        await user.press("enter", "ctrl+u", *"show the")
        await click(user, "show the Sweep view")
        assert "No sweep is open" in user.read()
        await user.press("O", *str(STORED / "sweep1.jsonl"), "enter")
        await click(user, "1.3 ")
        await user.press("enter")
        assert "at ω = 1.3" in user.read()


async def test_a_further_view_needs_a_folder_and_a_line(explore, tmp_path, monkeypatch):
    (tmp_path / "tenth").mkdir()
    (tmp_path / "tenth" / "view.py").write_text(VIEW)
    (tmp_path / "tenth" / "dialog.py").write_text(DIALOG)
    monkeypatch.setattr(features, "__path__", [*features.__path__, str(tmp_path)])
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    line = registry.Feature("tenth", title="Tenth", key=("f9", "open the tenth dialog"))
    monkeypatch.setattr(registry, "FEATURES", (*registry.FEATURES, line))
    monkeypatch.setitem(registry.VIEWS, line.title, line)
    async with explore(code=(1, 1)) as user:
        await user.press("@")
        assert "▶@ Tenth" in user.read() and "2 wells" in user.read()
        await user.press("f9")
        assert "its own dialog" in user.read()
        await user.press("escape", "1", ":", *"tenth view", "enter")
        assert "2 wells" in user.read()
