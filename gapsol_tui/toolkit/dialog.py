"""What every dialog has, and the one widget that shows them."""

from typing import ClassVar

from rich.text import Text
from textual import events
from textual._context import active_app
from textual.app import App
from textual.binding import Binding
from textual.widget import Widget

from gapsol_tui.explorer.panes.pane import lines
from gapsol_tui.explorer.session import Session
from gapsol_tui.toolkit import keys
from gapsol_tui.toolkit.display import prose
from gapsol_tui.toolkit.focus import Focus


class Dialog:
    """It is no widget, so it can take the very next key, before anything has been drawn."""

    KEYS: ClassVar[tuple[Binding, ...]] = ()

    def __init__(self, session: Session, title: str) -> None:
        self.session, self.title = session, title

    @property
    def app(self) -> App[object]:
        return active_app.get()

    def take(self, event: events.Key | events.Paste) -> None:
        if isinstance(event, events.Key):
            keys.press(event, keys.owned(self, self.KEYS))

    def rows(self, width: int, height: int) -> list[Text]:
        raise NotImplementedError

    def wrapped(self, text: Text, width: int) -> list[Text]:
        return list(prose(text).wrap(self.app.console, max(width, 1)))

    def action_close(self) -> None:
        self.session.focus.open(None)

    def closed(self) -> None:
        """Called when it has been closed or replaced."""


class Overlay(Widget):
    ALLOW_SELECT = False

    def __init__(self, focus: Focus) -> None:
        super().__init__()
        self._focus, self.display = focus, False

    def show(self) -> None:
        dialog = self._focus.dialog
        self.display = dialog is not None
        if dialog:
            self.border_title = Text(dialog.title)
            self.refresh(layout=True)

    def render(self) -> Text:
        # Its own size is not known until its rows are.
        width, height = min(self.app.size.width, 92) - 4, max(self.app.size.height - 3, 1)
        return lines(self._focus.dialog.rows(max(width, 1), height)[:height] if self._focus.dialog else ())
