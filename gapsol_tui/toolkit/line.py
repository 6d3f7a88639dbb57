"""A line of text being edited."""

from dataclasses import dataclass

from rich.text import Text
from textual import events

from gapsol_tui.plots import look


@dataclass(frozen=True, slots=True)
class Line:
    """Without a `cursor` the whole text is selected, and typing replaces it."""

    text: str
    cursor: int | None = None

    def after(self, event: events.Key | events.Paste) -> "Line | None":
        """The line after a key or pasted text; None if the key is not for it."""
        if isinstance(event, events.Paste):
            return self.typed(event.text.strip())
        return self.typed(event.character or "") if event.is_printable else self.pressed(event.key)

    def typed(self, characters: str) -> "Line":
        characters = "".join(c if c.isprintable() else " " for c in characters)
        if self.cursor is None:
            return Line(characters, len(characters))
        return Line(
            self.text[: self.cursor] + characters + self.text[self.cursor :], self.cursor + len(characters)
        )

    def pressed(self, key: str) -> "Line | None":
        """The line after an editing key; None if it is not one."""
        text, at = self.text, len(self.text) if self.cursor is None else self.cursor
        if key == "ctrl+u" or (self.cursor is None and key in ("backspace", "delete")):
            return Line("", 0)
        before = max(at - 1, 0)
        return {
            "left": Line(text, before),
            "right": Line(text, min(at + 1, len(text))),
            "home": Line(text, 0),
            "ctrl+a": Line(text, 0),
            "end": Line(text, len(text)),
            "ctrl+e": Line(text, len(text)),
            "backspace": Line(text[:before] + text[at:], before),
            "delete": Line(text[:at] + text[at + 1 :], at),
        }.get(key)

    def render(self, width: int, editing: bool) -> Text:
        """The part round the cursor, with a mark on each side that is cut."""
        width = max(width, 3)
        text = self.text + " " * (editing and (self.cursor is not None or not self.text))
        at = (self.cursor or 0) if editing else 0
        start = max(min(at + 2, len(text)) - width, 0)
        part = text[start : start + width]
        if start:
            part = look.MORE + part[1:]
        if start + width < len(text):
            part = part[:-1] + look.MORE
        shown = Text(part)
        if editing and self.cursor is None:
            shown.stylize(look.CURSOR)
        elif editing:
            shown.stylize(look.CURSOR, at - start, at - start + 1)
        return shown
