"""A list to choose from, narrowed by typing."""

from collections.abc import Callable, Sequence
from typing import ClassVar, NamedTuple

from rich.text import Text
from textual import events
from textual.binding import Binding

from gapsol_tui.explorer.panes.pane import cut, visible
from gapsol_tui.explorer.session import Session
from gapsol_tui.plots import look
from gapsol_tui.plots.markers import spelled
from gapsol_tui.toolkit.dialog import Dialog
from gapsol_tui.toolkit.display import prose
from gapsol_tui.toolkit.line import Line

_TALLEST = 18


class Choice(NamedTuple):
    label: str
    aside: str
    run: Callable[[], object]


class Picker(Dialog):
    KEYS: ClassVar[tuple[Binding, ...]] = (
        Binding("up", "move(-1)", "choose", key_display="↑↓"),
        Binding("down,tab", "move(1)"),
        Binding("pageup", "move(-10)"),
        Binding("pagedown", "move(10)"),
        Binding("enter", "choose", "go"),
        Binding("escape", "close", "close"),
    )

    def __init__(self, session: Session, title: str, choices: Sequence[Choice]) -> None:
        super().__init__(session, title)
        self.choices = list(choices)
        self._line, self._cursor, self._top = Line("", 0), 0, 0

    @property
    def matching(self) -> list[Choice]:
        """Those with every typed word; `omega` finds ω. Words that were typed in their order come first."""
        typed = spelled(self._line.text).lower()
        labels = ((spelled(choice.label).lower(), choice) for choice in self.choices)
        found = [pair for pair in labels if all(word in pair[0] for word in typed.split())]
        return [choice for _, choice in sorted(found, key=lambda pair: typed not in pair[0])]

    @property
    def chosen(self) -> Choice | None:
        return next(iter(self.matching[self._cursor :]), None)

    def take(self, event: events.Key | events.Paste) -> None:
        bound = isinstance(event, events.Key) and any(event.key == key.key for key in self.KEYS)
        if not bound and (edited := self._line.after(event)):
            self._line, self._cursor = edited, 0
        else:
            super().take(event)

    def action_move(self, step: int) -> None:
        self._cursor = max(min(self._cursor + step, len(self.matching) - 1), 0)

    def action_choose(self) -> None:
        if choice := self.chosen:
            self.action_close()
            choice.run()

    def rows(self, width: int, height: int) -> list[Text]:
        matching, room = self.matching, max(min(height - 1, _TALLEST, len(self.choices)), 1)
        shown = visible(len(matching), self._cursor, room, self._top)
        self._top = shown.start
        rows = [Text.assemble(("find: ", look.FAINT), self._line.render(width - 6, editing=True))]
        for k in shown:
            label, aside, _ = matching[k]
            tail = cut(prose(Text(f" {aside}", look.FAINT)), width // 2)
            row = cut(prose(Text(f"{look.POINTER if k == self._cursor else ' '} {label}")), width - len(tail))
            row.pad_right(width - len(tail) - len(row))
            rows.append(Text.assemble(row, tail, style=look.ACCENT if k == self._cursor else ""))
        rows += [] if matching else [Text("  nothing matches", look.FAINT)]
        return rows + [Text()] * (room + 1 - len(rows))
