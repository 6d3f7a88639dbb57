"""The dialog that names the profile in a file, and opens the tree at its code."""

import os
from dataclasses import replace
from functools import partial

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widgets import Input, Static

from gapsol_tui import identified, naming
from gapsol_tui.explorer import wording
from gapsol_tui.explorer.jobs.identify import identify_file
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.plots import look
from solver.identifying.record import Identification
from solver.records import Progress

_CHANNEL = "identify"


class IdentifyScreen(ModalScreen[None]):
    """A failure is shown in place, so that the name or the columns can be mended."""

    AUTO_FOCUS = "#file"
    BINDINGS = [  # noqa: RUF012
        Binding("escape", "dismiss"),
        Binding("down", "app.focus_next"),
        Binding("up", "app.focus_previous"),
        Binding("ctrl+c", "app.quit", priority=True),
    ]
    DEFAULT_CSS = """
    IdentifyScreen { align: center middle; }
    IdentifyScreen > Vertical {
        width: 100%; max-width: 76; height: auto; max-height: 100%; padding: 0 1;
        border: heavy ansi_cyan; background: ansi_default;
    }
    IdentifyScreen Input, IdentifyScreen Input:focus {
        height: 3; padding: 0 1; border: round ansi_bright_black; background: ansi_default;
        border-title-color: ansi_default;
    }
    IdentifyScreen Input:focus { border: heavy ansi_cyan; }
    IdentifyScreen #outcome { min-height: 2; }
    """

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._file = Input(id="file", select_on_focus=False)
        self._columns = Input(placeholder="automatic, or like 1,3 or x,u", select_on_focus=False)
        self._outcome = Static(id="outcome")

    def compose(self) -> ComposeResult:
        problem = self._session.state.problem
        self._file.border_title, self._columns.border_title = "file", "columns"
        with Vertical() as box:
            box.border_title, box.border_subtitle = (
                "Identify a profile",
                "enter identify  tab field  esc close",
            )
            yield Static(
                Text(
                    "x and ψ as text, .npy or .npz. An export of gapsol brings its parameters. "
                    f"Any other file is read at {naming.parameters(problem.equation, problem.depth)}."
                )
            )
            yield from (self._file, self._columns, self._outcome)

    def on_input_submitted(self) -> None:
        name, problem = self._file.value.strip(), self._session.state.problem
        # A terminal quotes the name of a file that is dropped on it.
        if len(name) > 1 and name[0] == name[-1] and name[0] in "'\"" and not os.path.lexists(name):
            name = name[1:-1]
        if not name:
            self._session.link.cancel(_CHANNEL)
            self._finish(Failure("type the name of a file"))
            return
        columns = self._columns.value.strip() or None
        job = partial(identify_file, os.path.expanduser(name), columns, problem.equation, problem.depth)
        self._take(Progress("waiting for the solver"))
        self._session.link.submit(_CHANNEL, job, self._take, self._finish)

    def on_unmount(self) -> None:
        self._session.link.cancel(_CHANNEL)

    def _take(self, step: Progress | Identification) -> None:
        if isinstance(step, Progress):
            self._outcome.update(Text(f"{step.stage}{look.MORE}", look.FAINT))
        elif self.is_current:
            self._open(step)

    def _open(self, found: Identification) -> None:
        problem = replace(self._session.state.problem, equation=found.equation, node=found.code)
        self._session.view(problem)
        summary = (
            f"Distance {identified.size(found.distance)} of the peak, noise {identified.size(found.noise)}. "
            f"Shift {identified.placement(found)}."
        )
        self.app.notify(
            " ".join([summary, *found.notes]),
            title=f"Identified {wording.title(problem)}",
            severity="warning" if found.notes else "information",
            timeout=20 if found.notes else 10,
            markup=False,
        )
        self.dismiss()

    def _finish(self, failure: Failure | None) -> None:
        if failure:
            message = failure.message.replace("like --columns", "in the columns field, like")
            self._outcome.update(Text.assemble((f"{look.WRONG} ", look.BAD), message))
            (self._columns if failure.field == "columns" else self._file).focus()
