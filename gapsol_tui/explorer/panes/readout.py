"""The numbers of the soliton in view."""

from collections.abc import Iterator

from rich.text import Text
from textual.binding import Binding

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.dialogs.numbers import numbers_page
from gapsol_tui.explorer.pane import TextPane
from gapsol_tui.explorer.panes import fields
from gapsol_tui.explorer.state import Result, Summary
from gapsol_tui.plots import look
from gapsol_tui.toolkit.display import prose
from gapsol_tui.toolkit.rows import lines
from solver.numbers import log10


class ReadoutPane(TextPane):
    TITLE = "Result"
    HELP = (
        "N = ∫ψ² is the norm, E the energy, ε the launch and λ the multiplier: the growth of a small "
        "solution in one period. Only known digits are shown. Both errors are relative: truncation comes "
        "from finite M and K, and rounding from the arithmetic. In the lattice V₀ sin²x "
        "the energy is E + V₀N/2."
    )
    SHARED_KEYS = (
        Binding(
            "n", "numbers", "all digits", tooltip="every known digit of ε, N, E, λ and the marked bracket"
        ),
        Binding("x", "stop", tooltip="stop solving, and keep the digits so far"),
    )

    def action_numbers(self) -> None:
        if self.state.current:
            self.session.focus.open(numbers_page(self.session, self.state.current))

    def action_stop(self) -> None:
        self.session.stop()

    def text(self) -> Text:
        return prose(lines(self._rows()))

    def _rows(self) -> Iterator[Text]:
        state = self.state
        if state.failure and state.failure.field not in fields.LABELS:
            yield Text(f"{look.WRONG} {state.failure.message}", look.BAD)
        if state.current:
            # First, because a small window cuts the pane short.
            if state.cut_short:
                yield Text("Stopped at these digits.", look.WARNING)
            elif state.progress and state.unfinished:
                yield wording.busy(state.progress)
            yield from _answer(state.current)
        elif state.progress:
            # An earlier soliton's numbers could be quoted as this one's, so none are shown meanwhile.
            yield wording.busy(state.progress)
        elif state.result:
            yield Text(f"Last good: {wording.title(state.result.problem)}", look.WARNING)
            yield from _answer(state.result)


def _answer(result: Result) -> Iterator[Text]:
    soliton = result.soliton
    if soliton is None:
        yield Text("no soliton: ψ = 0")
        return
    lower, upper = map(wording.number, soliton.edges)
    yield Text(f"gap {soliton.L}, symbols -{soliton.L} to {soliton.L}")
    yield Text(f"{lower} < {'μ' if soliton.source.depth else 'ω'} < {upper}", look.FAINT)
    yield _entry("N", wording.number(soliton.norm), look.STRONG)
    yield _entry("E", wording.number(soliton.energy))
    yield _entry("ε", wording.number(soliton.epsilon))
    yield _entry("λ", wording.number(soliton.multiplier))
    yield _entry("truncation", wording.rough(soliton.error.truncation, 1))
    yield _entry("rounding", wording.rough(soliton.error.rounding, 1))
    if soliton.source.depth:
        yield Text("E leaves out V₀N/2", look.FAINT)
    yield from (Text(remark, look.WARNING) for remark in _remarks(soliton))


def _entry(label: str, value: str, style: str = "") -> Text:
    return Text.assemble((label.ljust(2 if len(label) == 1 else 11), look.FAINT), " ", (value, style))


def _remarks(soliton: Summary) -> Iterator[str]:
    if log10(soliton.error.truncation) > -soliton.digits:
        yield "These digits are those of the finite problem: raise M and K."
    if soliton.note:
        yield soliton.note
