"""What every pane and view has: the state, its keys, and its help."""

from typing import ClassVar, Self

from rich.text import Text
from textual import events
from textual.binding import Binding
from textual.geometry import Region, Size
from textual.strip import Strip

from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import State
from gapsol_tui.toolkit.focus import KeyTarget
from gapsol_tui.toolkit.rows import strips


class Pane(KeyTarget):
    """`KEYS` work while the pane has the focus, and `SHARED_KEYS` wherever the focus is.

    A binding's `description` is for the footer, and its `tooltip` for the help and the palette. Text is
    always drawn as `rich.text.Text`, never as a string, which Textual would read as markup.
    """

    TITLE: ClassVar[str] = ""
    HELP: ClassVar[str] = ""
    HINT: ClassVar[str] = ""
    GLOSSARY: ClassVar[tuple[tuple[str, str], ...]] = ()
    """Its fields' labels and hints, for the help."""
    SHARED_KEYS: ClassVar[tuple[Binding, ...]] = ()
    USES: ClassVar[tuple[str, ...]] = ("tree", "numbers")
    """What is shown with a view: any of the tree, the brackets, and the numbers of the tree's soliton."""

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

    def hint(self) -> str:
        """One line on what has the focus. It and `HELP` write a key as ‹B›, for `toolkit.hints.spelt`."""
        return self.HINT or f"{self.HELP.partition('. ')[0].rstrip('.')}."

    def show(self, state: State) -> None:
        """Called after each change of the state."""
        self.refresh()

    def on_mouse_down(self, event: events.MouseDown) -> None:
        event.stop()
        if self in self.session.focus.ring():
            self.session.focus.move(self)

    def subtitle(self, text: str) -> None:
        if text != self._subtitle:
            self._subtitle, self.border_subtitle = text, Text(text)


class TextPane(Pane):
    """A pane whose `text` is laid out once for each refresh."""

    _laid: tuple[Size, list[Strip]] | None = None

    def text(self) -> Text:
        raise NotImplementedError

    def refresh(self, *regions: Region, **how: bool) -> Self:
        self._laid = None
        return super().refresh(*regions, **how)

    def render_line(self, y: int) -> Strip:
        if not self._laid or self._laid[0] != self.size:
            self._laid = self.size, strips(self.text(), self)
        rows = self._laid[1]
        return rows[y] if y < len(rows) else Strip.blank(self.size.width, self.rich_style)
