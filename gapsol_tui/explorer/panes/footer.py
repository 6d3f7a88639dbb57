"""The line of keys at the foot of the screen."""

from collections.abc import Callable, Sequence

from rich.text import Text
from textual.binding import Binding
from textual.widget import Widget

from gapsol_tui.plots import look


class KeyLine(Widget):
    """Shows the keys that fit, in order; the last three, for the views, help and quit, are always kept."""

    def __init__(self, keys: Callable[[], Sequence[Binding]]) -> None:
        super().__init__()
        self._keys = keys

    def render(self) -> Text:
        keys = self._keys()
        pairs = [(key.key_display or key.key, key.description) for key in keys if key.description]
        kept = 2
        if digits := [key.key for key in keys if key.action.startswith("select_view")]:
            pairs.insert(-kept, (f"{digits[0]}-{digits[-1]}", "views"))
            kept += 1
        hints = [Text.assemble(" ", (key, look.ACCENT), f" {description} ") for key, description in pairs]
        while len(hints) > kept and sum(map(len, hints)) > self.size.width:
            del hints[-kept - 1]
        return Text().join(hints)
