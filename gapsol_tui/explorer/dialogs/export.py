"""The dialog that saves what is in view, as the command that reproduces it would."""

import shlex
from pathlib import Path

from rich.text import Text
from textual import events

from gapsol_tui.cli.saving import Destination, check_output
from gapsol_tui.explorer.exporter import Export
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.view import View
from gapsol_tui.explorer.worker.protocol import Failure, Job
from gapsol_tui.plots import look
from gapsol_tui.toolkit.form import Form
from solver.errors import InputError
from solver.runtime import ExistsError, atomic_write, check_writable


class ExportForm(Form):
    def __init__(self, session: Session, arguments: list[str], view: View) -> None:
        self._view, self._link = view, session.link
        self._arguments, self._command = arguments, shlex.join(["gapsol", *arguments])
        intro = Text.assemble(
            "The name's ending chooses what is saved:\n",
            *((".csv .dat .mat" + " .json .npz" * (view.OUTPUT == "-o"), look.STRONG), " the data\n"),
            *((".png .svg .pdf", look.STRONG), " a figure   "),
            *((".sh", look.STRONG), " this command\n\n"),
            (self._command, look.SOLITON),
        )
        super().__init__(f"Export: {session.state.front}", intro, file=f"{session.state.front.lower()}.csv")
        self._asking = self._waiting = False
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
        return key != "escape" if self._export or self._waiting else super().take(event)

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
                self._view.OUTPUT,
                f"./{path}" if str(path).startswith("-") else str(path),
                *(["--force"] if overwrite else []),
            ]
            words = [*self._arguments, *output]
            if job := self._view.saving(Destination(path, overwrite), words):
                self._save(job)
            else:
                self._progress("saving")
                self._export = Export(words, self._progress, self._finish)

    def _save(self, job: Job[None]) -> None:
        """The worker cannot be stopped while it writes, so the job outlives the dialog."""
        name, notify = self.file, self.app.notify

        def finish(failure: Failure | None) -> None:
            if self._waiting:
                self._waiting = False
                self._finish(failure.message if failure else None)
            elif failure:
                notify(f"{name!r} was not saved: {failure.message}", severity="warning")
            else:
                notify(f"Saved {name!r}.")

        self._waiting = True
        self.say(Text(f"saving{look.MORE}", look.FAINT))
        self._link.submit(f"save {name}", job, lambda _: None, finish)

    def left(self) -> None:
        self._waiting = False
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
