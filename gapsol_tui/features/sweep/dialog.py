"""The dialog that opens a sweep's file."""

from gapsol_tui.explorer.dialogs.question import Question
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.shell.tabs import Tabs
from gapsol_tui.features.sweep.view import SweepView


def dialog(session: Session, tabs: Tabs) -> Question:
    def show(name: str) -> None:
        view = tabs.view(SweepView.TITLE)
        assert isinstance(view, SweepView)
        view.open(name)
        session.bring(view.TITLE)
        session.focus.move(view)

    intro = "The .jsonl file of `gapsol sweep -o`. It may still be growing."
    return Question("Open a sweep", intro, show, file="")
