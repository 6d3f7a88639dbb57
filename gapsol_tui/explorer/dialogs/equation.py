"""The form for any equation, which draws the lattice as it is typed."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding

from gapsol_tui.explorer import fields
from gapsol_tui.explorer.drafting import Draft, Mistake, draft
from gapsol_tui.explorer.presets import PRESETS
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.plots import look
from gapsol_tui.plots.lattice import Landscape, lattice_legend, lattice_plot
from gapsol_tui.text import naming
from gapsol_tui.toolkit.display import prose
from gapsol_tui.toolkit.fields import label, refusal
from gapsol_tui.toolkit.form import Form
from gapsol_tui.toolkit.plot import Plot
from gapsol_tui.toolkit.rows import cut, lines, visible
from solver.model import TERMS

_CHANNEL = "equation"
_FIRST = ("preset", "U", "A", "parameters", "omega", "g", "W", "first_cell", "period")
_LABELS = (
    {name: name for name in _FIRST}
    | {term.name: term.flag.lstrip("-") for term in TERMS if term.name != "harmonics"}
    | {"omega": "ω", "first_cell": "cell", "file": "file", "columns": "columns"}
)
_HINTS = fields.HINTS | {
    "preset": "← and → go through well-known lattices. Their formulas can then be edited.",
    "U": "A formula in x, like -5 cos 2x + b sin 4x. If it is empty, U is A cos 2x.",
    "parameters": "The values of the formulas' other names, like b=0.5, w=2.",
    "file": "In place of a formula: one period of U, as columns x and U. Tab completes.",
    "columns": "The file's columns of x and U, like 1,3 or z,n, if it has more than two.",
}
_OUTCOME_ROWS = 4
_PLOT_ROWS = (10, 18)
_FRAME_ROWS = 3
"""The border and the line of keys."""


class EquationForm(Form):
    """The worker reads the fields after each key. Enter takes its answer, and waits for it if need be."""

    KEYS = (
        Binding("enter", "submit", "solve"),
        Binding("up,shift+tab", "move(-1)", "field", key_display="↑↓"),
        Binding("down", "move(1)"),
        Binding("tab", "complete"),
        Binding("escape", "close", "cancel"),
    )

    def __init__(self, session: Session) -> None:
        self.session, self._equation = session, session.state.problem.equation
        self._plot, self._submitted, self._said, self._drawn = Plot(), False, Text(), False
        self._answer: Draft | Mistake | None = None
        equation = self._equation
        terms = equation.extra_terms | naming.term_texts(equation)
        A = repr(equation.A) if equation.uses_A else ""
        self._read = self._start = dict.fromkeys(_LABELS, "") | {"omega": repr(equation.omega), "A": A}
        self._start |= {name: text for name, text in terms.items() if name in _LABELS}
        super().__init__("Equation", Text(), {"preset": tuple(PRESETS)}, **self._start)
        self._outcome.styles.height = _OUTCOME_ROWS + 1
        self._edit("U")
        self._ask()

    def compose(self) -> ComposeResult:
        yield self._plot

    def _hint(self) -> str:
        preset = PRESETS.get(self.fields.texts["preset"])
        return preset.about if preset and self.fields.current == "preset" else _HINTS[self.fields.current]

    def take(self, event: events.Key | events.Paste) -> bool:
        taken = super().take(event)
        self._follow()
        return taken

    def on_click(self) -> None:
        self._follow()

    def action_complete(self) -> None:
        super().action_complete()
        self._follow()

    def action_submit(self) -> None:
        self._submitted = self._answer is None
        if isinstance(self._answer, Draft):
            self._solve(self._answer)
        elif self._answer:
            at_fault = "file" if self._answer.field == "U" and self.file else self._answer.field
            if at_fault in _LABELS and at_fault != self.fields.current:
                self._edit(at_fault)

    def say(self, outcome: Text) -> None:
        self._said = outcome
        self._fit()

    def left(self) -> None:
        self.session.link.cancel(_CHANNEL)

    def _follow(self) -> None:
        texts, current = self.fields.texts, self.fields.current
        if texts == self._read:
            return
        if texts["preset"] != self._read["preset"]:
            self._start = dict.fromkeys(_LABELS, "") | PRESETS[texts["preset"]].texts
            self.fields.fill(self._start | {"preset": texts["preset"]}, current)
        elif current in ("U", "file"):
            self.fields.clear("preset", "file" if current == "U" else "U")
        self._ask()

    def _ask(self) -> None:
        self._read, self._answer, self._submitted = self.fields.texts, None, False
        values: dict[str, Any] = {name: text.strip() for name, text in self._read.items()}
        values |= {"file": self.file, "harmonics": () if values["preset"] else self._equation.harmonics}
        if values["U"] == naming.term_texts(self._equation).get("U"):
            values["U"] = self._equation.U  # A table is only described in its field.
        self._drawn = False
        job = partial(draft, values, self._read["omega"] != self._start["omega"], self.session.state.problem)
        self.session.link.submit(_CHANNEL, job, self._receive, self._finish)
        self._fit()

    def _receive(self, news: Landscape | Draft | Mistake) -> None:
        if isinstance(news, Landscape):
            self._plot.draw(Text(), partial(lattice_plot, news))
            self._drawn = True
            return
        if isinstance(news, Draft):
            news.bands.keep()
        self._answer = news
        stale = Text("" if self._drawn else "last good: ", look.WARNING)
        self.border_subtitle = prose(stale + lattice_legend(depth=False, added=bool(self._read["W"].strip())))
        self.say(_described(news) if isinstance(news, Draft) else _marked(news))
        if self._submitted:
            self.action_submit()

    def _finish(self, failure: Failure | None) -> None:
        if failure:
            self._receive(Mistake(failure.message, failure.field, ""))

    def _solve(self, found: Draft) -> None:
        self.action_close()
        if found.problem.node != self.session.state.problem.node:
            self.app.notify(f"The code is now {naming.short_code(found.problem.node)}, to suit this lattice.")
        self.session.view(found.problem)

    def _edit(self, name: str) -> None:
        self.fields.fill(self.fields.texts, name)
        self._fit()

    def _fit(self) -> None:
        """In a low window the fields scroll, so that the picture keeps its rows."""
        names, current = list(_LABELS), self.fields.current
        room = self.app.size.height - _FRAME_ROWS - _OUTCOME_ROWS - 2
        rows = min(max(room - _PLOT_ROWS[0], 4), len(names))
        shown, indent = (
            visible(len(names), names.index(current), rows, 0),
            max(map(len, _LABELS.values())) + 4,
        )
        labels = {names[k]: label(_LABELS[names[k]], indent, names[k] == current) for k in shown}
        self.fields.list_rows(labels, _asides(self.fields.texts), True)
        self._outcome.say(lines([cut(Text(self._hint(), look.HINT), self.inner_width), self._said]))
        self.border_title = prose(Text("Equation" + " (↓ for more fields)" * (shown.stop < len(names))))
        self._plot.styles.height = max(min(room - rows, _PLOT_ROWS[1]), 0)


def _asides(texts: Mapping[str, str]) -> dict[str, str]:
    """What an empty field stands for."""
    plain = {term.name: term.plain for term in TERMS} | {"U": "A cos 2x"}
    if texts["file"].strip():
        plain |= {"U": "the file's table", "period": "the table's own"}
    return {name: f"({text})" for name, text in plain.items() if text and not texts.get(name)}


def _described(found: Draft) -> Text:
    equation, gap = found.problem.equation, found.bands.gap
    where = f"ω = {equation.omega} is in {gap}{' far out' * bool(equation.W)}."
    rows = [
        Text.assemble(
            (naming.symbolic(equation), look.STRONG), f"   W = {equation.W.text}" if equation.W else ""
        ),
        Text(where if gap and gap.upper < math.inf else "W does not settle far out, so no band limits ω."),
    ]
    return lines([*rows, *(Text(f"{note.rstrip('.')}.", look.WARNING) for note in found.notes)])


def _marked(mistake: Mistake) -> Text:
    formula, _, caret = mistake.caret.partition("\n")
    return lines(filter(None, (Text(formula), Text(caret, look.BAD), refusal(mistake.message))))
