"""Named values, one to a row, of which one is edited in Textual's `Input`."""

from collections.abc import Callable, Mapping, Sequence

from rich.segment import Segment
from rich.text import Text
from textual import events
from textual.binding import Binding
from textual.strip import Strip
from textual.widgets import Input

from gapsol_tui.plots import look
from gapsol_tui.toolkit import keys
from gapsol_tui.toolkit.display import prose
from gapsol_tui.toolkit.rows import OneStyle, strips

_EDITING = [
    Binding("alt+b,alt+left", "cursor_left_word"),
    Binding("alt+f,alt+right", "cursor_right_word"),
    Binding("alt+d,ctrl+delete", "delete_right_word"),
    Binding("alt+backspace,ctrl+backspace", "delete_left_word"),
    *(key for key in Binding.make_bindings(Input.BINDINGS) if key.action != "submit"),
]
_STEPS = {"space": 1, "right": 1, "left": -1}


class Editor(Input, can_focus=False):
    """It is handed its keys by `take`, and not by Textual's focus."""

    def __init__(self) -> None:
        super().__init__(compact=True)
        self.cursor_blink, self.has_focus, self.aside = False, True, ""

    def take(self, event: events.Key | events.Paste) -> bool:
        if isinstance(event, events.Key) and not event.is_printable:
            return keys.press(event, keys.owned(self, _EDITING))
        typed = event.text.strip() if isinstance(event, events.Paste) else event.character or ""
        self.replace("".join(c if c.isprintable() else " " for c in typed), *self.selection)
        return True

    def on_resize(self) -> None:
        self.scroll_to(x=max(self.cursor_position + 2 - self.size.width, 0), animate=False, force=True)

    def render_line(self, y: int) -> Strip:
        """Each side that is cut has a mark, since a cut number would read as another."""
        width, start, more = self.size.width, self.scroll_offset.x, Strip([Segment(look.MORE)])
        strip = super().render_line(y).crop(0, width)
        if start + width < len(self.value):
            strip = strip.crop(0, width - 1) + more
        elif self.aside and len(self.value) + len(self.aside) < width:
            strip = strip.crop(0, len(self.value) + 1) + strips(Text(self.aside, look.FAINT), self)[0]
        return (more + strip.crop(1) if start else strip).adjust_cell_length(width, self.rich_style)


class Fields(OneStyle):
    """One `Input` moves from row to row, so that a long form costs no more than a short one."""

    def __init__(
        self,
        on_click: Callable[[str], object] | None = None,
        choices: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        """A field with `choices` is a selector."""
        self._editor = Editor()
        super().__init__(self._editor)
        self._texts: dict[str, str] = {}
        self._labels: Mapping[str, Text] = {}
        self._asides: Mapping[str, str] = {}
        self._clicked, self.current = on_click or self.edit, ""
        self._choices = choices or {}

    @property
    def texts(self) -> dict[str, str]:
        return self._texts | {self.current: self._editor.value} if self.current else {}

    def fill(self, texts: Mapping[str, str], current: str) -> None:
        """The text of `current` is selected, so that typing replaces it."""
        self._texts, self.current, self._editor.value = dict(texts), current, texts[current]
        self._editor.select_all()

    def edit(self, name: str) -> None:
        self.fill(self.texts, name)
        self.list_all()

    def clear(self, *names: str) -> None:
        """Empty some fields other than the current one."""
        self._texts |= dict.fromkeys(names, "")

    def put(self, text: str) -> None:
        self._editor.value = text
        self._editor.action_end()

    def take(self, event: events.Key | events.Paste) -> bool:
        """In a selector, Space and the arrows step, and a letter takes the choice that starts with it."""
        if not (choices := self._choices.get(self.current)):
            return self._editor.take(event)
        if isinstance(event, events.Key) and event.key in _STEPS:
            value = self._editor.value
            place = choices.index(value) + _STEPS[event.key] if value in choices else 0
            self.put(choices[place % len(choices)])
        elif isinstance(event, events.Key) and event.is_printable:
            self.put(
                next((each for each in choices if each[0].lower() == event.character), self._editor.value)
            )
        else:
            return False
        return True

    def list_all(self) -> None:
        """Label each row by its name."""
        indent = max(map(len, self._texts)) + 4
        self.list_rows({name: label(name, indent, name == self.current) for name in self._texts}, {}, True)

    def list_rows(self, labels: Mapping[str, Text], asides: Mapping[str, str], editing: bool) -> None:
        """Show the rows that have `labels`. An aside follows its value."""
        self._labels, self._asides, editor = labels, asides, self._editor
        editing = editing and self.current not in self._choices
        self.styles.height, editor.display = len(labels), editing and self.current in labels
        if editor.display:
            indent, editor.aside = len(labels[self.current]), asides.get(self.current, "")
            editor.styles.offset = indent, list(labels).index(self.current)
            editor.styles.margin = 0, indent, 0, 0
            editor.refresh()
        self.refresh()

    def name_at(self, event: events.MouseEvent) -> str:
        """That of the row under the pointer, if there is one."""
        return dict(enumerate(self._labels)).get(event.screen_y - self.region.y, "")

    def on_click(self, event: events.Click) -> None:
        if name := self.name_at(event):
            if name != self.current:
                self._clicked(name)
            x = event.screen_x - self.region.x - len(self._labels.get(name, ""))
            for choice, option in self._options(name) if name == self.current else ():
                if 0 <= x < len(option):
                    self.put(choice)
                x -= len(option)

    def _options(self, name: str) -> list[tuple[str, Text]]:
        """The page of choices with the chosen one. Dots at an end stand for the next choice there."""
        options = [(choice, self._option(name, choice)) for choice in self._choices.get(name, ())]
        room = self.size.width - len(self._labels.get(name, ""))
        if sum(len(option) for _, option in options) - 1 <= room or len(options) < 3:
            return options
        dots, start = prose(Text(f"{look.MORE} ", look.FAINT)), 0
        chosen = next((k for k, (choice, _) in enumerate(options) if choice == self.texts[name]), 0)
        stop = 1
        while stop < len(options):
            if sum(len(option) for _, option in options[start : stop + 1]) + 2 * len(dots) > room:
                if chosen < stop:
                    break
                start = stop
            stop += 1
        before, after = options[max(start - 1, 0) : start], options[stop : stop + 1]
        return [*((c, dots) for c, _ in before), *options[start:stop], *((c, dots) for c, _ in after)]

    def _option(self, name: str, choice: str) -> Text:
        chosen = choice == self.texts[name]
        return prose(Text(f"{look.SELECTOR[chosen]} {choice} ", "" if chosen else look.FAINT))

    def render_line(self, y: int) -> Strip:
        row = Text()
        for name in list(self._labels)[y : y + 1]:
            aside = " " * bool(self.texts.get(name)) + self._asides[name] if name in self._asides else ""
            value = [option for _, option in self._options(name)]
            row = Text.assemble(
                self._labels[name], *value or [Text(self.texts.get(name, ""))], (aside, look.FAINT)
            )
            row.rstrip()
            row.truncate(max(self.size.width, 1), overflow="ellipsis")
        return strips(row, self)[0]


def label(name: str, width: int, editing: bool) -> Text:
    mark, style = (look.POINTER, look.ACCENT) if editing else (" ", look.FAINT)
    return Text(f"{mark} {name}".ljust(width), style)


def refusal(message: str) -> Text:
    return Text.assemble((f"{look.WRONG} ", look.BAD), message)
