"""The rows of the States view on which the two backgrounds are typed."""

from collections.abc import Callable

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding

from gapsol_tui.explorer.pane import Pane
from gapsol_tui.explorer.session import Session
from gapsol_tui.text.backgrounds import Backgrounds
from gapsol_tui.toolkit.fields import Fields, refusal
from gapsol_tui.toolkit.rows import Remark
from solver.errors import InputError
from solver.model import format_code, parse_word

_SIDES = ("left", "right")


class BlockEditor(Pane):
    """Shown only while it has the focus."""

    DEFAULT_CSS = "BlockEditor { height: auto; }"
    KEYS = (
        Binding("enter", "apply", "solve", tooltip="solve"),
        Binding("tab,shift+tab,up,down", "switch", "other side", key_display="tab", tooltip="the other side"),
        Binding("escape", "close", "cancel", tooltip="drop the edit"),
    )

    def __init__(self, session: Session, on_apply: Callable[[Backgrounds], object]) -> None:
        super().__init__(session)
        self.display = False
        self._on_apply = on_apply
        self._fields, self._complaint = Fields(), Remark()

    def compose(self) -> ComposeResult:
        yield self._fields
        yield self._complaint

    @property
    def typing(self) -> bool:
        return True

    def open(self, backgrounds: Backgrounds) -> None:
        self._fields.fill({side: format_code(getattr(backgrounds, side)) for side in _SIDES}, _SIDES[0])
        self._fields.list_all()
        self._complaint.say(Text())
        self.display = True
        self.session.focus.move(self)

    def take(self, event: events.Key | events.Paste) -> bool:
        return self._fields.take(event)

    def action_switch(self) -> None:
        self._fields.edit(_SIDES[self._fields.current == _SIDES[0]])

    def action_apply(self) -> None:
        try:
            left, right = (parse_word(self._fields.texts[side], side) for side in _SIDES)
        except InputError as error:
            self._complaint.say(refusal(str(error)))
            self._fields.edit(error.field or self._fields.current)
        else:
            self.action_close()
            self._on_apply(Backgrounds(left, right))

    def action_close(self) -> None:
        self.session.focus.back()

    def left(self) -> None:
        self.display = False
