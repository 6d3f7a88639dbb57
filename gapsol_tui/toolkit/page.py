"""A page of text that scrolls."""

from collections.abc import Sequence
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.binding import Binding
from textual.geometry import Size
from textual.strip import Strip

from gapsol_tui.plots import look
from gapsol_tui.toolkit.display import prose
from gapsol_tui.toolkit.focus import Dialog
from gapsol_tui.toolkit.rows import lines, strips


class Page(Dialog):
    """Esc, q and the key that opened it, `closer`, close it."""

    KEYS: ClassVar[tuple[Binding, ...]] = (
        Binding("up,k", "scroll(-1)", "scroll", key_display="↑↓"),
        Binding("down,j", "scroll(1)"),
        Binding("space,pagedown", "turn(1)", "page"),
        Binding("b,pageup", "turn(-1)"),
        Binding("g,home", "turn(-100000)"),
        Binding("G,end", "turn(100000)"),
        Binding("escape,q,enter", "close", "close"),
    )

    def __init__(self, title: str, sections: Sequence[Text], closer: str = "") -> None:
        super().__init__(title)
        self._text, self._closer = Text("\n\n").join(sections), closer
        self._laid: tuple[int, list[Text]] = 0, []
        self._top = 0

    def rewrite(self, sections: Sequence[Text]) -> None:
        self._text, self._laid = Text("\n\n").join(sections), (0, [])
        self.refresh(layout=True)

    def take(self, event: events.Key | events.Paste) -> bool:
        if closing := isinstance(event, events.Key) and event.character == self._closer:
            self.action_close()
        return closing

    @property
    def _room(self) -> int:
        return max(self.app.size.height - 4, 1)

    def action_scroll(self, rows: int) -> None:
        last = max(len(self._rows(self.inner_width)) - self._room, 0)
        self._top = max(min(self._top + rows, last), 0)
        self.refresh()

    def action_turn(self, pages: int) -> None:
        self.action_scroll(pages * max(self._room - 1, 1))

    def on_mouse_scroll_down(self) -> None:
        self.action_scroll(3)

    def on_mouse_scroll_up(self) -> None:
        self.action_scroll(-3)

    def on_resize(self) -> None:
        self.action_scroll(0)

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return min(len(self._rows(width)), self._room + 1)

    def render_line(self, y: int) -> Strip:
        rows, bottom = self._rows(self.size.width), self._top + self._room
        if y == self._room and len(rows) > self._room:
            return strips(Text(f"{bottom / len(rows):.0%}".rjust(self.size.width), look.FAINT), self)[0]
        return strips(lines(rows[self._top + y : self._top + y + 1]), self)[0]

    def _rows(self, width: int) -> list[Text]:
        if self._laid[0] != width:
            self._laid = width, list(prose(self._text).wrap(self.app.console, max(width, 1)))
        return self._laid[1]
