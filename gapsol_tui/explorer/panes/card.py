"""The result card: all that is known of the soliton in view, at the head of the main pane."""

import math

from rich.text import Text

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.pane import TextPane
from gapsol_tui.explorer.panes.readout import ReadoutPane
from gapsol_tui.explorer.proofs import Theorem
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import Result, State, Summary
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.plots import look
from gapsol_tui.text import naming
from gapsol_tui.toolkit.rows import cut, lines
from solver.numbers import log10

_ROWS = 2
_RULED = 30
"""In a window of so many rows, a line parts the card from the picture."""
_WIDTHS = (21, 29, 0, 0)
"""The least cells for each column, so that they stay in place from one soliton to the next."""
_ROOMY = 56


class ResultCard(TextPane):
    """Its height does not depend on the result, so the picture under it keeps its size."""

    DEFAULT_CSS = "ResultCard { dock: top; height: 2; }"

    def __init__(self, session: Session, readout: ReadoutPane) -> None:
        super().__init__(session)
        self._readout, self._shown = readout, Text()

    def on_click(self) -> None:
        self._readout.action_numbers()

    def show(self, state: State) -> None:
        self.styles.height = _ROWS + (self.app.size.height >= _RULED)
        if (text := self.text()) != self._shown:
            self._shown = text
            self.refresh()

    def title(self, width: int) -> Text:
        """What the card is of, for the border above it. `width` is the card's."""
        state, result = self.state, self._result()
        busy = wording.busy(state.progress) if state.progress and (state.unfinished or not result) else Text()
        if not result:
            return busy or Text(f"{look.WRONG} No result" if state.failure else "Result", _alarm(state))
        if not (soliton := result.soliton):
            return Text("No soliton: ψ = 0", look.STRONG)
        code = naming.short_code(result.problem.code)
        if self._stale:
            return Text.assemble((f"{look.WRONG} No result.", look.BAD), (f" Last good: {code}", look.FAINT))
        after = Text("  ") + busy if busy else Text(f" {wording.whereabouts(soliton)}, {_digits(soliton)}")
        room = width - len(after) - len("Code ") - 4
        code = next(
            filter(lambda text: len(text) <= room, (code, naming.short_code(result.problem.code, 6))), ""
        )
        return Text.assemble((f"Code {code or look.MORE}", look.STRONG), after)

    def text(self) -> Text:
        width, result = self.size.width, self._result()
        rows = [Text() for _ in range(_ROWS)]
        if result and result.soliton:
            edge = 0
            for column, least in zip(self._columns(result, result.soliton), _WIDTHS, strict=True):
                if edge + (longest := max(map(len, column))) > width:
                    continue
                rows = [row + " " * (edge - len(row)) + part for row, part in zip(rows, column, strict=True)]
                edge += max(longest + 2, least)
        elif result:
            rows[0] = cut(Text("Every well is empty. Choose a symbol other than 0.", look.FAINT), width)
        if self._stale:
            rows = [Text(row.plain, look.STALE) for row in rows]
        return lines([*rows, Text(look.X_AXIS * width, look.LATTICE)])

    @property
    def _stale(self) -> bool:
        return self.session.refused or not self.state.current

    def _result(self) -> Result | None:
        """An earlier soliton's numbers could be quoted as this one's, so none are shown during a solve."""
        state = self.state
        return state.current or (None if state.progress else state.result)

    def _columns(self, result: Result, soliton: Summary) -> list[tuple[Text, Text]]:
        """With the most wanted first."""
        roomy, problem = self.size.width >= _ROOMY, result.problem
        verdict = self.session.verdicts.badge(problem.equation, problem.code, 99)
        error = wording.rough(max(soliton.error.truncation, soliton.error.rounding), 1)
        return [
            (
                _entry("norm  ", wording.number(soliton.norm)),
                _entry("energy", wording.number(soliton.energy)),
            ),
            (verdict or Text("no verdict yet", look.FAINT), self._proof(soliton, roomy)),
            (_entry("gap  ", wording.gap_edges(soliton)), _entry("error", f"≈{error}")),
            (
                _entry("launch ε  ", wording.number(soliton.epsilon)),
                _entry("multiplier", wording.number(soliton.multiplier)),
            ),
        ]

    def _proof(self, soliton: Summary, with_bound: bool) -> Text:
        """The proof is of the profile with all its digits, and so says nothing of an unfinished one."""
        found = self.session.proofs.get(soliton.source) if soliton.final else None
        if isinstance(found, Theorem):
            return Text(
                "existence proved" + f" to {wording.scientific(found.distance)}" * with_bound, look.PROVED
            )
        return Text("no proof found" if isinstance(found, Failure) else "no proof yet", look.FAINT)


def _alarm(state: State) -> str:
    return look.BAD if state.failure else look.STRONG


def _digits(soliton: Summary) -> str:
    """Those that the profile shares with the true soliton, by the estimates, up to those asked for."""
    error = max(soliton.error.truncation, soliton.error.rounding)
    count = max(math.floor(min(-log10(error), soliton.digits)), 0)
    return f"{count:,} true digit{'s' * (count != 1)}"


def _entry(label: str, value: str) -> Text:
    return Text.assemble((label, look.FAINT), " ", value)
