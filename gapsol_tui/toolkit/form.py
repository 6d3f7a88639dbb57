"""A dialog of a few fields, with its outcome shown in place so that a slip can be mended."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress

from rich.text import Text
from textual import events
from textual.binding import Binding

from gapsol_tui.plots import look
from gapsol_tui.toolkit.fields import Fields, refusal
from gapsol_tui.toolkit.focus import Dialog
from gapsol_tui.toolkit.rows import Remark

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

    def __init__(
        self,
        title: str,
        intro: Text,
        choices: Mapping[str, Sequence[str]] | None = None,
        hints: Mapping[str, str] | None = None,
        /,
        **texts: str,
    ) -> None:
        """A field with `choices` is a selector. Its hint is shown while the cursor is in it."""
        self._intro, self.fields, self._outcome = Remark(), Fields(self._edit, choices), Remark()
        super().__init__(title, self._intro, self.fields, self._outcome)
        self._intro.add_class("intro").say(intro)
        self._hints = hints or {}
        self.fields.fill(texts, next(iter(texts)))
        self._given = texts
        self._edit(self.fields.current)

    @property
    def edited(self) -> bool:
        return self.fields.texts != self._given

    @property
    def file(self) -> str:
        """The name in the field `file`. A terminal quotes that of a file which is dropped on it."""
        name = self.fields.texts["file"].strip()
        if len(name) > 1 and name[0] == name[-1] and name[0] in "'\"" and not os.path.lexists(name):
            name = name[1:-1]
        return os.path.expanduser(name)

    def take(self, event: events.Key | events.Paste) -> bool:
        return self.fields.take(event)

    def on_mouse_scroll_down(self) -> None:
        self.action_move(1)

    def on_mouse_scroll_up(self) -> None:
        self.action_move(-1)

    def action_submit(self) -> None:
        raise NotImplementedError

    def action_move(self, step: int) -> None:
        names = list(self.fields.texts)
        self._edit(names[(names.index(self.fields.current) + step) % len(names)])

    def _edit(self, name: str) -> None:
        self.fields.edit(name)
        if self._hints:
            self.say(Text(self._hints[name], look.FAINT))

    def action_complete(self) -> None:
        if self.fields.current != "file":
            self.action_move(1)
            return
        (folder, start), names = os.path.split(self.file), []
        with suppress(OSError, ValueError), os.scandir(folder or ".") as entries:
            names = sorted(
                entry.name + "/" * entry.is_dir() for entry in entries if entry.name.startswith(start)
            )
        names = [name for name in names if name.isprintable() and (start or not name.startswith("."))]
        if names:
            self.fields.put(os.path.join(folder, os.path.commonprefix(names)))  # noqa: RUF071
        listed = "  ".join(names[:_MOST_NAMES] + ([look.MORE] if len(names) > _MOST_NAMES else []))
        self.say(Text(listed if len(names) > 1 else "", look.FAINT))

    def say(self, outcome: Text) -> None:
        self._outcome.say(outcome)
        self._fit()

    def refuse(self, message: str) -> None:
        self.say(refusal(message))

    def on_resize(self) -> None:
        self._fit()

    def _fit(self) -> None:
        """In a short window the introduction gives way."""
        outcome = self._outcome.text.wrap(self.app.console, self.inner_width)
        room = self.app.size.height - 5 - len(self.fields.texts) - len(outcome)
        self._intro.display, self._intro.styles.max_height = room > 0 and bool(self._intro.text), max(room, 0)
