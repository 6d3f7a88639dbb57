"""A dialog of a few fields, with its outcome shown in place so that a slip can be mended."""

import os
from contextlib import suppress

from rich.text import Text
from textual import events
from textual.binding import Binding

from gapsol_tui.explorer.session import Session
from gapsol_tui.plots import look
from gapsol_tui.toolkit.dialog import Dialog
from gapsol_tui.toolkit.line import Line

_MOST_NAMES = 12


class Form(Dialog):
    """Tab completes a field that is called `file`."""

    KEYS = (
        Binding("enter", "submit", "go"),
        Binding("tab", "complete", "complete"),
        Binding("up,shift+tab", "move(-1)"),
        Binding("down", "move(1)"),
        Binding("escape", "close", "close"),
    )

    def __init__(self, session: Session, title: str, intro: Text, **fields: str) -> None:
        super().__init__(session, title)
        self._intro, self._outcome = intro, Text()
        self.lines = {name: Line(text) for name, text in fields.items()}
        self.field = next(iter(fields))

    @property
    def file(self) -> str:
        """The name in the field `file`. A terminal quotes that of a file which is dropped on it."""
        name = self.lines["file"].text.strip()
        if len(name) > 1 and name[0] == name[-1] and name[0] in "'\"" and not os.path.lexists(name):
            name = name[1:-1]
        return os.path.expanduser(name)

    def take(self, event: events.Key | events.Paste) -> None:
        if edited := self.lines[self.field].after(event):
            self.lines[self.field] = edited
        else:
            super().take(event)

    def action_submit(self) -> None:
        raise NotImplementedError

    def action_move(self, step: int) -> None:
        names = list(self.lines)
        self.field = names[(names.index(self.field) + step) % len(names)]

    def action_complete(self) -> None:
        if self.field != "file":
            self.action_move(1)
            return
        (folder, start), names = os.path.split(self.file), []
        with suppress(OSError, ValueError), os.scandir(folder or ".") as entries:
            names = sorted(
                entry.name + "/" * entry.is_dir() for entry in entries if entry.name.startswith(start)
            )
        names = [name for name in names if name.isprintable() and (start or not name.startswith("."))]
        if names:
            text = os.path.join(folder, os.path.commonprefix(names))  # noqa: RUF071
            self.lines["file"] = Line(text, len(text))
        listed = "  ".join(names[:_MOST_NAMES] + [look.MORE] * (len(names) > _MOST_NAMES))
        self.say(Text(listed if len(names) > 1 else "", look.FAINT))

    def say(self, outcome: Text) -> None:
        self._outcome = outcome
        self.session.focus.changed()

    def refuse(self, message: str) -> None:
        self.say(Text.assemble((f"{look.WRONG} ", look.BAD), message))

    def rows(self, width: int, height: int) -> list[Text]:
        indent, rows = max(map(len, self.lines)) + 4, []
        for name, line in self.lines.items():
            editing = name == self.field
            label = f"{look.POINTER if editing else ' '} {name}".ljust(indent)
            rows.append(
                Text.assemble(
                    (label, look.ACCENT if editing else look.FAINT), line.render(width - indent, editing)
                )
            )
        outcome = self.wrapped(self._outcome, width)
        # In a short window the introduction gives way, and then the blank rows.
        intro, room = self.wrapped(self._intro, width), height - len(rows) - len(outcome) - 2
        if len(intro) > room > 0:
            intro[room - 1 :] = [Text(look.MORE)]
        return [*intro, Text(), *rows, Text(), *outcome] if room > 0 else [*rows, *outcome]
