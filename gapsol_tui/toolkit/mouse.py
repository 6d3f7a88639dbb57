"""Presses and releases, made into clicks and drags that do not depend on how long the button is held."""

import asyncio
from contextlib import suppress

from textual import events
from textual.app import App
from textual.errors import NoWidget
from textual.widget import Widget

_LEFT = 1
_SLIP = 1
"""The cells by which a hand may slip in a click."""
_PATIENCE = 1.0
"""Seconds. A widget whose handler has raised never answers."""


class Mouse:
    """A press waits for its release or its drag.

    If it acted at once, the focus and the panes would move under the pointer, and the release would
    land on something else.
    """

    def __init__(self, app: App[None]) -> None:
        self._app = app
        self._press: events.MouseDown | None = None
        self._dragged: Widget | None = None

    def read(self, event: events.MouseEvent) -> tuple[Widget | None, list[events.MouseEvent]]:
        """The widget that is meant, and the events to give Textual now. They end in `MouseUp` for a click."""
        press = self._press
        if isinstance(event, events.MouseMove) and event.button:
            if press and _apart(press, event):
                self._press, self._dragged = None, self._widget_at(press)
                self._app.capture_mouse(self._dragged)
                return self._dragged, [press, event]
            return self._dragged, [event]
        self._press = self._dragged = None
        self._app.capture_mouse(None)  # A widget that is removed while it holds the mouse never lets go.
        if isinstance(event, events.MouseDown):
            self._press = event if event.button == _LEFT else None
        elif isinstance(event, events.MouseScrollUp | events.MouseScrollDown):
            return self._widget_at(event), [event]
        elif isinstance(event, events.MouseUp) and press and not _apart(press, event):
            return self._widget_at(press), [press, events.MouseUp.from_event(self._app.screen, press)]
        return None, []

    def _widget_at(self, event: events.MouseEvent) -> Widget | None:
        try:
            return self._app.get_widget_at(event.screen_x, event.screen_y)[0]
        except NoWidget:
            return None


def _apart(press: events.MouseEvent, event: events.MouseEvent) -> bool:
    return max(map(abs, event.screen_offset - press.screen_offset)) > _SLIP


async def handled(widget: Widget) -> None:
    """Wait until what was sent to a widget has gone through its ancestors, so that no key overtakes it."""
    with suppress(TimeoutError):
        async with asyncio.timeout(_PATIENCE):
            for each in widget.ancestors_with_self:
                if isinstance(each, Widget) and each.call_later((reached := asyncio.Event()).set):
                    await reached.wait()
