"""The main pane: the views, one at a time, with their names as tabs in its border."""

from itertools import product

from rich.text import Text
from textual.app import ComposeResult
from textual.widget import Widget

from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import State
from gapsol_tui.explorer.views import VIEWS
from gapsol_tui.plots import look

_CORNERS = 6
"""The cells of a border that its title cannot use."""


class Deck(Widget):
    """Only the view in front is told of changes, so the others cost nothing."""

    DEFAULT_CSS = "Deck { border-subtitle-align: left; }"

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.views = [view(session) for view in VIEWS]
        self.front = self.views[0]
        self._arrange()

    def compose(self) -> ComposeResult:
        yield from self.views

    def on_resize(self) -> None:
        self._arrange()

    def show(self, state: State) -> None:
        view = next((view for view in self.views if state.front == view.TITLE), self.views[0])
        if view is not self.front:
            old, self.front, focus = self.front, view, self.session.focus
            old.leave()
            self._arrange()
            if focus.pane and old in focus.pane.ancestors_with_self:
                focus.move(view)
        view.show(state)

    def _arrange(self) -> None:
        tabs = []
        for number, view in enumerate(self.views, start=1):
            view.display = view is self.front
            if len(self.views) == 1:
                tabs.append(Text(view.TITLE))
            elif view.display:
                tabs.append(Text(f"{look.POINTER}{number} {view.TITLE}", f"not {look.FAINT} {look.STRONG}"))
            else:
                tabs.append(Text(f"{number} {view.TITLE}", f"not {look.STRONG} {look.FAINT}"))
        self.border_title, self.border_subtitle = _tab_rows(tabs, self.outer_size.width - _CORNERS)


def _tab_rows(tabs: list[Text], room: int) -> tuple[Text, Text]:
    """The tabs of the top border and of the bottom one, which takes half if one row would cut a name."""
    for split, gap in product((len(tabs), (len(tabs) + 1) // 2), ("  ", " ")):
        top, bottom = Text(gap).join(tabs[:split]), Text(gap).join(tabs[split:])
        if max(len(top), len(bottom)) <= room:
            break
    return top, bottom
