"""Rows of text: joined, cut to fit, and laid out. Textual's own layout of text takes longer than a solve."""

from collections.abc import Iterable

from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget
from textual.widgets import Static

from gapsol_tui.plots import look
from gapsol_tui.plots.halves import Colours
from gapsol_tui.toolkit.display import Display, prose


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


def colours(widget: Widget) -> Colours:
    """The colours that the terminal has for half-blocks."""
    app = widget.app
    displays = (each for each in app.get_line_filters() if isinstance(each, Display))
    if not app.console.color_system or any(d.marker == "ascii" or not d.colour for d in displays):
        return 0
    return 256 if app.console.color_system in ("256", "truecolor") else 16


class OneStyle(Widget):
    """Its style is worked out once for each drawing. Textual would go through its ancestors for every row."""

    _style: Style | None = None

    @property
    def rich_style(self) -> Style:
        return self._style or super().rich_style

    def render_lines(self, crop: Region) -> list[Strip]:
        self._style = self.rich_style
        try:
            return super().render_lines(crop)
        finally:
            self._style = None


class Remark(Static):
    """A few wrapped rows, which take no room while there is nothing to say."""

    def __init__(self) -> None:
        super().__init__(markup=False)
        self.text, self.display = Text(), False

    def say(self, text: Text) -> None:
        if text != self.text:
            self.text, self.display = text, bool(text)
            self.update(prose(text))
