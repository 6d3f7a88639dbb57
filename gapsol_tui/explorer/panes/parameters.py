"""The panel of the equation, the settings and the code."""

from dataclasses import replace

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding

from gapsol_tui.explorer import fields
from gapsol_tui.explorer.dialogs.equation import EquationForm
from gapsol_tui.explorer.nudging import nudge
from gapsol_tui.explorer.pane import Pane
from gapsol_tui.explorer.session import STOPPED, Session
from gapsol_tui.explorer.state import Problem, State
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.plots import look
from gapsol_tui.text import naming
from gapsol_tui.toolkit.fields import Fields, label
from gapsol_tui.toolkit.hints import bound
from gapsol_tui.toolkit.rows import Remark, visible
from solver.errors import InputError
from solver.model import DEFAULT_DIGITS

_NAMES = list(fields.LABELS)
_LABEL_WIDTH = 12
_FOLDED = {**fields.PLAIN_TERMS, **{name: choices[0] for name, choices in fields.CHOICES.items()}}
"""The rarely used fields, as they read when they are not in use."""
_MORE = "more"


class ParameterPane(Pane):
    TITLE = "Parameters"
    HELP = (
        "Typing replaces a value; ← and → edit it instead. Enter applies all the edits together. The wheel "
        "over ω or A changes it. A code may be written 1,-1 or 1 -1, or pasted from the paper. Rarer "
        "fields are under more…, unless they are in use. Outside this pane, ‹~› opens the whole equation."
    )
    GLOSSARY = tuple((fields.LABELS[name], text) for name, text in fields.HINTS.items())
    KEYS = (
        Binding("enter", "apply", "solve", tooltip="apply all the edits, and leave the pane"),
        Binding("up", "move(-1)", "field", key_display="↑↓", tooltip="go to the field above"),
        Binding("down", "move(1)", tooltip="go to the field below"),
        Binding("escape", "revert", "cancel", tooltip="drop the edits, and leave the pane"),
    )
    SHARED_KEYS = (
        Binding("c", "edit('code')", "code", tooltip="type a code"),
        Binding("p", "edit('omega')", "parameters", tooltip="change the equation and the settings"),
        Binding(
            "tilde",
            "equation",
            "lattice",
            tooltip="type any lattice as a formula, or take a preset or a table",
        ),
        Binding(
            "d", "auto_digits", tooltip="take enough digits to tell the brackets' ends apart, or undo that"
        ),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._fields, self._complaint = Fields(self._go, fields.CHOICES), Remark()
        self._digits = DEFAULT_DIGITS
        self._carried: Problem | None = None
        """The last problem that was given a new equation and kept its code."""
        self._problem = self.state.problem
        self._refusal: Failure | None = None

    def compose(self) -> ComposeResult:
        yield self._fields
        yield self._complaint

    @property
    def _field(self) -> str:
        return self._fields.current

    @property
    def typing(self) -> bool:
        return True

    def show(self, state: State) -> None:
        if not self._field or (state.problem, state.problem.depth) != (self._problem, self._problem.depth):
            self._reset()
        self.paint()
        if state.problem == self._carried and state.failure not in (None, STOPPED):
            # Only a solve can tell that the new lattice lacks a lettered symbol.
            self._carried = None
            if (problem := fields.suited(state.problem, letters=False)) != state.problem:
                self._solve(problem, code_kept=True)

    def take(self, event: events.Key | events.Paste) -> bool:
        if isinstance(event, events.Paste) and fields.belongs_in_code(event.text, self._field):
            self.action_edit("code")
        if taken := self._fields.take(event):
            self._follow_form()
        return taken

    def on_click(self) -> None:
        self._follow_form()

    def hint(self) -> str:
        return fields.HINTS.get(self._field, "")

    def on_mouse_scroll_down(self, event: events.MouseEvent) -> None:
        self._turn(event, -1)

    def on_mouse_scroll_up(self, event: events.MouseEvent) -> None:
        self._turn(event, 1)

    def _turn(self, event: events.MouseEvent, step: int) -> None:
        """A nudge would lose any edits, so with those the wheel only goes from field to field."""
        name = fields.NUDGED.get(self._fields.name_at(event))
        if name and self._fields.texts == fields.written(self._problem):
            nudge(self.session, name, step)
        elif self.active:
            self.action_move(-step)

    def action_edit(self, name: str) -> None:
        self._fields.fill(self._fields.texts, self._in_this_form(name))
        self.session.focus.move(self)
        self.paint()

    def action_equation(self) -> None:
        self.session.focus.open(EquationForm(self.session))

    def action_auto_digits(self) -> None:
        problem = self.state.problem
        digits = None if problem.settings.digits else self._digits
        self._digits = problem.settings.digits or self._digits
        self.session.view(
            replace(problem, settings=replace(problem.settings, digits=digits)), self.state.opened
        )

    def action_move(self, step: int) -> None:
        names = self._names()
        self.action_edit(names[(names.index(self._field) + step) % len(names)])

    def action_apply(self) -> None:
        if self._submit():
            self.session.focus.back()
        elif self._refusal:
            self.action_edit(self._refusal.field if self._refusal.field in self._names() else self._field)

    def action_revert(self) -> None:
        self._reset()
        self.session.focus.back()

    def entered(self) -> None:
        self.paint()

    def left(self) -> None:
        # Text left in a field would read as the parameters of the picture.
        if self._fields.texts != fields.written(self._problem):
            self._submit()
        self.paint()

    def _go(self, name: str) -> None:
        self.action_edit("method" if name == _MORE else name)

    def _follow_form(self) -> None:
        """The other form has other fields, so the edits so far are applied first."""
        depth = self._problem.depth
        if self._field == "form" and self._fields.texts["form"] != fields.CHOICES["form"][depth]:
            if self._submit():
                self.session.name_by_depth(not depth)
            else:
                self._fields.put(fields.CHOICES["form"][depth])
        self.paint()

    def _in_this_form(self, name: str) -> str:
        depth = self._problem.depth
        return dict(zip(fields.FORMS[not depth], fields.FORMS[depth], strict=True)).get(name, name)

    def _names(self) -> list[str]:
        """The fields that the arrows reach. The step is one only where it matters."""
        hidden, texts = fields.hidden(self._problem), self._fields.texts
        edited = texts["step"] != str(self._problem.settings.step)
        if not (texts["method"] == "paper" or self._field == "step" or edited):
            hidden.add("step")
        return [name for name in _NAMES if name not in hidden]

    def _listed(self) -> list[str]:
        """The rare fields unfold when the cursor reaches them."""
        names, texts = self._names(), self._fields.texts
        if self.active and self._field in (*_FOLDED, "step"):
            return names
        return [*(name for name in names if texts[name] != _FOLDED.get(name)), _MORE]

    def _reset(self) -> None:
        self._problem = self.state.problem
        name = self._in_this_form(self._field or "omega")
        self._fields.fill(
            fields.written(self._problem), "omega" if name in fields.hidden(self._problem) else name
        )
        self._refusal = None

    def _submit(self) -> bool:
        """All fields are read together: a new ω may need a new A before it is in a gap."""
        try:
            problem = fields.read(self._fields.texts, self._problem, self.session.zeros_count)
        except InputError as error:
            self._refusal = Failure(str(error), error.field)
            return False
        if problem != self._problem or self.state.failure or self.state.cut_short:
            kept = self._fields.texts["code"] == fields.written(self._problem)["code"]
            self._carried = problem if kept and problem.equation != self._problem.equation else None
            self._solve(problem, kept)
        self._reset()
        return True

    def _solve(self, problem: Problem, code_kept: bool) -> None:
        if code_kept and problem.node != self._problem.node:
            old, new = naming.short_code(self._problem.node), naming.short_code(problem.node)
            self.app.notify(f"Code {old} was not found here, so the code is now {new}.")
        self.session.view(problem)

    def paint(self) -> None:
        if not self._field:
            self._reset()
        failure, names = self.state.failure, self._listed()
        rejection = self._refusal or (failure if failure and failure.field in _NAMES else None)
        result, applied, texts = self.state.current, fields.written(self._problem), self._fields.texts
        soliton = result.soliton if result else None
        used = {"M": soliton.M, "K": soliton.K, "digits": soliton.digits} if soliton else {}
        asides = {name: f"({n})" for name, n in used.items() if texts[name] == applied[name] != str(n)}
        room = max(self.app.size.height - (8 if rejection else 5), 1)
        shown = visible(len(names), names.index(self._field) if self._field in names else 0, room, 0)
        labels = {}
        for name in names[shown.start : shown.stop]:
            editing = self.active and name == self._field
            row = label(fields.LABELS.get(name, _MORE + look.MORE), _LABEL_WIDTH, editing)
            if rejection and rejection.field == name:
                row = Text(look.WRONG + row.plain[1:], look.BAD)
            elif not editing and texts.get(name) != applied.get(name):
                row = Text("*" + row.plain[1:], look.FAINT)
            labels[name] = row
        self.subtitle("" if self.active else f"{bound('~')} other lattices")
        self._fields.list_rows(labels, asides, self.active)
        self.session.refuse(bool(self._refusal))
        self._complaint.say(Text(rejection.message if rejection else "", look.BAD))
