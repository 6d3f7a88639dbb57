"""Textual's driver, for a link that is slow, old or suddenly gone.

Every use of a private part of Textual is in this file. Run `tests/toolkit` and `tests/terminal` before
raising its cap in `pyproject.toml`.
"""

import codecs
import os
import re
import select
import signal
from contextlib import suppress

from rich.cells import cell_len
from textual import events
from textual._context import active_app
from textual._xterm_parser import XTermParser
from textual.app import App
from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message
from textual.widget import Widget

from gapsol_tui.toolkit.escapes import shortened

_MOVE = re.compile(r"(\x1b\[(\d+);(\d+)H)")
_STYLE = re.compile(r"\x1b\[[\d;]*m")
_CELL = rb"(?:[\xc2-\xdf][\x80-\xbf]|[^\x1b])"
_REPORT = re.compile(rb"\x1b\[M" + _CELL + rb"{3}|\x1b\]11;([^\x07\x1b]{0,40})(?:\x07|\x1b\\)")
"""A mouse report of the old kind, whose coordinates are raw bytes, or the colour of the background."""
_UNFINISHED = re.compile(rb"\x1b(?:\[(?:M[^\x1b]{0,2})?|\](?:1|11|11;[^\x07\x1b]{0,40}\x1b?)?)\Z")
_TICK = 0.1


def running_app() -> App[object]:
    return active_app.get()


def forget_screen() -> None:
    """Have the next update sent whole."""
    if isinstance(driver := running_app()._driver, Terminal):
        driver.shown.forget()


def filter_again() -> None:
    """In one update. Refreshing each widget would send the screen three times, cut in different places."""
    screen = running_app().screen
    for widget in screen.walk_children(Widget, with_self=True):
        widget._styles_cache.clear()
    screen.refresh()


class Shown:
    """Leaves out of an update what the terminal shows already: Textual sends a whole pane for one row.

    Every stretch sets its own styles, so any can be left out.
    """

    def __init__(self) -> None:
        self._rows: dict[int, dict[int, tuple[int, str]]] = {}

    def forget(self) -> None:
        self._rows = {}

    def news(self, update: str) -> str:
        first, *parts = _MOVE.split(update)
        kept = [first]
        for move, y, x, text in zip(*(parts[k::4] for k in range(4)), strict=True):
            row, start, text = self._rows.setdefault(int(y), {}), int(x), text.removesuffix("\n")
            if not text:
                kept.append(move)
            elif row.get(start, (0, ""))[1] != text:
                end = start + cell_len(_STYLE.sub("", text))
                for covered in [other for other, (stop, _) in row.items() if other < end and start < stop]:
                    del row[covered]
                row[start] = end, text
                kept += move, text
        return "".join(kept)


class Background(Message):
    """The terminal has said what its background is."""

    def __init__(self, light: bool) -> None:
        super().__init__()
        self.light = light


def _modern(report: bytes) -> bytes:
    """The old kind, as from an old GNU screen, adds 32 to each number and has button 3 for any release."""
    if len(report) != 3 or min(report) < 32:
        return b""
    button, x, y = (byte - 32 for byte in report)
    released = button & 0b1100011 == 3
    return b"\x1b[<%d;%d;%d%s" % (0 if released else button, x, y, b"m" if released else b"M")


class Sieve:
    """Translates or takes out of the input what Textual cannot read, and decodes the rest."""

    def __init__(self) -> None:
        self._held = b""
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self.light: bool | None = None

    def sift(self, data: bytes) -> str:
        """The start of a report waits for the next call; with no `data`, it waits no longer."""
        whole = _REPORT.sub(self._note, self._held + data)
        unfinished = _UNFINISHED.search(whole) if data else None
        cut = unfinished.start() if unfinished else len(whole)
        self._held = whole[cut:]
        return self._decoder.decode(whole[:cut])

    def _note(self, report: re.Match[bytes]) -> bytes:
        if report[1] is None:
            return _modern(report[0][3:])
        if shades := re.match(rb"rgba?:([0-9a-f]{1,4})/([0-9a-f]{1,4})/([0-9a-f]{1,4})", report[1].lower()):
            red, green, blue = (int(shade, 16) / (16 ** len(shade) - 1) for shade in shades.groups())
            self.light = 0.3 * red + 0.59 * green + 0.11 * blue > 0.5
        return b""


class Terminal(LinuxDriver):
    def start_application_mode(self) -> None:
        self.shown = Shown()
        super().start_application_mode()  # type: ignore[no-untyped-call]
        if os.getenv("TERM") != "linux":
            self.write("\x1b]11;?\x07")

    def write(self, data: str) -> None:
        super().write(shortened(self.shown.news(data)))

    def _enable_mouse_support(self) -> None:
        """Clicks, drags and the wheel only. Every motion of the mouse would fill a slow link."""
        if self._mouse:
            self.write("\x1b[?1000h\x1b[?1002h\x1b[?1006h")

    def _disable_mouse_support(self) -> None:
        if self._mouse:
            self.write("\x1b[?1002l\x1b[?1000l\x1b[?1006l")

    def _get_terminal_size(self) -> tuple[int, int]:
        """Not COLUMNS and LINES, which go stale when the window is resized."""
        with suppress(OSError):
            if all(size := os.get_terminal_size(self.fileno)):
                return size.columns, size.lines
        return super()._get_terminal_size()

    def run_input_thread(self) -> None:
        parser, sieve, light = XTermParser(), Sieve(), None
        while not self.exit_event.is_set():
            data = b""
            if select.select([self.fileno], [], [], _TICK)[0]:
                try:
                    data = os.read(self.fileno, 4096)
                except BlockingIOError:
                    continue
                except OSError:
                    pass
                if not data:
                    # The link has gone, and only a session's leader is sure to be told.
                    os.kill(os.getpid(), signal.SIGHUP)
                    return
            text = sieve.sift(data)
            for event in (*(parser.feed(text) if text else ()), *parser.tick()):
                if not (isinstance(event, events.Key) and event.character == "\ufffd"):
                    self.process_message(event)
            if sieve.light is not None and sieve.light != light:
                self.process_message(Background(light := sieve.light))
