"""The one widget that shows a plot."""

from collections.abc import Callable

from rich.text import Text
from textual.widget import Widget

Drawing = Callable[[int, int], Text]
"""Width and height in, text out: `Chart.render`, for one."""


class Plot(Widget):
    """A drawing under a line of caption, or a message. It is drawn again only when it or the size changes."""

    ALLOW_SELECT = False

    def __init__(self) -> None:
        super().__init__()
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
            return self._caption
        width, height = self.size
        if not self._drawn or self._drawn[0] != self.size:
            self._drawn = self.size, self._drawing(width, height - 1)
        caption = self._caption.copy()
        caption.truncate(width, overflow="ellipsis")
        return Text("\n").join([caption, self._drawn[1]])
