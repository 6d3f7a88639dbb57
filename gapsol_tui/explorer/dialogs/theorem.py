"""The page that states what is proved, and follows the proof until then."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from rich.text import Text
from textual.binding import Binding

from gapsol_tui.cli.record import Options, option
from gapsol_tui.explorer import wording
from gapsol_tui.explorer.dialogs.commands import CertificateForm, ReportPage, saving
from gapsol_tui.explorer.dialogs.copying import copy
from gapsol_tui.explorer.options_form import OptionsForm
from gapsol_tui.explorer.proofs import Subject, Theorem, proof_arguments
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.plots import look
from gapsol_tui.text import naming
from gapsol_tui.text.arguments import equation_arguments
from gapsol_tui.toolkit.page import Page
from solver.analyses import proof
from solver.model import Equation, Progress, format_code
from solver.numbers import parse_whole


@dataclass(frozen=True)
class RegionOptions(Options):
    omega: str = option("", hint="an interval of ω, like 0.95:1.05, or one value")
    A: str = option("", hint="an interval of A, like -3.01:-2.99, or one value")
    jobs: str = option("1", hint="the processes that share the boxes")
    file: str = option("", hint="the certificate, a .json file; with no name, none is saved")


class RegionForm(OptionsForm):
    """It runs `gapsol prove` over intervals, which start near the subject's own values."""

    def __init__(self, session: Session, subject: Subject) -> None:
        self._session, self._code = session, None if isinstance(subject, Equation) else subject.code
        self._equation = equation = subject if isinstance(subject, Equation) else subject.equation
        omega, reach = equation.omega.decimal, Decimal(f"{equation.medium.energy / 50:.0e}")
        self._start = RegionOptions(f"{omega - reach}:{omega + reach}", repr(equation.A))
        claim = f"the soliton {naming.short_code(self._code)} exists" if self._code else "all codes exist"
        names = ["omega", *["A"] * (not equation.U), "jobs", "file"]
        super().__init__("Prove a region", Text(f"Prove that {claim} for every value."), self._start, names)

    def accept(self, changes: dict[str, Any], overwrite: bool) -> None:
        chosen = replace(self._start, **changes)
        texts = {"omega": chosen.omega} | ({} if self._equation.U else {"A": chosen.A})
        ends = {name: proof.parse_range(text, name) for name, text in texts.items()}
        ranges = {
            name: f"{low}:{high}" if name == "omega" or low < high else f"{low}"
            for name, (low, high) in ends.items()
        }
        words = ["prove", *equation_arguments(self._equation, **ranges)]
        words += ["--code", format_code(self._code)] if self._code else ["--all-codes"]
        words += ["--jobs", chosen.jobs] * (parse_whole(chosen.jobs, "jobs", 1, 1024) > 1)
        self._session.focus.open(ReportPage(self._session, "Proof", [*words, *saving(self.file, overwrite)]))


class TheoremPage(Page):
    """It starts the proof if need be. Closing the page leaves that running."""

    KEYS = (
        Binding("c", "copy", "copy"),
        Binding("l", "copy(True)", "LaTeX"),
        Binding("s", "save", "save"),
        Binding("r", "region", "region"),
        Binding("u", "unstable", "instability"),
        Binding("n", "complete", "no others"),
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

    def action_region(self) -> None:
        self._session.focus.open(RegionForm(self._session, self._subject))

    def action_unstable(self) -> None:
        if isinstance(self._subject, Equation):
            self.app.notify("Instability is proved for one soliton: open its proof with V.")
        else:
            words = [*proof_arguments(self._subject), "--unstable"]
            self._session.focus.open(CertificateForm(self._session, words))

    def action_complete(self) -> None:
        equation = self._subject if isinstance(self._subject, Equation) else self._subject.equation
        self._session.focus.open(CertificateForm(self._session, [*proof_arguments(equation), "--complete"]))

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
