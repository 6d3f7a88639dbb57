"""The line of keys at the foot of the screen, and the notice above it."""

import time
from collections.abc import Callable, Sequence

from rich.text import Text
from textual.binding import Binding
from textual.widget import Widget

from gapsol_tui.plots import look
from gapsol_tui.toolkit.display import prose
from gapsol_tui.toolkit.keys import key_names

_LAST = ("select_view(0)", "help", "quit")
"""The actions whose keys are the last to be left out."""
_LEAST_SECONDS = 1.0


class KeyLine(Widget):
    """Shows the keys that fit, in order."""

    def __init__(self, keys: Callable[[], Sequence[Binding]]) -> None:
        super().__init__()
        self._keys = keys

    def render(self) -> Text:
        keys = [key for key in self._keys() if key.description]
        hints = [
            prose(
                Text.assemble(
                    " ", (key.key_display or key_names(key)[0], look.ACCENT), f" {key.description} "
                )
            )
            for key in keys
        ]
        kept = [k for k, key in enumerate(keys) if key.action in _LAST]
        for k in [*(k for k in reversed(range(len(keys))) if k not in kept), *kept]:
            if sum(map(len, hints)) > self.size.width:
                hints[k] = Text()
        return Text().join(hints)


class Notice(Widget):
    """It stays until a key is pressed, so that a slow link or a glance away cannot make one miss it."""

    ALLOW_SELECT = False

    def __init__(self) -> None:
        super().__init__()
        self.display, self.text, self._since = False, Text(), 0.0

    def say(self, message: str, warning: bool) -> None:
        """A warning outlasts the keys that were already on their way."""
        self.text = Text.assemble(
            (f"{look.WRONG} " if warning else f"{look.POINTER} ", look.BAD if warning else look.ACCENT),
            message,
        )
        self.display, self._since = True, time.monotonic() + _LEAST_SECONDS * warning
        self.refresh(layout=True)

    def fade(self) -> None:
        if self.display and time.monotonic() >= self._since:
            self.display = False

    def render(self) -> Text:
        return prose(self.text)
