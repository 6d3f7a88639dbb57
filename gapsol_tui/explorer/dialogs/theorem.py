"""The page that states what is proved, and follows the proof until then."""

from rich.text import Text
from textual.binding import Binding

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.dialogs.commands import CertificateForm
from gapsol_tui.explorer.dialogs.copying import copy
from gapsol_tui.explorer.proofs import Subject, Theorem, proof_arguments
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.plots import look
from gapsol_tui.text import naming
from gapsol_tui.toolkit.page import Page
from solver.model import Equation, Progress


class TheoremPage(Page):
    """It starts the proof if need be. Closing the page leaves that running."""

    KEYS = (
        Binding("c", "copy", "copy"),
        Binding("l", "copy(True)", "copy LaTeX"),
        Binding("s", "save", "save certificate"),
        Binding("x", "stop", "stop"),
        *Page.KEYS,
    )

    def __init__(self, session: Session, subject: Subject, closer: str) -> None:
        super().__init__("Proof", [], closer)
        self._session, self._subject = session, subject
        session.proofs.start(subject)
        session.proofs.watchers.append(self._write)
        self._write()

    def left(self) -> None:
        self._session.proofs.watchers.remove(self._write)

    def action_copy(self, latex: bool = False) -> None:
        if isinstance(found := self._session.proofs.get(self._subject), Theorem):
            copy(self._session, found.latex if latex else found.statement)

    def action_save(self) -> None:
        self._session.focus.open(CertificateForm(self._session, proof_arguments(self._subject)))

    def action_stop(self) -> None:
        self._session.proofs.keep_only()

    def _write(self) -> None:
        subject = self._subject
        if isinstance(subject, Equation):
            name = f"All codes at {naming.parameters(subject, self._session.state.problem.depth)}"
        else:
            name = f"Near the profile computed for {wording.title(subject)}"
        match self._session.proofs.get(subject):
            case Theorem(statement, left_out=left_out):
                body = Text.assemble(statement, (f"\n\nNot proved: {left_out}.", look.FAINT))
            case Failure(message):
                body = Text(f"{look.WRONG} {message}", look.WARNING)
            case Progress() as progress:
                body = wording.busy(progress)
            case None:
                body = Text("Stopped. Open this page again to start anew.", look.WARNING)
        self.rewrite([Text(name, look.ACCENT), body])
