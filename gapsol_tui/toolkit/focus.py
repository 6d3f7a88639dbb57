"""Where keys go: to a dialog if one is open, and otherwise to one pane."""

from collections.abc import Callable
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.binding import Binding
from textual.widget import Widget

from gapsol_tui.toolkit.terminal import running_app

_WIDEST = 92


class KeyTarget(Widget):
    """A widget that can have the keys, even before it is mounted."""

    KEYS: ClassVar[tuple[Binding, ...]] = ()
    ALLOW_SELECT = False

    @property
    def typing(self) -> bool:
        """Whether printable keys are text for `take` rather than commands."""
        return False

    def take(self, event: events.Key | events.Paste) -> bool:
        """Use up a key, or pasted text, before any binding sees it."""
        return False

    def entered(self) -> None:
        """Called when the focus comes here."""
        self.refresh()

    def left(self) -> None:
        self.refresh()


class Dialog(KeyTarget):
    """It has every key while it is open."""

    action_close: Callable[[], None]

    def __init__(self, title: str, *children: Widget) -> None:
        super().__init__(*children)
        self.border_title, self.styles.max_width = Text(title), _WIDEST

    @property
    def edited(self) -> bool:
        """Whether it holds typed text, which a stray click must not lose."""
        return False

    @property
    def inner_width(self) -> int:
        return inner_width()


def inner_width() -> int:
    """That of a dialog, known before it is laid out."""
    return max(min(running_app().size.width, _WIDEST) - 4, 1)


class Focus:
    """Unlike Textual's own, it moves at once, and may rest on a pane that is not on the screen yet."""

    def __init__(self) -> None:
        self.pane: KeyTarget | None = None
        self.dialog: Dialog | None = None
        self.ring: Callable[[], list[KeyTarget]] = list
        """The panes in the order of Tab. The first is home."""
        self.watchers: list[Callable[[], object]] = []
        self._before: KeyTarget | None = None

    def move(self, pane: KeyTarget) -> None:
        old, self.pane = self.pane, pane
        if old is not pane:
            if old and not old.typing:
                self._before = old
            if old:
                old.left()
            pane.entered()
            self.changed()

    def home(self) -> None:
        self.move(self.ring()[0])

    def back(self) -> None:
        """Leave a pane that takes text, for the one that had the keys before."""
        ring = self.ring()
        self.move(self._before if self._before in ring else ring[0])

    def cycle(self, step: int) -> None:
        ring = self.ring()
        self.move(ring[(ring.index(self.pane) + step) % len(ring) if self.pane in ring else 0])

    def open(self, dialog: Dialog | None) -> None:
        """In place of the one that is open; None only closes that."""
        old, self.dialog = self.dialog, dialog
        if old:
            old.left()
        if dialog:
            dialog.action_close = partial(self.open, None)
        self.changed()

    def changed(self) -> None:
        for watcher in self.watchers:
            watcher()
