"""The lattice, with the bands of its linear spectrum and the level of ω."""

from functools import partial

from rich.text import Text
from textual.app import ComposeResult

from gapsol_tui.explorer.pane import Pane
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import State
from gapsol_tui.plots.lattice import landscape, lattice_legend, lattice_plot
from gapsol_tui.toolkit.display import prose
from gapsol_tui.toolkit.plot import Plot
from solver import linear
from solver.model import Equation


class LatticePane(Pane):
    TITLE = "Lattice"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._plot = Plot()
        self._drawn: tuple[Equation, bool] | None = None

    def compose(self) -> ComposeResult:
        yield self._plot

    def on_resize(self) -> None:
        self.show(self.state)

    def show(self, state: State) -> None:
        """The first frame does not wait for it, nor does a held key."""
        shown = state.problem.equation, state.problem.depth
        if self.display and shown != self._drawn and (state.current or state.failure):
            self._drawn = shown
            self._plot.draw(
                Text(), partial(lattice_plot, landscape(*shown, bands=linear.has_spectrum(shown[0])))
            )
            self.border_subtitle = prose(lattice_legend(state.problem.depth, bool(shown[0].W)))
