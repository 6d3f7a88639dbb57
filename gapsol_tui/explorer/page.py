"""A page of text that scrolls, over the panes."""

from collections.abc import Sequence

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Static


class Page(ModalScreen[None]):
    """Esc, q and each character of `closers` close it."""

    BINDINGS = [  # noqa: RUF012
        Binding("escape,q", "dismiss"),
        Binding("j", "scroll(1)"),
        Binding("k", "scroll(-1)"),
        Binding("space", "scroll(10)"),
    ]

    def __init__(self, heading: str, sections: Sequence[Text], closers: str) -> None:
        super().__init__()
        self._heading, self._sections, self._closers = heading, sections, closers

    def compose(self) -> ComposeResult:
        with VerticalScroll() as page:
            page.border_title, page.border_subtitle = self._heading, "↑↓ scroll  esc close"
            yield Static(Text("\n\n").join(self._sections))

    def on_key(self, event: events.Key) -> None:
        if event.character and event.character in self._closers:
            event.stop()
            self.dismiss()

    def action_scroll(self, rows: int) -> None:
        self.query_one(VerticalScroll).scroll_relative(y=rows, animate=False)
