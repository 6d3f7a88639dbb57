"""The tree's node as a periodic state, or as a wall between two backgrounds."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import State
from gapsol_tui.explorer.view import View
from gapsol_tui.explorer.window import Window
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.features.states.blocks import BlockEditor
from gapsol_tui.features.states.job import Picture, Question, picture
from gapsol_tui.plots import look
from gapsol_tui.plots.soliton import soliton_plot
from gapsol_tui.text import naming
from gapsol_tui.text.arguments import soliton_arguments
from gapsol_tui.text.backgrounds import Backgrounds
from gapsol_tui.toolkit.plot import Drawing, Plot
from solver.model import DEFAULT_DIGITS, Settings, format_code, parse_word

_CELLS_A_WELL = 4
_WELLS = (1 / 16, 400)
"""The narrowest and the widest window."""


class _Order(NamedTuple):
    question: Question
    width: int
    window: Window


class StatesView(View):
    TITLE = "States"
    HELP = (
        "Every endless sequence of symbols names a bounded solution. This view repeats the tree's node for "
        "ever, which gives a nonlinear Bloch wave, or puts it between two backgrounds that repeat outwards, "
        "which gives a wall. What repeats is written in parentheses. Zeros at the node's ends count here. "
        "The Result pane still describes the node's soliton."
    )
    SHARED_KEYS = (
        Binding("w", "switch", "wall/periodic", tooltip="switch between the periodic state and the wall"),
        Binding("b", "edit", "backgrounds", tooltip="type the wall's left and right blocks (tab: the other)"),
        Binding("plus,equals_sign", "zoom(0.5)", "zoom", key_display="+-", tooltip="zoom in"),
        Binding("minus", "zoom(2)", tooltip="zoom out"),
        Binding("less_than_sign,comma", "pan(-1)", "pan", key_display="<>", tooltip="pan left"),
        Binding("greater_than_sign,full_stop", "pan(1)", tooltip="pan right"),
        Binding("0", "fit", "fit", tooltip="undo zoom and pan"),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.backgrounds = Backgrounds(left=(-1,), right=(1,), periodic=True)
        self._editor, self._plot = BlockEditor(session, self._adopt), Plot(caption_rows=2)
        self._chosen: Window | None = None
        self._order: _Order | None = None
        self._picture: tuple[Question, Drawing] | None = None
        self._failure: Failure | None = None

    def compose(self) -> ComposeResult:
        yield self._editor
        yield self._plot

    def command(self) -> list[str] | None:
        problem, (left, right, periodic) = self.state.problem, self.backgrounds
        if self._failure:
            return None
        settings = Settings(digits=problem.settings.digits or DEFAULT_DIGITS)
        arguments = ["solve", *soliton_arguments(problem.equation, problem.node or (0,), settings)]
        arguments += (
            ["--periodic"] if periodic else ["--left", format_code(left), "--right", format_code(right)]
        )
        if self._chosen:
            arguments += self._chosen.arguments(problem.equation)
        return arguments

    def choices(self) -> dict[str, object]:
        return self.backgrounds._asdict()

    def restore(self, choices: Mapping[str, Any]) -> None:
        left, right = (
            parse_word(choices.get(side, getattr(self.backgrounds, side))) for side in ("left", "right")
        )
        self.backgrounds = Backgrounds(left, right, bool(choices["periodic"]))

    def show(self, state: State) -> None:
        self.session.zeros_count = True
        question = Question(state.problem.equation, state.problem.node or (0,), self.backgrounds)
        if self.size.width:
            self._request(question)
        self._paint(question)

    def leave(self) -> None:
        self.drop()
        self._order, self.session.zeros_count = None, False

    def action_switch(self) -> None:
        self._adopt(self.backgrounds._replace(periodic=not self.backgrounds.periodic))

    def action_edit(self) -> None:
        self._editor.open(self.backgrounds)

    def action_zoom(self, factor: float) -> None:
        if self._order:
            window = self._order.window
            self._choose(Window(window.centre, min(max(window.wells * factor, _WELLS[0]), _WELLS[1])))

    def action_pan(self, step: int) -> None:
        if self._order:
            window = self._order.window
            self._choose(Window(window.centre + step * window.wells / 4, window.wells))

    def action_fit(self) -> None:
        self._choose(None)

    def _adopt(self, backgrounds: Backgrounds) -> None:
        self.backgrounds = backgrounds
        self._choose(None)

    def _choose(self, window: Window | None) -> None:
        self._chosen = window
        self.show(self.state)

    def _request(self, question: Question) -> None:
        if self._order and len(self._order.question.code) != len(question.code):
            self._chosen = None
        width = self.size.width
        first, last = question.backgrounds.wells(question.code, (width - 6) // _CELLS_A_WELL)
        window = self._chosen or Window((first + last) / 2, last - first)
        order = _Order(question, width, window)
        if order != self._order:
            self._order, self._failure = order, None
            wells = window.centre - window.wells / 2, window.centre + window.wells / 2
            self.ask(partial(picture, question, width, wells), partial(self._receive, question), self._finish)

    def _receive(self, question: Question, data: Picture) -> None:
        self._picture = question, partial(_drawing, data)

    def _finish(self, failure: Failure | None) -> None:
        self._failure = failure
        self.show(self.state)

    def _paint(self, question: Question) -> None:
        left, right = question.backgrounds.round(question.code)
        if not any(left + question.code + right):
            self._plot.say(Text("Zeros alone are ψ = 0.\n\nMove to another symbol, or press b for a wall."))
        elif self._failure:
            name = question.backgrounds.name(question.code)
            self._plot.say(Text.assemble(f"{name}\n\n", (f"{look.WRONG} {self._failure.message}", look.BAD)))
        elif self._picture:
            drawn, drawing = self._picture
            equation = naming.parameters(drawn.equation, self.state.problem.depth)
            caption = Text.assemble(
                ("" if drawn == question else "was: ", look.WARNING),
                (f"{drawn.backgrounds.name(drawn.code)} at {equation}", look.STRONG),
            )
            self._plot.draw(caption, drawing)
        else:
            self._plot.say(Text("Solving…"))


def _drawing(data: Picture, width: int, height: int) -> Text:
    """The plot under a line of numbers."""
    if data.norm is None or data.energy is None:
        line = Text.assemble(("b", look.ACCENT), (" types the blocks in ( )", look.FAINT))
    else:
        line = Text.assemble(
            ("a period: N ", look.FAINT),
            wording.number(data.norm),
            ("  E ", look.FAINT),
            wording.number(data.energy),
        )
    if data.note:
        line.append("  (continued)", look.WARNING)
    hint = Text.assemble(("  w", look.ACCENT), (" periodic" if data.norm is None else " wall", look.FAINT))
    if len(line) + len(hint) <= width:
        line.append_text(hint)
    line.truncate(width, overflow="ellipsis")
    return Text("\n").join([line, soliton_plot(data.profile, width, height - 1)])
