"""The panes' places on the screen."""

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.widget import Widget

from gapsol_tui.explorer.panes.brackets import BracketPane
from gapsol_tui.explorer.panes.parameters import ParameterPane
from gapsol_tui.explorer.panes.readout import ReadoutPane
from gapsol_tui.explorer.panes.tree import TreePane
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.shell.tabs import Tabs
from gapsol_tui.explorer.stored.saved import Saved

_SMALLEST = (70, 18)
"""The least room in which all the panes can be read together."""


class Layout(Horizontal):
    """Every pane or, when `maximised` or in a small window, only the one with the focus."""

    def __init__(self, session: Session, start: Saved) -> None:
        super().__init__()
        self.session, self.maximised = session, start.maximised
        self.parameters, self.readout = ParameterPane(session), ReadoutPane(session)
        self.strips, self.brackets, self.deck = (
            TreePane(session),
            BracketPane(session),
            Tabs(session, start.views),
        )
        self._side = Vertical(self.parameters, self.readout, id="side")
        self._search = Horizontal(self.strips, self.brackets, id="search")
        self._main = Vertical(self._search, self.deck)
        session.focus.ring = lambda: [self.strips, self.brackets, self.deck.front, self.parameters]

    def compose(self) -> ComposeResult:
        yield self._side
        yield self._main

    def on_resize(self) -> None:
        self.parameters.paint()
        self.lay_out()

    @property
    def solo(self) -> bool:
        width, height = self.app.size
        return self.maximised or width < _SMALLEST[0] or height < _SMALLEST[1]

    def lay_out(self) -> None:
        pane, solo = self.session.focus.pane, self.solo
        paths: dict[Widget, tuple[Widget, ...]] = {
            self.parameters: (self._side,),
            self.strips: (self._main, self._search),
            self.brackets: (self._main, self._search),
            self.deck: (self._main,),
        }
        framed = pane if pane in paths else self.deck
        for widget in (*paths, self._side, self._main, self._search):
            widget.display = not solo or widget is framed or widget in paths[framed]
        for widget in paths:
            widget.set_class(widget is framed, "active")
        self.set_class(solo, "solo")
