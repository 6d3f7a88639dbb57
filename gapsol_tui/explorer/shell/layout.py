"""The panes' places on the screen."""

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.widget import Widget

from gapsol_tui.explorer.panes.brackets import BracketPane
from gapsol_tui.explorer.panes.lattice import LatticePane
from gapsol_tui.explorer.panes.parameters import ParameterPane
from gapsol_tui.explorer.panes.tree import TreePane
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.shell.tabs import Tabs
from gapsol_tui.explorer.stored.saved import Saved
from gapsol_tui.toolkit.focus import KeyTarget

_SMALLEST = (70, 18)
"""The least room in which all the panes can be read together."""
_WIDTHS = {"wide": 110, "huge": 170}
_LATTICE_FROM = 44
_PLOT_ROWS = 18
"""The rows of the screen that the brackets leave to the rest, for a curve of ten."""
_BRACKET_ROWS = (6, 15)


class Layout(Horizontal):
    """The panes that the front view uses or, when `maximised` or in a small window, the one in focus.

    A view without the tree has the whole width. The parameters lie over it while they are edited.
    """

    def __init__(self, session: Session, start: Saved) -> None:
        super().__init__()
        self.session, self.maximised = session, start.maximised
        self.parameters, self.strips = ParameterPane(session), TreePane(session)
        self.brackets, self.tabs = BracketPane(session), Tabs(session, start.views)
        self.readout = self.tabs.readout
        self.lattice = LatticePane(session)
        self._columns = {
            Vertical(id="side"): (self.parameters, self.strips, self.lattice),
            Vertical(): (self.brackets, self.tabs),
        }
        session.focus.ring = self._ring

    def compose(self) -> ComposeResult:
        self.lay_out()
        for column, panes in self._columns.items():
            with column:
                yield from panes

    def on_resize(self) -> None:
        self.lay_out()

    @property
    def solo(self) -> bool:
        width, height = self.app.size
        return self.maximised or width < _SMALLEST[0] or height < _SMALLEST[1]

    def _ring(self) -> list[KeyTarget]:
        front, helpers = self.tabs.front, {"tree": self.strips, "brackets": self.brackets}
        return [*(pane for name, pane in helpers.items() if name in front.USES), front, self.parameters]

    def lay_out(self) -> None:
        pane, solo, (width, height) = self.session.focus.pane, self.solo, self.app.size
        framed: Widget = pane if pane in (self.parameters, self.strips, self.brackets) and pane else self.tabs
        side = self.strips in self._ring()
        shown = [framed] if solo else [framed, self.tabs, *self._ring()[: None if side else -1]]
        if side and not solo and height >= _LATTICE_FROM:
            shown.append(self.lattice)
            self.lattice.styles.height = height // 3
        for column, panes in self._columns.items():
            column.display = any(widget in shown for widget in panes)
            for widget in panes:
                widget.display = widget in shown
                widget.set_class(widget is framed, "active")
        for name, least in _WIDTHS.items():
            self.set_class(width >= least, name)
        rows = max(min(height - _PLOT_ROWS, 3 * height // 8, _BRACKET_ROWS[1]), _BRACKET_ROWS[0])
        self.brackets.styles.height = "1fr" if solo else rows
        self.set_class(solo, "solo")
        self.set_class(not (side or solo), "floating")
        self.parameters.paint()
