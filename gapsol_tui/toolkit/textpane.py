"""From text straight to a widget's lines. Textual's own layout of text takes longer than a solve."""

from typing import Self

from rich.segment import Segment
from rich.text import Text
from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget

from gapsol_tui.explorer.panes.pane import Pane
from gapsol_tui.toolkit.display import prose


def strips(text: Text, widget: Widget) -> list[Strip]:
    """A line that is too long is wrapped."""
    console, style, width = widget.app.console, widget.rich_style, widget.size.width
    rows = (
        part
        for row in text.split(allow_blank=True)
        for part in (prose(row).wrap(console, width, no_wrap=False) if len(row) > width > 0 else [row])
    )
    return [
        Strip(
            Segment.apply_style(row.render(console), style + console.get_style(row.style or "none"))
        ).adjust_cell_length(width, style)
        for row in rows
    ]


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
