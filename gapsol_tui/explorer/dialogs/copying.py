"""Copying through the terminal, which never says whether it worked."""

from functools import partial

from rich.text import Text

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.proofs import Theorem
from gapsol_tui.explorer.session import Session
from gapsol_tui.plots import look
from gapsol_tui.toolkit.page import Page
from gapsol_tui.toolkit.picker import Choice, Picker
from gapsol_tui.toolkit.terminal import running_app
from solver.model import format_code

_SENT = "Sent to the terminal's clipboard, if it has one:"


def copy_menu(session: Session, command: str | None) -> Picker:
    state = session.state
    code = format_code(state.problem.code) or "0"
    texts = {"the command line": command} if command else {}
    texts |= {"the code": code, "the code in LaTeX": rf"\{{\ldots,0,{code},0,\ldots\}}"}
    if state.current and state.current.soliton:
        texts |= {label: wording.number(value) for label, value in state.current.soliton.in_full}
        if isinstance(found := session.proofs.get(state.current.soliton.source), Theorem):
            texts["the proved statement"] = found.statement
    choices = [
        Choice(label, text if len(text) < 40 else "", partial(copy, session, text))
        for label, text in texts.items()
    ]
    return Picker("Copy", choices)


def copy(session: Session, text: str) -> None:
    app = running_app()
    app.copy_to_clipboard(text)
    if len(text) < 2 * app.size.width:
        app.notify(f"{_SENT}\n{text}")
    else:
        session.focus.open(Page("Copy", [Text(_SENT, look.FAINT), Text(text)]))
