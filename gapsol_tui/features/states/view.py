"""The tree's node as a periodic state, or as a wall between two backgrounds."""

from functools import partial
from typing import NamedTuple

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding

from gapsol_tui.cli.options import BackgroundOptions
from gapsol_tui.explorer import wording
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import State
from gapsol_tui.explorer.view import complaint
from gapsol_tui.explorer.window import Window, WindowView, hint
from gapsol_tui.explorer.worker.protocol import Job
from gapsol_tui.features.states.blocks import BlockEditor
from gapsol_tui.features.states.job import Picture, StateProblem, picture, read
from gapsol_tui.plots import look
from gapsol_tui.text import naming
from gapsol_tui.text.arguments import soliton_arguments
from gapsol_tui.text.backgrounds import Backgrounds
from gapsol_tui.toolkit.hints import spelt
from solver.model import DEFAULT_DIGITS, Settings

_CELLS_A_WELL = 4
_WIDEST = 400


class _Order(NamedTuple):
    problem: StateProblem
    width: int
    window: Window


class StatesView(WindowView):
    USES = ("tree",)
    TITLE = "States"
    HELP = (
        "Every endless sequence of symbols names a bounded solution. This view repeats the tree's node for "
        "ever, which gives a nonlinear Bloch wave, or puts it between two backgrounds that repeat outwards, "
        "which gives a wall. What repeats is written in parentheses. Zeros at the node's ends count here. "
        "The Stability view has the periodic state's spectrum."
    )
    SHARED_KEYS = (
        Binding("w", "switch", "wall/periodic", tooltip="switch between the periodic state and the wall"),
        Binding("b", "edit", "backgrounds", tooltip="type the wall's left and right blocks (tab: the other)"),
        *WindowView.WINDOW_KEYS,
        WindowView.FIT_KEY,
    )
    CAPTION_ROWS = 3
    options: BackgroundOptions = BackgroundOptions(periodic=True, left=(-1,), right=(1,))

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._editor = BlockEditor(session, self._adopt)
        self._picture: Picture | None = None

    def compose(self) -> ComposeResult:
        yield self._editor
        yield self.plot

    def _obstacle(self) -> str:
        equation = self.state.problem.equation
        if equation.medium.W:
            return "With W the cells differ, so no state repeats.\n\nTo see one, empty the field W under ‹~›."
        if equation.medium.uniform:
            return "With U and g constant there are no wells, so no code can repeat."
        return "" if equation.alike else "This view needs one well in a period, and here are several."

    def _arguments(self) -> list[str]:
        equation, code, _ = self._problem()
        settings = Settings(digits=self.state.problem.settings.digits or DEFAULT_DIGITS)
        backgrounds = BackgroundOptions(periodic=True) if self.options.periodic else self.options
        return [*soliton_arguments(equation, code, settings), *backgrounds.arguments()]

    def proving(self) -> list[str] | None:
        return None if self.failure or self._obstacle() else ["prove", *self._arguments()]

    def command(self) -> list[str] | None:
        if self.failure or self._obstacle():
            return None
        equation = self.state.problem.equation
        window = (
            ["--window", self.order.window.text(equation)]
            if self.order and (self.chosen or self.entire)
            else []
        )
        return ["solve", *self._arguments(), *window]

    def show(self, state: State) -> None:
        self.session.zeros_count = True
        super().show(state)

    def leave(self) -> None:
        super().leave()
        self.session.zeros_count = False

    def wanted(self, state: State) -> _Order | None:
        if self._obstacle():
            return None
        problem, width = self._problem(), self.size.width
        if self.order and len(self.order.problem.code) != len(problem.code):
            self.chosen = None
        most = int(self.widest()) if self.entire else (width - 6) // _CELLS_A_WELL
        first, last = problem.backgrounds.wells(problem.code, most)
        window = self.chosen or Window((first + last) / 2, last - first)
        return _Order(problem, width, window) if width else self.order

    def start(self, order: _Order) -> None:
        def receive(data: Picture) -> None:
            self._picture = data
            self.display_profile(data.profile)

        problem, width, window = order
        wells = window.centre - window.wells / 2, window.centre + window.wells / 2
        self.ask(partial(picture, problem, width, wells), receive)

    def reader(self, x: float) -> Job[str]:
        return partial(read, self.order.problem, x)

    def widest(self) -> float:
        return _WIDEST + len(self.state.problem.node)

    def action_switch(self) -> None:
        self._adopt(self.options.backgrounds._replace(periodic=not self.options.periodic))

    def action_edit(self) -> None:
        self._editor.open(self.options.backgrounds)

    def _adopt(self, backgrounds: Backgrounds) -> None:
        self.chosen = None
        self.choose(**backgrounds._asdict())

    def _problem(self) -> StateProblem:
        return StateProblem(
            self.state.problem.rooted, self.state.problem.node or (0,), self.options.backgrounds
        )

    def paint(self) -> None:
        problem = self._problem()
        left, right = problem.backgrounds.round(problem.code)
        if obstacle := self._obstacle():
            self.plot.say(Text(spelt(obstacle)))
        elif not any(left + problem.code + right):
            self.plot.say(
                Text(spelt("Zeros alone are ψ = 0.\n\nMove to another symbol, or press ‹b› for a wall."))
            )
        elif self.failure:
            name = problem.backgrounds.name(problem.code)
            self.plot.say(Text.assemble(f"{name}\n\n", complaint(self.failure)))
        elif self._picture:
            drawn = self.answered.problem
            name = drawn.backgrounds.name(drawn.code)
            if drawn != problem:
                name += f" at {naming.parameters(drawn.equation, self.state.problem.depth)}"
            self.draw_profile(
                Text.assemble(("" if drawn == problem else "was: ", look.WARNING), (name, look.STRONG)),
                self.answered.window.place(len(drawn.code)),
                _numbers(self._picture),
                hint("w", "wall" if drawn.backgrounds.periodic else "periodic"),
            )
        else:
            self.plot.say(Text("Solving…"))


def _numbers(data: Picture) -> Text:
    if data.norm is None or data.energy is None:
        line = hint("b", "types the blocks in ( )")
    else:
        line = Text.assemble(
            ("a period: norm ", look.FAINT),
            wording.number(data.norm),
            ("  energy ", look.FAINT),
            wording.number(data.energy),
        )
    return line + Text("  (continued)", look.WARNING) if data.note else line
