"""The main pane: the views, one at a time, with their names as tabs in its border."""

from rich.text import Text
from textual.app import ComposeResult
from textual.widget import Widget

from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import State
from gapsol_tui.explorer.views import VIEWS
from gapsol_tui.explorer.views.view import View
from gapsol_tui.plots import look


class Deck(Widget):
    """Only the view in front is told of changes, so the others cost nothing."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.views = [view(session) for view in VIEWS]
        self.front = self.views[0]
        self._arrange()

    def compose(self) -> ComposeResult:
        yield from self.views

    def show(self, state: State) -> None:
        self.front.show(state)

    def select(self, view: View) -> None:
        focused = self.front.active
        if view is not self.front:
            self.front.leave()
        self.front = view
        self._arrange()
        if focused or view.KEYS:
            self.screen.set_focus(view)
        view.show(self.session.state)

    def _arrange(self) -> None:
        tabs = []
        for number, view in enumerate(self.views, start=1):
            view.display = view is self.front
            if len(self.views) == 1:
                tabs.append(Text(view.TITLE))
            elif view.display:
                tabs.append(Text(f"{look.POINTER}{number} {view.TITLE}"))
            else:
                tabs.append(Text(f"{number} {view.TITLE}", look.FAINT))
        self.border_title = Text("  ").join(tabs)
