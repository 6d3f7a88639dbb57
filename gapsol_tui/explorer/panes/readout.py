"""The numbers of the soliton in view."""

from collections.abc import Iterator

from rich.text import Text

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.panes import fields
from gapsol_tui.explorer.panes.pane import Pane, lines
from gapsol_tui.explorer.state import Result, Summary
from gapsol_tui.plots import look
from solver.decimals import log10
from solver.records import Progress


class ReadoutPane(Pane, can_focus=False):
    TITLE = "Result"
    HELP = (
        "N = ∫ψ² is the norm, E the energy, ε the launch and λ the multiplier: the growth of a small "
        "solution in one period. Only known digits are shown. Both errors are relative: truncation comes "
        "from finite M and K, and rounding from the arithmetic."
    )

    def render(self) -> Text:
        return lines(self._rows())

    def _rows(self) -> Iterator[Text]:
        state, wanted = self.state, self.state.problem.settings.digits
        if state.failure and state.failure.field not in fields.LABELS:
            yield Text(f"{look.WRONG} {state.failure.message}", look.BAD)
        if state.current:
            yield from _answer(state.current)
            if state.progress and state.current.soliton and state.current.soliton.digits < wanted:
                yield _busy(state.progress)
        elif state.progress:
            # An earlier soliton's numbers could be quoted as this one's, so none are shown meanwhile.
            yield _busy(state.progress)
        elif state.result:
            yield Text(f"Last good: {wording.title(state.result.problem)}", look.WARNING)
            yield from _answer(state.result)


def _busy(progress: Progress) -> Text:
    done = look.MORE if progress.fraction is None else f" {progress.fraction:.0%}"
    return Text(progress.stage + done, look.FAINT)


def _answer(result: Result) -> Iterator[Text]:
    soliton = result.soliton
    if soliton is None:
        yield Text("ψ = 0")
        return
    lower, upper = map(wording.number, soliton.edges)
    yield Text(f"gap {soliton.L}, symbols -{soliton.L} to {soliton.L}")
    yield Text(f"{lower} < ω < {upper}", look.FAINT)
    yield _entry("N", wording.number(soliton.norm), look.STRONG)
    yield _entry("E", wording.number(soliton.energy))
    yield _entry("ε", wording.number(soliton.epsilon))
    yield _entry("λ", wording.number(soliton.multiplier))
    yield _entry("truncation", wording.rough(soliton.error.truncation, 1))
    yield _entry("rounding", wording.rough(soliton.error.rounding, 1))
    yield from (Text(remark, look.WARNING) for remark in _remarks(soliton))


def _entry(label: str, value: str, style: str = "") -> Text:
    return Text.assemble((label.ljust(2 if len(label) == 1 else 11), look.FAINT), " ", (value, style))


def _remarks(soliton: Summary) -> Iterator[str]:
    if log10(soliton.error.truncation) > -soliton.digits:
        yield "These digits are those of the finite problem: raise M and K."
    if soliton.note:
        yield soliton.note
