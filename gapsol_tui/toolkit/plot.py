"""The one widget that shows a plot."""

from collections.abc import Callable
from typing import NamedTuple
from weakref import WeakKeyDictionary

from rich.text import Text
from textual import events
from textual.geometry import Size
from textual.strip import Strip
from textual.widget import Widget

from gapsol_tui.plots.canvas import Point
from gapsol_tui.plots.chart import Frame, frame_of
from gapsol_tui.toolkit.display import prose
from gapsol_tui.toolkit.rows import cut, lines, strips

Drawing = Callable[[int, int], Text]
"""Width and height in, text out: `Chart.render`, for one."""


class _Drawn(NamedTuple):
    size: tuple[int, int]
    rows: list[Strip]
    frame: Frame | None


class Plot(Widget):
    """A drawing under a line of caption, or a message. It is drawn again only when it or the size changes."""

    ALLOW_SELECT = False

    def __init__(self, caption_rows: int = 1) -> None:
        """A caption may wrap onto `caption_rows` rows before it is cut. An empty one takes none."""
        super().__init__()
        self._caption_rows = caption_rows
        self._caption = Text()
        self._drawing: Drawing | None = None
        self._drawn: _Drawn | None = None
        self._prepared: WeakKeyDictionary[Drawing, _Drawn] = WeakKeyDictionary()
        self._rows: tuple[Size, list[Strip]] | None = None
        self._top: int | None = None
        """The rows above the drawing on the screen. A click means that one, even if the next is waiting."""
        self.frame: Frame | None = None
        """The axes of the chart on the screen, if the drawing is one."""

    def draw(self, caption: Text, drawing: Drawing) -> None:
        if drawing is not self._drawing:
            self._drawing, self._drawn = drawing, self._prepared.get(drawing)
        elif caption == self._caption:
            return
        self._caption, self._rows = caption, None
        self.remove_class("message")
        self.refresh()

    def prepare(self, drawing: Drawing) -> None:
        """Lay out a drawing that may be the next, at the size of this one."""
        if self._drawn and drawing not in self._prepared:
            self._prepared[drawing] = self._lay_out(drawing, self._drawn.size)

    def cell_at(self, event: events.MouseEvent) -> tuple[int, int] | None:
        """The column and row of the drawing that the pointer is on. The caption's rows do not count."""
        region = self.content_region
        if self._top is None or not region.contains(event.screen_x, event.screen_y):
            return None
        row = event.screen_y - region.y - self._top
        return (event.screen_x - region.x, row) if row >= 0 else None

    def point_at(self, event: events.MouseEvent) -> Point | None:
        """The data's x and y under the pointer, if it is inside a chart's axes."""
        cell = self.cell_at(event)
        return self.frame.point(*cell) if cell and self.frame else None

    def forget(self) -> None:
        """Lay the text out again, as for another marker."""
        self._rows = self._drawn = None
        self._prepared.clear()

    def say(self, message: Text) -> None:
        self._caption, self._drawing, self._top = message, None, None
        self.add_class("message")
        self.refresh()

    def render(self) -> Text:
        return prose(self._caption)

    def render_line(self, y: int) -> Strip:
        if self._drawing is None:
            return super().render_line(y)
        width, height = self.size
        if not self._rows or self._rows[0] != self.size:
            top = strips(lines(caption), self) if (caption := self._caption_lines(width)) else []
            size = width, height - len(top)
            if not self._drawn or self._drawn.size != size:
                self._drawn = self._lay_out(self._drawing, size)
            self._rows, self.frame = (self.size, top + self._drawn.rows), self._drawn.frame
            self._top = len(top)
        return self._rows[1][y] if y < len(self._rows[1]) else Strip.blank(width, self.rich_style)

    def _lay_out(self, drawing: Drawing, size: tuple[int, int]) -> _Drawn:
        text = drawing(*size)
        return _Drawn(size, strips(text, self), frame_of(text))

    def _caption_lines(self, width: int) -> list[Text]:
        if not self._caption:
            return []
        rows = [caption := prose(self._caption)]
        if self._caption_rows > 1 and len(caption) > width > 0:
            rows = list(caption.wrap(self.app.console, width))
            rows[self._caption_rows - 1 :] = [Text(" ").join(rows[self._caption_rows - 1 :])] * (
                len(rows) >= self._caption_rows
            )
            rows[-1].rstrip()
        return [*rows[:-1], cut(rows[-1], width)]
