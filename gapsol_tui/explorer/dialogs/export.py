"""The dialog that saves what is in view, by running the command that reproduces it."""

import shlex
from pathlib import Path

from rich.text import Text
from textual import events

from gapsol_tui.cli.saving import check_output
from gapsol_tui.explorer.exporter import Export
from gapsol_tui.explorer.session import Session
from gapsol_tui.plots import look
from gapsol_tui.toolkit.form import Form
from solver.errors import InputError
from solver.runtime import ExistsError, atomic_write, check_writable


class ExportForm(Form):
    def __init__(self, session: Session, arguments: list[str], flag: str) -> None:
        """`flag` is the option that saves a file."""
        self._flag = flag
        self._arguments, self._command = arguments, shlex.join(["gapsol", *arguments])
        intro = Text.assemble(
            "The name's ending chooses what is saved:\n",
            *((".csv .json .npz" if flag == "-o" else ".csv", look.STRONG), " the data   "),
            *((".png .svg .pdf", look.STRONG), " a figure   "),
            *((".sh", look.STRONG), " this command\n\n"),
            (self._command, look.SOLITON),
        )
        super().__init__(f"Export: {session.state.front}", intro, file=f"{session.state.front.lower()}.csv")
        self._asking = False
        self._export: Export | None = None

    def take(self, event: events.Key | events.Paste) -> bool:
        key = event.key if isinstance(event, events.Key) else None
        if self._asking:
            self._asking = False
            if key in ("y", "Y"):
                self.action_submit(overwrite=True)
            else:
                self.say(Text("Not overwritten. Type another name."))
            return True
        return key != "escape" if self._export else super().take(event)

    def action_submit(self, overwrite: bool = False) -> None:
        path = Path(self.file)
        try:
            if path.suffix.lower() == ".sh":
                check_writable(path, overwrite=overwrite)
                with atomic_write(path, overwrite=overwrite) as file:
                    file.write(f'#!/bin/sh\n{self._command} "$@"\n'.encode())
                self._finish(None)
                return
            check_output(path, overwrite=overwrite)
        except ExistsError:
            self._asking = True
            self.say(Text(f"{self.file!r} exists. Overwrite it? y/n", f"{look.STRONG} {look.WARNING}"))
        except InputError as error:
            self.refuse(str(error))
        else:
            # A name that starts with a minus would be taken for an option.
            output = [
                self._flag,
                f"./{path}" if str(path).startswith("-") else str(path),
                *(["--force"] if overwrite else []),
            ]
            self._progress("saving")
            self._export = Export([*self._arguments, *output], self._progress, self._finish)

    def left(self) -> None:
        if self._export:
            self._export.cancel()
            self.app.notify(f"The export of {self.file!r} was stopped.", severity="warning")

    def _progress(self, stage: str) -> None:
        self.say(Text(f"{stage}{look.MORE} (esc stops)", look.FAINT))

    def _finish(self, failure: str | None) -> None:
        self._export = None
        if failure:
            self.refuse(failure)
        else:
            self.action_close()
            self.app.notify(f"Saved {self.file!r}.")
