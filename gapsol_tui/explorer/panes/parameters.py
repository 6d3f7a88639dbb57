"""The panel of the equation, the settings and the code."""

from dataclasses import replace

from rich.text import Text
from textual import events
from textual.binding import Binding

from gapsol_tui.explorer.panes import fields
from gapsol_tui.explorer.panes.pane import Pane, lines, visible
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import State
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.plots import look
from gapsol_tui.toolkit.display import prose
from gapsol_tui.toolkit.line import Line
from solver.errors import InputError
from solver.model import DEFAULT_DIGITS

_NAMES = list(fields.LABELS)
_LABEL_WIDTH = 9
_FURTHER = (*fields.PLAIN_TERMS, "form")
_FURTHER_LABEL_WIDTH = 12
_TALL = 28
"""The rows of a screen on which every field fits above the result."""


class ParameterPane(Pane):
    TITLE = "Parameters"
    HELP = (
        "Typing replaces a value; ← and → edit it instead. M and K are the empty wells before and after "
        "the code, and auto takes the least that give the digits asked for. ψ∞ is the |ψ| that counts as a "
        "collapse. A code may be written 1,-1 or 1 -1, or pasted from the paper. With digits auto, there "
        "are enough to tell every bracket's ends apart. The method is strips, or paper for Algorithm 1 as "
        "published: slow, and only as accurate as its RK4 step. The whole equation is "
        "ψ'' + (ω − U)ψ − gψ³ − qψ⁵ = 0: harmonics are the coefficients of cos 4x, cos 6x, … in U, g those "
        "of 1, cos 2x, …, and quintic is q. Space on form names the same equation by μ and V₀, for the "
        "lattice V₀ sin²x. A short window lists these four while you edit, or when they are in use."
    )
    KEYS = (
        Binding("enter", "apply", "solve", tooltip="solve, and leave the pane"),
        Binding("up", "move(-1)", "field", key_display="↑↓", tooltip="solve, and go to the field above"),
        Binding("down", "move(1)", tooltip="solve, and go to the field below"),
        Binding("escape", "revert", "cancel", tooltip="drop the edit, and leave the pane"),
    )
    SHARED_KEYS = (
        Binding("c", "edit('code')", "code", tooltip="type a code"),
        Binding("p", "edit('omega')", "parameters", tooltip="change the equation and the settings"),
        Binding(
            "d", "auto_digits", tooltip="take enough digits to tell the brackets' ends apart, or undo that"
        ),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._field, self._digits = fields.FORMS[self.state.problem.depth][0], DEFAULT_DIGITS
        self._drawn: tuple[Failure | None, list[str]] | None = None
        self._in_sight: list[str] = []
        self._reset()

    @property
    def typing(self) -> bool:
        return True

    def show(self, state: State) -> None:
        if (state.problem, state.problem.depth) != (self._problem, self._problem.depth):
            self._reset()
        self.refresh(layout=(self._rejection(), self._listed()) != self._drawn)

    def take(self, event: events.Key | events.Paste) -> bool:
        if self._field == "form":
            if isinstance(event, events.Key) and (event.is_printable or event.key in ("left", "right")):
                self._submit()
                self.session.name_by_depth(not self._problem.depth)
                return True
            return False
        edited = self._lines[self._field].after(event)
        if edited:
            self._lines[self._field] = edited
            self.refresh()
        return edited is not None

    def action_edit(self, name: str) -> None:
        self._field = name = self._in_this_form(name)
        self._lines[name] = Line(self._lines[name].text)
        self.session.focus.move(self)
        self.refresh(layout=True)

    def action_auto_digits(self) -> None:
        problem = self.state.problem
        digits = None if problem.settings.digits else self._digits
        self._digits = problem.settings.digits or self._digits
        self.session.view(
            replace(problem, settings=replace(problem.settings, digits=digits)), self.state.opened
        )

    def action_move(self, step: int) -> None:
        self._submit()
        names = self._listed()
        self.action_edit(names[(names.index(self._field) + step) % len(names)])

    def action_apply(self) -> None:
        if self._submit():
            self.session.focus.back()
        elif self._refusal:
            self.action_edit(self._refusal.field if self._refusal.field in _NAMES else self._field)

    def action_revert(self) -> None:
        self._reset()
        self.session.focus.back()
        self.refresh(layout=True)

    def entered(self) -> None:
        self.refresh(layout=True)

    def left(self) -> None:
        self.refresh(layout=True)
        # Text left in a field would read as the parameters of the picture.
        edited = {name: line.text for name, line in self._lines.items()} != fields.written(self._problem)
        if edited:
            self._submit()

    def on_click(self, event: events.Click) -> None:
        names = self._in_sight
        if (offset := event.get_content_offset(self)) and offset.y < len(names):
            self._submit()
            self.action_edit(names[offset.y])

    def _in_this_form(self, name: str) -> str:
        depth = self._problem.depth
        return dict(zip(fields.FORMS[not depth], fields.FORMS[depth], strict=True)).get(name, name)

    def _listed(self) -> list[str]:
        """The step is listed only where it matters, and so on a short screen are the further terms."""
        hidden = set(fields.FORMS[not self._problem.depth])
        edited = self._lines["step"].text != str(self._problem.settings.step)
        if not (self._problem.settings.method == "paper" or self._field == "step" or edited):
            hidden.add("step")
        if not self.active and self.app.size.height < _TALL:
            plain = (name for name, text in fields.PLAIN_TERMS.items() if self._lines[name].text == text)
            hidden.update(plain, ["form"])
        return [name for name in _NAMES if name not in hidden]

    def _reset(self) -> None:
        self._problem = self.state.problem
        self._lines = {name: Line(text) for name, text in fields.written(self._problem).items()}
        self._field = self._in_this_form(self._field)
        self._refusal: Failure | None = None

    def _submit(self) -> bool:
        """All fields are read together: a new ω may need a new A before it is in a gap."""
        self.refresh(layout=True)
        try:
            texts = {name: line.text for name, line in self._lines.items()}
            problem = fields.read(texts, self._problem, self.session.zeros_count)
        except InputError as error:
            self._refusal = Failure(str(error), error.field)
            return False
        if problem != self._problem or self.state.failure or self.state.cut_short:
            self.session.view(problem)
        self._reset()
        return True

    def _rejection(self) -> Failure | None:
        failure = self.state.failure
        return self._refusal or (failure if failure and failure.field in _NAMES else None)

    def render(self) -> Text:
        self._drawn = rejection, names = self._rejection(), self._listed()
        result, applied = self.state.current, fields.written(self._problem)
        soliton = result.soliton if result else None
        used = {"M": soliton.M, "K": soliton.K, "digits": soliton.digits} if soliton else {}
        room = max(self.app.size.height - 3 - 3 * bool(rejection), 1)
        shown = visible(len(names), names.index(self._field) if self._field in names else 0, room, 0)
        rows, self._in_sight = [], names[shown.start : shown.stop]
        for name in self._in_sight:
            line = self._lines[name]
            editing, wrong = self.active and name == self._field, rejection and rejection.field == name
            mark = (
                look.WRONG
                if wrong
                else look.POINTER
                if editing
                else " "
                if line.text == applied[name]
                else "*"
            )
            indent = _FURTHER_LABEL_WIDTH if name in _FURTHER else _LABEL_WIDTH
            row = Text(f"{mark} {fields.LABELS[name]}".ljust(indent))
            row.stylize(look.BAD if wrong else look.ACCENT if editing else look.FAINT)
            row.append(line.render(self.size.width - indent, editing))
            if editing and name == "form":
                row.append(" space", look.FAINT)
            if name in used and line.text == applied[name] != str(used[name]):
                row.append(f" ({used[name]})", look.FAINT)
            rows.append(row)
        if rejection:
            rows.append(prose(Text(rejection.message, look.BAD)))
        return lines(rows)
