"""What every pane and view has: the state, its keys, and its help."""

from collections.abc import Iterable
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.binding import Binding
from textual.widget import Widget

from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import State
from gapsol_tui.plots import look


class Pane(Widget):
    """`KEYS` work while the pane has the focus, and `SHARED_KEYS` wherever the focus is.

    A binding's `description` is for the footer, and its `tooltip` for the help and the palette. Text is
    always drawn as `rich.text.Text`, never as a string, which Textual would read as markup.
    """

    TITLE: ClassVar[str] = ""
    HELP: ClassVar[str] = ""
    KEYS: ClassVar[tuple[Binding, ...]] = ()
    SHARED_KEYS: ClassVar[tuple[Binding, ...]] = ()
    ALLOW_SELECT = False

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.border_title, self._subtitle = Text(self.TITLE), ""

    @property
    def state(self) -> State:
        return self.session.state

    @property
    def active(self) -> bool:
        """Whether keys come here."""
        return self.session.focus.pane is self

    @property
    def typing(self) -> bool:
        """Whether printable keys are text for `take` rather than commands."""
        return False

    def show(self, state: State) -> None:
        """Called after each change of the state."""
        self.refresh()

    def entered(self) -> None:
        """Called when the focus comes here."""
        self.refresh()

    def left(self) -> None:
        self.refresh()

    def on_mouse_down(self, event: events.MouseDown) -> None:
        event.stop()
        if self in self.session.focus.ring():
            self.session.focus.move(self)

    def take(self, event: events.Key | events.Paste) -> bool:
        """Use up a key, or pasted text, before any binding sees it."""
        return False

    def subtitle(self, text: str) -> None:
        if text != self._subtitle:
            self._subtitle, self.border_subtitle = text, Text(text)


def lines(rows: Iterable[Text]) -> Text:
    return Text("\n").join(rows)


def cut(row: Text, width: int) -> Text:
    """A row that fits. It ends after a whole word, since a cut number would read as another."""
    if len(row) <= width:
        return row
    return row[: max(row.plain.rfind(" ", 0, max(width - 1, 0)), 0)] + f" {look.MORE}"[: max(width, 0)]


def visible(count: int, cursor: int, height: int, top: int) -> range:
    """The rows to draw: from `top` if that keeps the cursor, and a few rows round it, in sight."""
    margin = min(max(height - 1, 0) // 2, 4)
    top = min(max(top, cursor + margin + 1 - height), cursor - margin)
    top = max(min(top, count - height), 0)
    return range(top, min(top + height, count))
