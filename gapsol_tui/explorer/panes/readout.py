"""The numbers of the soliton in view, for the main pane's border, and the warnings under its plot."""

from collections.abc import Iterator

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.dialogs.numbers import numbers_page
from gapsol_tui.explorer.dialogs.theorem import TheoremPage
from gapsol_tui.explorer.pane import Pane
from gapsol_tui.explorer.panes import fields
from gapsol_tui.explorer.proofs import Theorem
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import State, Summary
from gapsol_tui.plots import look
from gapsol_tui.text import caveats, naming
from gapsol_tui.toolkit.rows import Remark, lines

_GAUGE = 7


class ReadoutPane(Pane):
    TITLE = "Result"
    HELP = (
        "The border of the main pane gives the norm ∫ψ², the energy, the relative error, the place of ω "
        "between the edges of its gap, and the stability. It says existence proved once a true solution is "
        "known to lie that near the profile; the code and the stability are computed, not proved. "
        "Where there is room, it adds the launch ε and "
        "the multiplier: the growth of a small solution in one period. Only known digits are shown. The "
        "error is the larger of two estimates: truncation comes from finite M and K, and rounding from "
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

    def heading(self, roomy: bool) -> Iterator[Text]:
        """Its parts, with the most wanted first. Unless it is `roomy`, the code is left to the caption."""
        state = self.state
        # An earlier soliton's numbers could be quoted as this one's, so none are shown during a solve.
        result = state.current or (None if state.progress else state.result)
        if state.progress and (state.unfinished or not result):
            yield wording.busy(state.progress)
        if not result:
            return
        code = naming.short_code(result.problem.code)
        if not (soliton := result.soliton):
            yield Text("No soliton: ψ = 0")
            return
        if not state.current:
            yield Text(f"Last good: {code}" if roomy else "Was:", look.WARNING)
        elif roomy:
            yield Text(f"Code {code}", look.STRONG)
        yield _entry("norm", wording.number(soliton.norm))
        yield _entry("energy", wording.number(soliton.energy))
        error = _entry("error", f"≈{wording.rough(max(soliton.error.truncation, soliton.error.rounding), 1)}")
        proved = self._proved(soliton, roomy)
        verdict = self.session.verdicts.badge(
            result.problem.equation, result.problem.code, 99 if roomy else 11
        )
        # The verdict never follows the mark, which would seem to cover it.
        yield from filter(None, (error, verdict, proved) if roomy else (proved, error, verdict))
        yield _gauge(soliton, roomy)
        yield _entry("ε", wording.number(soliton.epsilon))
        yield _entry("multiplier", wording.number(soliton.multiplier))

    def _proved(self, soliton: Summary, with_bound: bool) -> Text | None:
        """The proof is of the profile with all its digits, and so says nothing of an unfinished one."""
        found = self.session.proofs.get(soliton.source)
        if not (soliton.final and isinstance(found, Theorem)):
            return None
        mark = f"existence proved to {wording.scientific(found.distance)}" if with_bound else "proved"
        return Text(mark, look.PROVED)


def _gauge(soliton: Summary, with_edges: bool) -> Text:
    """Where ω lies between the edges of its gap."""
    source, (lower, upper) = soliton.source, soliton.edges
    value = naming.depth_form(source.equation)[0] if source.depth else source.equation.omega
    share = (float(value) - float(lower)) / (float(upper - lower) or 1)
    place = min(max(int(share * _GAUGE), 0), _GAUGE - 1)
    left, right = (f" {wording.number(edge)}" if with_edges else "" for edge in soliton.edges)
    return Text.assemble(
        (f"gap {soliton.L}{':' * with_edges}{left} {look.BAR_LEFT}{look.BAR_GAP * place}", look.FAINT),
        (look.SELECTOR[True], look.ACCENT),
        (f"{look.BAR_GAP * (_GAUGE - 1 - place)}{look.BAR_RIGHT}{right}", look.FAINT),
    )


def _entry(label: str, value: str) -> Text:
    return Text.assemble((label, look.FAINT), " ", value)


def _warnings(state: State) -> Iterator[Text]:
    if state.failure and state.failure.field not in fields.LABELS:
        yield Text(f"{look.WRONG} {state.failure.message}", look.BAD)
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
