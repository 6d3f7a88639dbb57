"""Commands that have no view: each runs as it would in a shell, and its report is shown on a page."""

import os
import shlex
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from rich.text import Text
from textual.binding import Binding

from gapsol_tui.cli.record import Options, option
from gapsol_tui.explorer.dialogs.copying import copy
from gapsol_tui.explorer.exporter import Export
from gapsol_tui.explorer.options_form import OptionsForm
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import Problem
from gapsol_tui.plots import look
from gapsol_tui.text.arguments import in_depth_form, soliton_arguments
from gapsol_tui.toolkit.fields import refusal
from gapsol_tui.toolkit.page import Page
from solver.errors import InputError
from solver.numbers import parse_whole
from solver.runtime import check_writable


class ReportPage(Page):
    """It shows the report from the words `start` on. Closing the page stops the command."""

    KEYS = (Binding("c", "copy", "copy"), *Page.KEYS)

    def __init__(self, session: Session, title: str, words: list[str], start: str = "") -> None:
        super().__init__(title, [])
        self._session, self._start = session, start
        self._command = Text(shlex.join(["gapsol", *words]), look.SOLITON)
        self._run = Export(words, self._progress, self._finish, self.inner_width)
        self._progress("starting")

    def left(self) -> None:
        self._run.cancel()

    def action_copy(self) -> None:
        copy(self._session, f"{self._command}\n{self._run.report}")

    def _progress(self, stage: str) -> None:
        self.rewrite([self._command, Text(f"{stage}{look.MORE} (esc stops)", look.FAINT)])

    def _finish(self, failure: str | None) -> None:
        report = self._run.report[max(self._run.report.find(self._start), 0) :].rstrip()
        remarks = [Text(remark, look.WARNING) for remark in self._run.remarks if remark != failure]
        parts = self._command, refusal(failure) if failure else None, *remarks, Text(report)
        self.rewrite([part for part in parts if part])


@dataclass(frozen=True)
class ProofOptions(Options):
    file: str = option("", hint="the certificate, a .json file")
    max_words: int | None = option(
        None,
        "give up if the proof of all codes needs more words",
        "N",
        parse=lambda text: parse_whole(text, "max-words", 1, 10**9),
    )


class CertificateForm(OptionsForm):
    """It runs `words`, a `gapsol prove` command."""

    def __init__(self, session: Session, words: list[str]) -> None:
        self._session, self._words = session, in_depth_form(words) if session.state.problem.depth else words
        intro = Text.assemble(
            "Anyone can check a certificate again, without the solver. With no name, none is saved.\n\n",
            (shlex.join(["gapsol", *self._words]), look.SOLITON),
        )
        names = ["file", *["max_words"] * ("--all-codes" in words)]
        super().__init__("Prove, and save the certificate", intro, ProofOptions("proof.json"), names)

    def accept(self, changes: dict[str, Any], overwrite: bool) -> None:
        words = [*self._words, *replace(ProofOptions(), **changes).arguments()]
        self._session.focus.open(ReportPage(self._session, "Proof", [*words, *saving(self.file, overwrite)]))


def saving(file: str, overwrite: bool) -> list[str]:
    """The flags that save a certificate, if it has a name."""
    if not file:
        return []
    if Path(file).suffix.lower() != ".json":
        raise InputError("a certificate is JSON: end the name in .json", "file")
    check_writable(Path(file), overwrite=overwrite)
    return ["-o", file_argument(file), *["--force"] * overwrite]


class CheckForm(OptionsForm):
    def __init__(self, session: Session) -> None:
        intro = Text("The proof is checked again from the file alone, without the solver.")
        super().__init__("Check a certificate", intro, ProofOptions(), ["file"])
        self._session = session

    def accept(self, changes: dict[str, Any], overwrite: bool) -> None:
        if not os.path.isfile(self.file):
            raise InputError(f"there is no file {self.file!r}" if self.file else "type the name of a file")
        words = ["prove", "--check", file_argument(self.file)]
        self._session.focus.open(ReportPage(self._session, "Check of a certificate", words))


def verification_page(session: Session, source: Problem) -> ReportPage:
    words = ["solve", *soliton_arguments(source.equation, source.code, source.settings), "--verify"]
    words = in_depth_form(words) if session.state.problem.depth else words
    return ReportPage(session, "Solved again with larger M, K and ψ∞", words, "Relative changes")


def file_argument(name: str) -> str:
    """A name that starts with a minus would be taken for an option."""
    return f"./{name}" if name.startswith("-") else name
