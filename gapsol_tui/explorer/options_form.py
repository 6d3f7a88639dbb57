"""The form that is made from a record of options, so that a flag and its field are read in one way."""

from collections.abc import Callable, Iterable
from typing import Any

from rich.text import Text
from textual import events

from gapsol_tui.cli.record import SWITCH, Options
from gapsol_tui.plots import look
from gapsol_tui.toolkit.form import Form
from solver.errors import InputError
from solver.runtime import ExistsError


class OptionsForm(Form):
    """A field for each of `names`, with its help. An empty field stands for the default.

    `answer` gets the options that were changed. If it raises `InputError`, the form stays open.
    """

    def __init__(
        self,
        title: str,
        intro: Text,
        record: Options,
        names: Iterable[str],
        answer: Callable[..., object] = lambda **_: None,
    ) -> None:
        self._record, self._answer, self._asking = record, answer, False
        self._entries = {entry.label: entry for entry in map(record.entry, names)}
        entries = self._entries.items()
        super().__init__(
            title,
            intro,
            {label: SWITCH for label, entry in entries if entry.switch},
            {label: entry.hint for label, entry in entries},
            **{label: entry.text for label, entry in entries},
        )

    def accept(self, changes: dict[str, Any], overwrite: bool) -> None:
        """It may raise `ExistsError`. If the user agrees, it is then called again with `overwrite`."""
        self._answer(**changes)
        self.action_close()

    def take(self, event: events.Key | events.Paste) -> bool:
        if not self._asking:
            return super().take(event)
        self._asking = False
        if isinstance(event, events.Key) and event.key in ("y", "Y"):
            self.action_submit(overwrite=True)
        else:
            self.say(Text("Not overwritten. Type another name."))
        return True

    def action_submit(self, overwrite: bool = False) -> None:
        try:
            self.accept(self._changes(), overwrite)
        except ExistsError:
            self._asking = True
            self.say(Text(f"{self.file!r} exists. Overwrite it? y/n", f"{look.STRONG} {look.WARNING}"))
        except InputError as error:
            if error.field in self._entries and error.field != self.fields.current:
                self.fields.edit(error.field)
            self.refuse(str(error))

    def _changes(self) -> dict[str, Any]:
        changes = {}
        for label, entry in self._entries.items():
            if (text := self.fields.texts[label]) != entry.text:
                try:
                    changes[entry.name] = self._record.read(entry.name, text)
                except InputError as error:
                    raise InputError(str(error), label) from None
        return changes
