"""The keys that bring things into the explorer and take them out."""

import shlex

from textual.app import App
from textual.binding import Binding

from gapsol_tui import registry
from gapsol_tui.explorer.dialogs.commands import CertificateForm, CheckForm, verification_page
from gapsol_tui.explorer.dialogs.copying import copy_menu
from gapsol_tui.explorer.dialogs.export import ExportForm
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.shell.tabs import Tabs
from gapsol_tui.text.arguments import in_depth_form


class Files:
    TITLE, HELP = "Files", ""

    def __init__(self, app: App[None], session: Session, tabs: Tabs) -> None:
        self._notify, self._session, self._tabs = app.notify, session, tabs
        self.KEYS = (
            Binding("e", "export", "export", tooltip="export the view's data, figure or command line"),
            Binding("C", "copy", tooltip="copy the command line, the code or a number"),
            Binding("Y", "verify", tooltip="verify the soliton: solve again with larger M, K and ψ∞"),
            Binding("Z", "save_certificate", tooltip="prove the state in view, and save its certificate"),
            Binding("X", "check_certificate", tooltip="check a saved certificate"),
            *(
                Binding(feature.key[0], f"dialog({k})", tooltip=feature.key[1])
                for k, feature in enumerate(registry.FEATURES)
                if feature.key
            ),
        )

    def _arguments(self) -> list[str] | None:
        arguments = self._tabs.front.command()
        return in_depth_form(arguments) if arguments and self._session.state.problem.depth else arguments

    def action_export(self) -> None:
        if arguments := self._arguments():
            self._session.focus.open(ExportForm(self._session, arguments, self._tabs.front))
        else:
            self._notify("There is nothing in this view to export.")

    def action_copy(self) -> None:
        arguments = self._arguments()
        self._session.focus.open(
            copy_menu(self._session, shlex.join(["gapsol", *arguments]) if arguments else None)
        )

    def action_verify(self) -> None:
        if (result := self._session.state.current) and result.soliton:
            self._session.focus.open(verification_page(self._session, result.soliton.source))
        else:
            self._notify("There is no soliton in view to verify.")

    def action_save_certificate(self) -> None:
        if words := self._tabs.front.proving():
            self._session.focus.open(CertificateForm(self._session, words))
        else:
            self._notify("There is no state in view to prove.")

    def action_check_certificate(self) -> None:
        self._session.focus.open(CheckForm(self._session))

    def action_dialog(self, index: int) -> None:
        self._session.focus.open(registry.FEATURES[index].load("dialog", "dialog")(self._session, self._tabs))
