"""The one widget that shows a plot."""

from collections.abc import Callable

from rich.text import Text
from textual.widget import Widget

from gapsol_tui.explorer.display import prose
from gapsol_tui.explorer.panes.pane import cut

Drawing = Callable[[int, int], Text]
"""Width and height in, text out: `Chart.render`, for one."""


class Plot(Widget):
    """A drawing under a line of caption, or a message. It is drawn again only when it or the size changes."""

    ALLOW_SELECT = False

    def __init__(self, caption_rows: int = 1) -> None:
        """A caption may wrap onto `caption_rows` rows before it is cut."""
        super().__init__()
        self._caption_rows = caption_rows
        self._caption = Text()
        self._drawing: Drawing | None = None
        self._drawn: tuple[tuple[int, int], Text] | None = None

    def draw(self, caption: Text, drawing: Drawing) -> None:
        if drawing is not self._drawing:
            self._drawing, self._drawn = drawing, None
        elif caption == self._caption:
            return
        self._caption = caption
        self.remove_class("message")
        self.refresh()

    def say(self, message: Text) -> None:
        self._caption, self._drawing = message, None
        self.add_class("message")
        self.refresh()

    def render(self) -> Text:
        if self._drawing is None:
            return prose(self._caption)
        width, height = self.size
        rows = [caption := prose(self._caption).copy()]
        if self._caption_rows > 1 and len(caption) > width > 0:
            rows = list(caption.wrap(self.app.console, width))
            rows[self._caption_rows - 1 :] = [Text(" ").join(rows[self._caption_rows - 1 :])]
            rows[-1].rstrip()
        rows[-1] = cut(rows[-1], width)
        size = width, height - len(rows)
        if not self._drawn or self._drawn[0] != size:
            self._drawn = size, self._drawing(*size)
        return Text("\n").join([*rows, self._drawn[1]])
