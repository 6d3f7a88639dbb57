"""The keys that bring things into the explorer and take them out."""

import shlex

from textual.app import App
from textual.binding import Binding

from gapsol_tui.explorer.dialogs.copying import copy_menu
from gapsol_tui.explorer.dialogs.export import ExportForm
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.tabs import Deck
from gapsol_tui.features.identify.dialog import IdentifyForm
from gapsol_tui.features.sweep.view import SweepView
from gapsol_tui.text.arguments import in_depth_form
from gapsol_tui.toolkit.asking import Question


class Files:
    """Each dialog is imported when it is first opened, not for the first frame."""

    TITLE, HELP = "Files", ""
    KEYS = (
        Binding("e", "export", "export", tooltip="export the view's data, figure or command line"),
        Binding("C", "copy", tooltip="copy the command line, the code or a number"),
        Binding("I", "identify", tooltip="identify the profile in a file"),
        Binding("O", "open_sweep", tooltip="open a sweep's file"),
    )

    def __init__(self, app: App[None], session: Session, deck: Deck) -> None:
        self._notify, self._session, self._deck = app.notify, session, deck

    def _arguments(self) -> list[str] | None:
        arguments = self._deck.front.command()
        return in_depth_form(arguments) if arguments and self._session.state.problem.depth else arguments

    def action_export(self) -> None:

        if arguments := self._arguments():
            self._session.focus.open(ExportForm(self._session, arguments, self._deck.front.OUTPUT))
        else:
            self._notify("There is nothing in this view to export.")

    def action_copy(self) -> None:

        arguments = self._arguments()
        self._session.focus.open(
            copy_menu(self._session, shlex.join(["gapsol", *arguments]) if arguments else None)
        )

    def action_identify(self) -> None:

        self._session.focus.open(IdentifyForm(self._session))

    def action_open_sweep(self) -> None:

        def show(name: str) -> None:
            view = self._deck.view(SweepView.TITLE)
            assert isinstance(view, SweepView)
            view.open(name)
            self._session.bring(view.TITLE)
            self._session.focus.move(view)

        intro = "The .jsonl file of `gapsol sweep -o`. It may still be growing."
        self._session.focus.open(Question(self._session, "Open a sweep", intro, show, file=""))
