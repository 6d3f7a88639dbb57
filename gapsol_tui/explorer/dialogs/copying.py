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
    warnings: dict[str, Text] = {}
    if state.current and (soliton := state.current.soliton):
        for label, value in soliton.in_full:
            # The multiplier is the lattice's own, whatever M and K are.
            if label != "multiplier" and (warning := wording.truncation_warning(soliton)):
                label += f" (truncation ≈ {wording.rough(soliton.error.truncation, 1)})"
                warnings[label] = warning
            texts[label] = wording.number(value)
        if isinstance(found := session.proofs.get(soliton.source), Theorem):
            texts["the proved statement"] = found.statement
    choices = [
        Choice(label, text if len(text) < 40 else "", partial(copy, session, text, warnings.get(label)))
        for label, text in texts.items()
    ]
    return Picker("Copy", choices)


def copy(session: Session, text: str, warning: Text | None = None) -> None:
    """The `warning` is shown, but not copied."""
    app, warnings = running_app(), [warning] if warning else []
    app.copy_to_clipboard(text)
    if len(text) < 2 * app.size.width:
        app.notify("\n".join([_SENT, text, *map(str, warnings)]))
    else:
        session.focus.open(Page("Copy", [*warnings, Text(_SENT, look.FAINT), Text(text)]))
