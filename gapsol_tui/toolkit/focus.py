"""Where keys go: to a dialog if one is open, and otherwise to one pane."""

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gapsol_tui.explorer.panes.pane import Pane
    from gapsol_tui.toolkit.dialog import Dialog


class Focus:
    """Unlike Textual's own, it moves at once, and may rest on a pane that is not on the screen yet."""

    def __init__(self) -> None:
        self.pane: Pane | None = None
        self.dialog: Dialog | None = None
        self.ring: Callable[[], list[Pane]] = list
        """The panes in the order of Tab. The first is the tree."""
        self.watchers: list[Callable[[], object]] = []
        self._before: Pane | None = None

    def move(self, pane: "Pane") -> None:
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

    def open(self, dialog: "Dialog | None") -> None:
        """In place of the one that is open; None only closes that."""
        old, self.dialog = self.dialog, dialog
        if old:
            old.closed()
        self.changed()

    def changed(self) -> None:
        for watcher in self.watchers:
            watcher()
