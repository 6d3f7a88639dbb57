"""The palette, the help, dialogs, themes and config.toml."""

import math
from itertools import combinations

import pytest
from textual import events

from gapsol_tui.explorer.stored.config import config_path, read_config
from gapsol_tui.toolkit.themes import THEMES, colours


@pytest.fixture
def config(tmp_path):
    def written(text, encoding="utf-8"):
        (tmp_path / "config.toml").write_bytes(text.encode(encoding))
        return read_config(tmp_path / "config.toml")

    return written


async def point(user, kind, x, y):
    user.app.post_message(kind(None, x, y, 0, 0, 1, False, False, False))
    await user.settle()


async def click(user, x, y):
    await point(user, events.MouseDown, x, y)
    await point(user, events.MouseUp, x, y)


def styles(user, row):
    return [segment.style for segment in user.app.screen._compositor.render_strips()[row]]


async def test_the_palette_puts_what_was_meant_first(explore):
    meant = {"save": "export", "save as png": "export", "theme": "Theme", "gap": "Bands", "exprot": "export"}
    meant |= {"bkmk": "bookmark", "eigenvalues": "Stability", "omega up": "ω up", "zzz": "nothing matches"}
    async with explore() as user:
        await user.press(":")
        for typed, label in meant.items():
            user.app.post_message(events.Paste(typed))
            await user.settle()
            assert label in user.read(user.app.overlay).split("\n")[1], typed
            await user.type("ctrl+u")


async def test_dialogs_dim_the_rest_and_take_the_mouse(explore):
    async with explore() as user:
        before = styles(user, 1)
        await user.press(":", *"view")
        assert {style.color.name for style in styles(user, 1)} == {"bright_black"}
        x, y = user.app.overlay.content_region.offset
        await point(user, events.MouseScrollDown, x + 3, y + 1)
        await click(user, 0, 0)
        rows = user.read(user.app.overlay).split("\n")
        assert rows[2].startswith("▶")
        await click(user, x + 3, y + next(k for k, row in enumerate(rows) if "States view" in row))
        assert user.state.front == "States"
        await user.press("?")
        assert user.read(user.app.overlay).startswith("States")
        await user.press("shift+tab")
        fourth = user.read(user.app.overlay).split("\n")[3]
        await point(user, events.MouseScrollDown, 60, 18)
        assert user.read(user.app.overlay).startswith(fourth)
        await click(user, 0, 0)
        await user.press("1")
        assert not user.app.overlay and styles(user, 1) == before


async def test_a_theme_covers_the_whole_screen(explore):
    async with explore() as user:
        await user.press(":", *"solarized light", "enter")
        drawn = [style for row in range(36) for style in styles(user, row)]
        assert {style.bgcolor.name for style in drawn} == {"#fdf6e3"}
        assert all(style.color.triplet for style in drawn)


def test_every_theme_tells_six_curves_apart():
    for name in list(THEMES)[1:]:
        back, _, numbered = colours(name)
        assert min(math.dist(a.rgb, b.rgb) for a, b in combinations([back, *numbered[1:7]], 2)) > 40, name


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_a_config_from_another_editor(config, encoding):
    read = config('# für mich\r\nformat = 1\r\ntheme = "nord"\r\nmarker = "half"\r\n', encoding)
    assert (read.theme, read.marker, read.faults) == ("nord", "half", [])


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("\ntheme = nord", "line 2: invalid value"),
        ('\n\ntheme = "nord', "line 3: unterminated string"),
        ('# theme\ntheme = "nrod"', "line 2: unknown theme 'nrod': did you mean 'nord'?"),
        ('\nmarker = [\n"half",\n]', "line 2: unknown marker"),
        ('them = "nord"', "line 1: unknown setting 'them'"),
        ('theme = "nord"\nformat = 2\nnew = 1', "line 2: format 2 is from a newer gapsol"),
        ('[keys]\ntheme = "nord"', "line 2: theme must stand above [keys]"),
        ("[keys]\n[keys.files]\nexport = 3", "line 3: 'export' needs a key"),
    ],
)
def test_a_fault_is_named_with_its_line(config, text, fault):
    read = config(text)
    (complaint,) = read.complaints()
    assert complaint.startswith(fault) and not (read.theme or read.marker or read.keys)


def test_a_relative_config_folder_is_ignored(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CONFIG_HOME", "here")
    assert config_path() == tmp_path / ".config/gapsol/config.toml"


async def test_keys_are_rebound_and_faulty_ones_are_left_out(explore, config):
    entries = [
        'help = "q"',
        'quit = "?"',
        'export = "ctrl+s"',
        'pin = "B"',
        'exprt = "z"',
        'copy = "hyper+x"',
    ]
    entries += ['unpin = "P"', '"nudge }" = "f6"', 'marker = "F"', 'background = "X"']
    async with explore(size=(200, 55), config=config("\n".join(["[keys]", *entries]))) as user:
        for fault in "5: 'B' is already", "6: unknown action", "7: unknown key", "8: 'P' is already":
            assert f"line {fault}" in user.prose(user.app.overlay)
        assert user.prose(user.app.overlay).count("✗") == 4
        await user.press("enter", "e")
        assert not user.app.overlay
        assert all(hint in user.read(user.app.key_line) for hint in ("ctrl+s export", "q help", "{ f6 ω"))
        await user.press(":", *"save")
        assert user.read(user.app.overlay).split("\n")[1].endswith("ctrl+s")
        await user.press("escape", "q", "shift+tab")
        assert "q show the help" in user.prose(user.app.overlay)
        await user.press("escape", "ctrl+s")
        assert "Export" in user.read()
