"""What to look at first when Textual's cap is raised."""

import inspect
import re
from pathlib import Path

import pytest
from textual._context import active_app
from textual._xterm_parser import XTermParser
from textual.app import App
from textual.drivers.linux_driver import LinuxDriver

import gapsol_tui


@pytest.mark.parametrize(
    "name",
    ["_enable_mouse_support", "_disable_mouse_support", "_get_terminal_size", "run_input_thread", "_mouse"],
)
def test_the_driver_still_uses_what_we_override(name):
    assert re.search(rf"self\.{name}\b", inspect.getsource(LinuxDriver))


def test_the_parser_reads_keys():
    parser = XTermParser()
    assert [event.key for event in (*parser.feed("a\x1b[A"), *parser.tick())] == ["a", "up"]


async def test_the_running_app_and_its_driver_can_be_reached():
    async with App().run_test() as pilot:
        assert active_app.get() is pilot.app
        assert pilot.app._driver.is_headless


def test_one_file_has_them_all():
    private = re.compile(r"textual[\w.]*(\._|\.drivers| import .*\b_)|\._driver\b|(app|screen)\._")
    files = Path(gapsol_tui.__file__).parent.rglob("*.py")
    assert [file.name for file in files if private.search(file.read_text())] == ["terminal.py"]
