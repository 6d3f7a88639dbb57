"""The main pane: the views, one at a time, and the bar of their tabs."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.widget import AwaitMount, Widget

from gapsol_tui.explorer.panes.card import ResultCard
from gapsol_tui.explorer.panes.readout import ReadoutPane
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import FIRST_VIEW, State
from gapsol_tui.explorer.stored.folder import DAMAGE
from gapsol_tui.explorer.view import View
from gapsol_tui.plots import look
from gapsol_tui.registry import VIEWS
from gapsol_tui.toolkit.display import prose
from gapsol_tui.toolkit.hints import bound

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


class Tabs(Widget):
    """Only the view in front is told of changes, so the others cost nothing."""

    def __init__(self, session: Session, choices: Mapping[str, Mapping[str, Any]]) -> None:
        """`choices` are the views' saved ones, by title."""
        super().__init__()
        self.session, self._saved = session, choices
        self._views: dict[str, View] = {}
        self.front, self.readout = self.view(session.state.front), ReadoutPane(session)
        self.card, self._title = ResultCard(session, self.readout), Text()
        session.verdicts.watchers.append(self._label)
        session.proofs.watchers.append(self._label)
        session.refusal_watchers.append(self._label)

    def compose(self) -> ComposeResult:
        yield self.card
        yield self.front
        yield self.readout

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
            if focus.pane and focus.pane not in focus.ring():
                focus.move(view)
            focus.changed()
        view.show(state)
        self.readout.show(state)
        self._label()

    async def _await_size(self, mounting: AwaitMount | None) -> None:
        """A view needs its size to ask for a picture, and `Resize` does not always reach a new one."""
        if mounting:
            await mounting
        self.call_after_refresh(lambda: self.front.show(self.session.state))

    def _label(self) -> None:
        title, self.card.display = Text(self.front.TITLE, look.STRONG), "numbers" in self.front.USES
        if self.card.display:
            self.card.show(self.session.state)
            title = self.card.title(self.size.width)
        if (share := self.session.link.compiling) is not None:
            title = Text(f"Compiling the solver, only once: {share:.0%}", look.WARNING)
        if (title := prose(title)) != self._title:
            self._title = self.border_title = title


class TabBar(Widget):
    """One row. In a narrow window, tabs far from the front keep only their keys, except the first."""

    ALLOW_SELECT = False

    def __init__(self, session: Session, select: Callable[[int], object]) -> None:
        super().__init__()
        self._session, self._select, self._front = session, select, session.state.front

    def show(self, state: State) -> None:
        if state.front != self._front:
            self._front = state.front
            self.refresh()

    def render(self) -> Text:
        return Text().join(self._tabs())

    def on_click(self, event: events.Click) -> None:
        x = event.x
        for index, tab in enumerate(self._tabs()):
            if 0 <= x < len(tab):
                self._select(index)
            x -= len(tab)

    def on_mouse_scroll_down(self) -> None:
        self._select(min(self._index + 1, len(VIEWS) - 1))

    def on_mouse_scroll_up(self) -> None:
        self._select(max(self._index - 1, 0))

    @property
    def _index(self) -> int:
        return list(VIEWS).index(self._front) if self._front in VIEWS else 0

    def _tabs(self) -> list[Text]:
        named, here = [(bound(key), title) for key, title in zip(VIEW_KEYS, VIEWS, strict=False)], self._index
        tabs = [Text.assemble(" ", (key, look.ACCENT), f" {title} ") for key, title in named]
        tabs[here] = Text(look.POINTER + tabs[here].plain[1:], f"{look.ACCENT} {look.CURSOR}")
        for k in sorted(range(len(tabs)), key=lambda k: (k != here, k > 0, abs(k - here), -k))[:0:-1]:
            if sum(map(len, tabs)) > self.size.width:
                tabs[k] = Text(f" {named[k][0]}" + " " * (k == here - 1), look.ACCENT)
        return tabs
