"""The main pane: the views, one at a time, with their names as tabs in its border."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import product
from typing import Any

from rich.text import Text
from textual.app import ComposeResult
from textual.widget import AwaitMount, Widget

from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import FIRST_VIEW, State
from gapsol_tui.explorer.stored.folder import DAMAGE
from gapsol_tui.explorer.view import View
from gapsol_tui.plots import look
from gapsol_tui.registry import VIEWS

VIEW_KEYS = dict(zip("123456789", "123456789", strict=True)) | {
    "!": "exclamation_mark",
    "@": "at",
    "#": "number_sign",
    "$": "dollar_sign",
    "%": "percent_sign",
    "^": "circumflex_accent",
    "&": "ampersand",
    "*": "asterisk",
}
"""The views' keys in order, with Textual's names for them. 0 is taken: it fits a plot."""
_CORNERS = 6
"""The cells of a border that its title cannot use."""


class Tabs(Widget):
    """Only the view in front is told of changes, so the others cost nothing."""

    DEFAULT_CSS = "Tabs { border-subtitle-align: left; }"

    def __init__(self, session: Session, choices: Mapping[str, Mapping[str, Any]]) -> None:
        """`choices` are the views' saved ones, by title."""
        super().__init__()
        self.session, self._saved = session, choices
        self._views: dict[str, View] = {}
        self.front = self.view(session.state.front)
        self._label()

    def compose(self) -> ComposeResult:
        yield self.front

    def on_resize(self) -> None:
        self._label()

    def view(self, title: str) -> View:
        """It is made when it is first wanted. An unknown title, from a later gapsol, gives the first."""
        title = title if title in VIEWS else FIRST_VIEW
        if title not in self._views:
            self._views[title] = VIEWS[title].load("view", f"{title}View")(self.session)
            with suppress(*DAMAGE):
                self._views[title].restore(self._saved[title])
        return self._views[title]

    def choices(self) -> dict[str, Mapping[str, Any]]:
        """A view that was made only for the help or the palette has chosen nothing."""
        seen = (view for view in self._views.values() if view.parent or view is self.front)
        return {**self._saved, **{view.TITLE: view.choices() for view in seen}}

    def show(self, state: State) -> None:
        view = self.view(state.front)
        if view is not self.front:
            old, self.front, focus = self.front, view, self.session.focus
            old.leave()
            old.display, view.display = False, True
            self.call_later(self._await_size, None if view.parent else self.mount(view))
            self._label()
            if focus.pane and old in focus.pane.ancestors_with_self:
                focus.move(view)
            focus.changed()
        view.show(state)

    async def _await_size(self, mounting: AwaitMount | None) -> None:
        """A view needs its size to ask for a picture, and `Resize` does not always reach a new one."""
        if mounting:
            await mounting
        self.call_after_refresh(lambda: self.front.show(self.session.state))

    def _label(self) -> None:
        tabs = [
            Text(f"{look.POINTER}{number} {title}", f"not {look.FAINT} {look.STRONG}")
            if title == self.front.TITLE
            else Text(f"{number} {title}", f"not {look.STRONG} {look.FAINT}")
            for number, title in zip(list(VIEW_KEYS)[: len(VIEWS)], VIEWS, strict=True)
        ]
        self.border_title, self.border_subtitle = _tab_rows(tabs, self.outer_size.width - _CORNERS)


def _tab_rows(tabs: list[Text], room: int) -> tuple[Text, Text]:
    """The tabs of the top border and of the bottom one, which takes half if one row would cut a name.

    If two would too, there is only that of the view in front.
    """
    for split, gap in product((len(tabs), (len(tabs) + 1) // 2), ("  ", " ")):
        top, bottom = Text(gap).join(tabs[:split]), Text(gap).join(tabs[split:])
        if max(len(top), len(bottom)) <= room:
            return top, bottom
    return next(tab for tab in tabs if tab.plain.startswith(look.POINTER)), Text()
