"""The row above the keys: what the control with the focus is."""

from rich.text import Text
from textual.strip import Strip
from textual.widget import Widget

from gapsol_tui.explorer.pane import Pane
from gapsol_tui.plots import look
from gapsol_tui.toolkit.display import prose
from gapsol_tui.toolkit.focus import Focus
from gapsol_tui.toolkit.hints import spelt
from gapsol_tui.toolkit.rows import cut, strips

_TALL = 28


class HintLine(Widget):
    """A low window has no row to spare. There it lies over the panes' border, and only for a field."""

    ALLOW_SELECT = False

    def __init__(self, focus: Focus) -> None:
        super().__init__()
        self._focus, self._hint = focus, ""

    def follow(self, height: int) -> None:
        pane = self._focus.pane
        self.set_class(height < _TALL, "low")
        self.display = height >= _TALL or bool(pane and pane.typing and height >= 18)
        if (hint := spelt(pane.hint(), pane) if isinstance(pane, Pane) else "") != self._hint:
            self._hint = hint
            self.refresh()

    def render_line(self, y: int) -> Strip:
        return strips(cut(prose(Text(f" {self._hint}", look.HINT)), self.size.width), self)[0]
