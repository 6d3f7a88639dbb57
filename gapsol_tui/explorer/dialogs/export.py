"""The dialog that saves what is in view, as the command that reproduces it would."""

import shlex
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from rich.text import Text
from textual import events

from gapsol_tui.cli.figure_options import FigureOptions
from gapsol_tui.cli.record import option
from gapsol_tui.cli.saving import MU_COMMANDS, Destination, check_output, finish_for
from gapsol_tui.explorer.dialogs.commands import file_argument
from gapsol_tui.explorer.exporter import Export
from gapsol_tui.explorer.options_form import OptionsForm
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.view import View
from gapsol_tui.explorer.worker.protocol import Failure, Job
from gapsol_tui.plots import figures, look
from solver.errors import InputError
from solver.runtime import atomic_write, check_writable


@dataclass(frozen=True)
class ExportOptions(FigureOptions):
    file: str = option("")
    grid: str = option(
        "", "X0:X1:COUNT, like -10:20:601, for evenly spaced x; empty: gapsol's own points", "X0:X1:COUNT"
    )


class ExportForm(OptionsForm):
    def __init__(self, session: Session, arguments: list[str], view: View) -> None:
        self._view, self._link = view, session.link
        self._arguments = arguments
        intro = Text.assemble(
            "The name's ending chooses what is saved:\n",
            *((".csv .dat .mat" + " .json .npz" * (view.OUTPUT == "-o"), look.STRONG), " the data\n"),
            *((".png .svg .pdf", look.STRONG), " a figure   "),
            *((".sh", look.STRONG), " this command\n\n"),
            (shlex.join(["gapsol", *arguments]), look.SOLITON),
        )
        record = ExportOptions(file=f"{session.state.front.lower()}.csv")
        names = ["file", *["grid"] * (arguments[0] == "solve")]
        names += [
            each.name
            for each in fields(FigureOptions)
            if each.name != "mu_axis" or arguments[0] in MU_COMMANDS
        ]
        super().__init__(f"Export: {session.state.front}", intro, record, names)
        self._waiting = False
        self._export: Export | None = None

    def take(self, event: events.Key | events.Paste) -> bool:
        if self._export or self._waiting:
            return not (isinstance(event, events.Key) and event.key == "escape")
        return super().take(event)

    def accept(self, changes: dict[str, Any], overwrite: bool) -> None:
        path, chosen = Path(self.file), replace(ExportOptions(), **changes)
        flags, grid = chosen.arguments(), chosen.grid
        chosen.finish()
        if path.suffix.lower() == ".sh":
            check_writable(path, overwrite=overwrite)
            with atomic_write(path, overwrite=overwrite) as file:
                file.write(f'#!/bin/sh\n{shlex.join(["gapsol", *self._arguments, *flags])} "$@"\n'.encode())
            self._finish(None)
            return
        if grid and figures.is_figure(path):
            raise InputError("a grid is for data: leave it empty for a figure", "grid")
        check_output(target := Destination(path, overwrite, finish_for(path, chosen, self._arguments)))
        output = [self._view.OUTPUT, file_argument(str(path)), *["--force"] * overwrite]
        words = [*self._arguments, *flags, *output]
        if not grid and (job := self._view.saving(target, words)):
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
