"""The keys and the help for the result card, and the warnings under the main pane's picture."""

from collections.abc import Iterator

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding

from gapsol_tui.explorer import fields
from gapsol_tui.explorer.dialogs.numbers import numbers_page
from gapsol_tui.explorer.dialogs.theorem import TheoremPage
from gapsol_tui.explorer.pane import Pane
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import State
from gapsol_tui.explorer.view import complaint
from gapsol_tui.plots import look
from gapsol_tui.text import caveats
from gapsol_tui.toolkit.rows import Remark, lines


class ReadoutPane(Pane):
    TITLE = "Result"
    HELP = (
        "The card above the picture gives the code, its gap, the true digits, the norm ∫ψ², the energy and "
        "the stability. It says existence proved once a true solution is known to lie that near the "
        "profile; the code and the stability are computed, not proved. Where there is room, it adds the "
        "gap's edges, the relative error, the launch ε and the multiplier: the growth of a small solution "
        "in one period. Only known digits are shown. The true digits follow from the error, which "
        "is the larger of two estimates: truncation comes from finite M and K, and rounding from "
        "the arithmetic. In the lattice V₀ sin²x, add V₀/2 times the norm to the energy."
    )
    SHARED_KEYS = (
        Binding(
            "n",
            "numbers",
            "all digits",
            tooltip="every known digit of ε, the norm, the energy, the multiplier and the marked bracket",
        ),
        Binding("V", "theorem", tooltip="state what is proved of this soliton, or why it is not proved"),
        Binding("x", "stop", tooltip="stop solving, and keep the digits so far"),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._remark = Remark()

    def compose(self) -> ComposeResult:
        yield self._remark

    def action_numbers(self) -> None:
        if self.state.current:
            self.session.focus.open(numbers_page(self.session, self.state.current))

    def action_theorem(self) -> None:
        if self.state.current and self.state.current.soliton:
            self.session.focus.open(TheoremPage(self.session, self.state.current.soliton.source, "V"))
        else:
            self.app.notify("There is no soliton in view to prove.")

    def action_stop(self) -> None:
        self.session.stop()

    def on_click(self) -> None:
        self.action_numbers()

    def show(self, state: State) -> None:
        self._remark.say(lines(_warnings(state)))


def _warnings(state: State) -> Iterator[Text]:
    if state.failure and state.failure.field not in fields.LABELS:
        yield complaint(state.failure)
    if state.cut_short:
        yield Text("Stopped at these digits.", look.WARNING)
    # The last soliton's remarks stay during a solve, so that the plot keeps its height.
    if soliton := state.result.soliton if state.result else None:
        if caveats.is_truncated(soliton.error, soliton.digits):
            yield Text("The soliton's digits are those of the finite problem: raise M and K.", look.WARNING)
        if soliton.source.depth:
            yield Text("The energy leaves out V₀/2 times the norm.", look.FAINT)
        if soliton.note:
            yield Text(soliton.note, look.WARNING)
