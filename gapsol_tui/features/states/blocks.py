"""The line of the States view on which the two backgrounds are typed."""

from collections.abc import Callable

from rich.text import Text
from textual import events
from textual.binding import Binding

from gapsol_tui.explorer.panes.pane import Pane
from gapsol_tui.explorer.session import Session
from gapsol_tui.plots import look
from gapsol_tui.text.backgrounds import Backgrounds
from gapsol_tui.toolkit.line import Line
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
        self._lines = dict.fromkeys(_SIDES, Line("0"))
        self._side = _SIDES[0]
        self._refusal: str | None = None

    @property
    def typing(self) -> bool:
        return True

    def open(self, backgrounds: Backgrounds) -> None:
        self._lines = {side: Line(format_code(getattr(backgrounds, side))) for side in _SIDES}
        self._side, self._refusal = _SIDES[0], None
        self.display = True
        self.session.focus.move(self)
        self.refresh(layout=True)

    def take(self, event: events.Key | events.Paste) -> bool:
        edited = self._lines[self._side].after(event)
        if edited:
            self._lines[self._side] = edited
            self.refresh()
        return edited is not None

    def action_switch(self) -> None:
        self._select(_SIDES[self._side == _SIDES[0]])

    def action_apply(self) -> None:
        try:
            left, right = (parse_word(self._lines[side].text, side) for side in _SIDES)
        except InputError as error:
            self._refusal = str(error)
            self._select(error.field or self._side)
        else:
            self.action_close()
            self._on_apply(Backgrounds(left, right))

    def action_close(self) -> None:
        self.session.focus.back()

    def left(self) -> None:
        self.display = False

    def _select(self, side: str) -> None:
        self._side, self._lines[side] = side, Line(self._lines[side].text)
        self.refresh(layout=True)

    def render(self) -> Text:
        text, room = Text(), self.size.width // 2 - 9
        for side, line in self._lines.items():
            editing = side == self._side
            text.append(f"{look.POINTER if editing else ' '} {side} ", look.ACCENT if editing else look.FAINT)
            value = line.render(room, editing)
            text.append_text(value)
            text.append(" " * (room + 1 - len(value)))
        if self._refusal:
            text.append(f"\n{look.WRONG} {self._refusal}", look.BAD)
        return text
