"""The line of keys at the foot of the screen, and the notice that takes its place."""

import time
from collections.abc import Callable, Sequence

from rich.text import Text
from textual import events
from textual.keys import key_to_character
from textual.widget import Widget

from gapsol_tui.plots import look
from gapsol_tui.toolkit.display import prose
from gapsol_tui.toolkit.keys import Key, key_names

_LAST = ("maximise", "help", "quit")
"""The actions whose keys are the last to be left out."""
_LEAST_SECONDS = 1.0


class KeyLine(Widget):
    """Shows the keys that fit, in order. A click on one presses it."""

    ALLOW_SELECT = False

    def __init__(
        self, keys: Callable[[], Sequence[Key]], press: Callable[[events.Key, list[Key]], None]
    ) -> None:
        super().__init__()
        self._keys, self._press = keys, press

    def render(self) -> Text:
        return Text().join(hint for _, hint in self._hints())

    def on_click(self, event: events.Click) -> None:
        """Of a pair such as ↑↓, the one under the pointer is pressed."""
        x = event.x
        for (owner, binding), hint in self._hints():
            if 0 <= x < len(hint):
                signs = binding.key_display or ""
                sign = "" if signs in key_names(binding) else signs[x - 1 : x]
                twins = (key for key in self._keys() if key[0] is owner and sign in key_names(key[1]))
                key = next(twins, (owner, binding))
                name = key[1].key.split(",")[0]
                self._press(events.Key(name, key_to_character(name)), [key])
                return
            x -= len(hint)

    def _hints(self) -> list[tuple[Key, Text]]:
        first: dict[str, Key] = {}
        for owner, binding in self._keys():
            first.setdefault(binding.key, (owner, binding))
        keys = [key for key in first.values() if key[1].description]
        hints = [
            prose(
                Text.assemble(
                    " ", (key.key_display or key_names(key)[0], look.ACCENT), f" {key.description} "
                )
            )
            for _, key in keys
        ]
        kept = [k for k, (_, key) in enumerate(keys) if key.action in _LAST]
        for k in [*(k for k in reversed(range(len(keys))) if k not in kept), *kept]:
            if sum(map(len, hints)) > self.size.width:
                hints[k] = Text()
        return list(zip(keys, hints, strict=True))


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
