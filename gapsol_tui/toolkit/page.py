"""A page of text that scrolls."""

from collections.abc import Sequence

from rich.text import Text
from textual import events
from textual.binding import Binding

from gapsol_tui.explorer.session import Session
from gapsol_tui.plots import look
from gapsol_tui.toolkit.dialog import Dialog


class Page(Dialog):
    """Esc, q and the key that opened it, `closer`, close it."""

    KEYS = (
        Binding("up,k", "scroll(-1)", "scroll", key_display="↑↓"),
        Binding("down,j", "scroll(1)"),
        Binding("space,pagedown", "turn(1)", "page"),
        Binding("b,pageup", "turn(-1)"),
        Binding("g,home", "turn(-100000)"),
        Binding("G,end", "turn(100000)"),
        Binding("escape,q,enter", "close", "close"),
    )

    def __init__(self, session: Session, title: str, sections: Sequence[Text], closer: str = "") -> None:
        super().__init__(session, title)
        self._text, self._closer = Text("\n\n").join(sections), closer
        self._top, self._height = 0, 10
        self._laid: tuple[int, list[Text]] = 0, []

    def take(self, event: events.Key | events.Paste) -> None:
        if isinstance(event, events.Key) and event.character == self._closer:
            self.action_close()
        else:
            super().take(event)

    def action_scroll(self, rows: int) -> None:
        self._top = max(self._top + rows, 0)

    def action_turn(self, pages: int) -> None:
        self.action_scroll(pages * max(self._height - 1, 1))

    def rows(self, width: int, height: int) -> list[Text]:
        if self._laid[0] != width:
            self._laid = width, self.wrapped(self._text, width)
        rows = self._laid[1]
        if len(rows) <= height:
            return rows
        self._height = room = max(height - 1, 1)
        self._top = min(self._top, len(rows) - room)
        share = Text(f"{(self._top + room) / len(rows):.0%}".rjust(width), look.FAINT)
        return [*rows[self._top : self._top + room], share]
