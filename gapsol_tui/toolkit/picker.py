"""A list to choose from, narrowed by typing."""

from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar, NamedTuple

from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual import events
from textual.binding import Binding
from textual.content import Content
from textual.strip import Strip
from textual.widgets import OptionList

from gapsol_tui.plots import look
from gapsol_tui.toolkit.display import prose
from gapsol_tui.toolkit.fields import Fields
from gapsol_tui.toolkit.focus import Dialog
from gapsol_tui.toolkit.matching import score
from gapsol_tui.toolkit.rows import cut

_TALLEST = 18


class Choice(NamedTuple):
    label: str
    aside: str
    run: Callable[[], object]


class _List(OptionList, can_focus=False):
    def on_mouse_scroll_down(self, event: events.MouseEvent) -> None:
        """The picker moves the choice, which scrolling would leave out of sight."""
        event.prevent_default()

    on_mouse_scroll_up = on_mouse_scroll_down

    def render_line(self, y: int) -> Strip:
        """A pointer, so that the choice is not told by colour alone."""
        strip = super().render_line(y)
        chosen = self.scroll_offset.y + y == self.highlighted
        pointer = Segment(look.POINTER, self.rich_style + Style(meta={"option": self.highlighted}))
        return Strip([pointer, *strip.crop(1)]) if chosen else strip


class Picker(Dialog):
    KEYS: ClassVar[tuple[Binding, ...]] = (
        Binding("up", "move(-1)", "choose", key_display="↑↓"),
        Binding("down,tab", "move(1)"),
        Binding("pageup", "move(-10)"),
        Binding("pagedown", "move(10)"),
        Binding("enter", "choose", "go"),
        Binding("escape", "close", "close"),
    )

    def __init__(
        self,
        title: str,
        choices: Sequence[Choice],
        synonyms: Callable[[str], Mapping[str, float]] = lambda _: {},
    ) -> None:
        self._synonyms = synonyms
        self.complete: Callable[[str, list[Choice]], list[Choice]] = lambda _, matching: matching
        """It may add choices that are made from the typed text to those that match it."""
        self._find, self._list = Fields(lambda _: None), _List(markup=False, compact=True)
        super().__init__(title, self._find, self._list)
        self._find.fill({"find": ""}, "find")
        self._find.list_rows({"find": Text("find: ", look.FAINT)}, {}, editing=True)
        self.choices, self._width = list(choices), 0
        self.narrow()

    @property
    def chosen(self) -> Choice | None:
        return next(iter(self._matching[self._list.highlighted or 0 :]), None)

    @property
    def edited(self) -> bool:
        return bool(self._find.texts["find"])

    def take(self, event: events.Key | events.Paste) -> bool:
        before = self._find.texts
        bound = isinstance(event, events.Key) and any(event.key == key.key for key in self.KEYS)
        taken = not bound and self._find.take(event)
        if self._find.texts != before:
            self._list.highlighted = None
            self.narrow()
        return taken

    def narrow(self) -> None:
        """List the best matches first, and equals in their given order."""
        typed, place = self._find.texts["find"], self._list.highlighted or 0
        scores = {choice: score(typed, choice.label, self._synonyms(choice.label)) for choice in self.choices}
        matching = sorted(filter(scores.get, scores), key=lambda choice: -scores[choice])
        self._matching = self.complete(typed, matching) if typed else matching
        self._width = self.inner_width
        self._list.styles.height = max(min(self.app.size.height - 4, _TALLEST, len(self.choices)), 1)
        self._list.set_options([*map(self._row, self._matching)] or [Text("  nothing matches", look.FAINT)])
        self._list.highlighted = place

    def on_resize(self) -> None:
        if self._width != self.inner_width:
            self.narrow()
        self._list.scroll_to_highlight()

    def on_option_list_option_selected(self) -> None:
        self.action_choose()

    def on_mouse_scroll_down(self) -> None:
        self.action_move(1)

    def on_mouse_scroll_up(self) -> None:
        self.action_move(-1)

    def action_move(self, step: int) -> None:
        self._list.highlighted = (self._list.highlighted or 0) + step

    def action_choose(self) -> None:
        if choice := self.chosen:
            self.action_close()
            choice.run()

    def _row(self, choice: Choice) -> Content:
        tail = cut(prose(Text(f" {choice.aside}")), self._width // 2).plain
        room = self._width - len(tail)
        return Content.assemble(
            cut(prose(Text(f"  {choice.label}")), room).plain.ljust(room), (tail, look.FAINT)
        )
