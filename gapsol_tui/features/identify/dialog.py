"""The dialog that names the profile in a file, and opens the tree at its code."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from rich.text import Text

from gapsol_tui.cli.record import option
from gapsol_tui.explorer import wording
from gapsol_tui.explorer.options_form import OptionsForm
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.shell.tabs import Tabs
from gapsol_tui.explorer.state import FIRST_VIEW
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.features.identify import report as identified
from gapsol_tui.features.identify.job import identify_file
from gapsol_tui.features.identify.options import IdentifyOptions
from gapsol_tui.plots import look
from gapsol_tui.text import naming
from gapsol_tui.toolkit.form import Form
from solver.analyses.identify import Identification
from solver.model import Progress

_CHANNEL = "identify"


def dialog(session: Session, tabs: Tabs) -> Form:
    return IdentifyForm(session)


@dataclass(frozen=True)
class _Asked(IdentifyOptions):
    file: str = option("")


class IdentifyForm(OptionsForm):
    TYPED = ("file", "columns", "tolerance")

    def __init__(self, session: Session) -> None:
        problem = session.state.problem
        intro = Text(
            "x and ψ as text, NumPy, .mat or HDF5. An export of gapsol brings its parameters. Any other "
            f"file is read at {naming.parameters(problem.equation, problem.depth)}. Columns, like 1,3 or "
            "x,u, may be left out."
        )
        super().__init__("Identify a profile", intro, _Asked(), self.TYPED)
        self.session = session

    def accept(self, changes: dict[str, Any], overwrite: bool) -> None:
        if not self.file:
            self.left()
            self.refuse("type the name of a file")
            return
        problem, asked = self.session.state.problem, _Asked(**changes)
        self._hear(Progress("waiting for the solver"))
        job = partial(identify_file, self.file, asked, problem.equation, problem.depth)
        self.session.link.submit(_CHANNEL, job, self._hear, self._finish)

    def left(self) -> None:
        self.session.link.cancel(_CHANNEL)

    def _hear(self, step: Progress | Identification) -> None:
        if isinstance(step, Progress):
            self.say(Text(f"{step.stage}{look.MORE}", look.FAINT))
        else:
            self._open(step)

    def _open(self, found: Identification) -> None:
        problem = replace(self.session.state.problem, equation=found.equation, node=found.code)
        self.action_close()
        self.session.view(problem, front=FIRST_VIEW)
        self.session.focus.home()
        summary = (
            f"Identified {wording.title(problem)}. Distance {identified.size(found.distance)} of the peak, "
            f"noise {identified.size(found.noise)}. Shift {identified.placement(found)}."
        )
        self.app.notify(
            " ".join([summary, *found.notes]), severity="warning" if found.notes else "information"
        )

    def _finish(self, failure: Failure | None) -> None:
        if failure:
            self.fields.edit("columns" if failure.field == "columns" else "file")
            self.refuse(failure.message.replace("like --columns", "in the columns field, like"))
