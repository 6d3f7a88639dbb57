"""The line of keys at the foot of the screen."""

from collections.abc import Callable, Sequence

from rich.text import Text
from textual.binding import Binding
from textual.widget import Widget

from gapsol_tui.plots import look


class KeyLine(Widget):
    """Shows the keys that fit, in order; the last two, help and quit, are always kept."""

    def __init__(self, keys: Callable[[], Sequence[Binding]]) -> None:
        super().__init__()
        self._keys = keys

    def render(self) -> Text:
        hints = [
            Text.assemble(" ", (key.key_display or key.key, look.ACCENT), f" {key.description} ")
            for key in self._keys()
            if key.description
        ]
        while len(hints) > 2 and sum(map(len, hints)) > self.size.width:
            del hints[-3]
        return Text().join(hints)
