"""The app: it lays the panes out, shows them the state, and hands them the keys."""

from collections.abc import Iterator

from textual import events
from textual.app import App, ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.dom import DOMNode

from gapsol_tui.explorer.help import HelpScreen
from gapsol_tui.explorer.panes.brackets import BracketPane
from gapsol_tui.explorer.panes.deck import Deck
from gapsol_tui.explorer.panes.footer import KeyLine
from gapsol_tui.explorer.panes.pane import Pane
from gapsol_tui.explorer.panes.parameters import ParameterPane
from gapsol_tui.explorer.panes.readout import ReadoutPane
from gapsol_tui.explorer.panes.tree import TreePane
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import Problem
from gapsol_tui.explorer.worker.link import Link
from gapsol_tui.plots import canvas

KEYS = (
    Binding("tab", "focus_next", key_display="tab", tooltip="the next pane (shift+tab: the one before)"),
    Binding("shift+tab", "focus_previous"),
    Binding("question_mark", "help", "help", key_display="?", tooltip="this page"),
    Binding("q", "quit", "quit", tooltip="quit (also ctrl+c)"),
    Binding("ctrl+c", "quit"),
)


class Explorer(App[None]):
    TITLE = "gapsol"
    CSS_PATH = "explorer.tcss"
    AUTO_FOCUS = "TreePane, Page VerticalScroll"
    ENABLE_COMMAND_PALETTE = False
    HORIZONTAL_BREAKPOINTS = [(0, "narrow"), (110, "wide")]  # noqa: RUF012

    def __init__(self, problem: Problem, link: Link) -> None:
        super().__init__()
        self.theme, self.animation_level = "ansi-dark", "none"
        self.session = session = Session(problem, link)
        self.parameters, self.readout = ParameterPane(session), ReadoutPane(session)
        self.strips, self.brackets, self.deck = TreePane(session), BracketPane(session), Deck(session)
        self.key_line = KeyLine(lambda: [key for _, key in self.live_keys()])

    def compose(self) -> ComposeResult:
        yield Horizontal(
            Vertical(self.parameters, self.readout, id="side"),
            Vertical(Horizontal(self.strips, self.brackets, id="search"), self.deck),
        )
        yield self.key_line

    def on_mount(self) -> None:
        session = self.session
        session.watchers += [
            pane.show for pane in (self.strips, self.parameters, self.readout, self.brackets, self.deck)
        ]
        session.link.attach(on_ready=lambda: self.deck.show(session.state), on_death=self._report_death)
        session.view(session.state.problem)
        self.call_after_refresh(self.run_worker, canvas.load, thread=True)

    def on_unmount(self) -> None:
        self.session.link.close()

    def on_descendant_focus(self) -> None:
        self.key_line.refresh()

    def live_keys(self) -> Iterator[tuple[DOMNode, Binding]]:
        """The keys that work now, each with the owner of its action. The first for a key wins."""
        focused = self.focused
        if isinstance(focused, Pane):
            yield from ((focused, key) for key in focused.KEYS)
            if focused.typing:
                yield from ((self, key) for key in KEYS if not key.description)
                return
        for pane in (self.parameters, self.brackets, self.deck.front, self.readout):
            yield from ((pane, key) for key in pane.SHARED_KEYS)
        yield from ((self, key) for key in (*self._view_keys(), *KEYS))

    async def on_event(self, event: events.Event) -> None:
        # Textual passes a key through several queues, so keys that arrive together, as they do over a slow
        # link, would reach the pane that had the focus before. Here each is finished before the next.
        if (
            isinstance(event, events.Key | events.Paste)
            and not event.is_forwarded
            and len(self.screen_stack) == 1
        ):
            self.app_focus = True
            if isinstance(self.focused, Pane) and self.focused.take(event):
                return
            for owner, key in self.live_keys():
                if isinstance(event, events.Key) and event.key in key.key.split(","):
                    await self.run_action(key.action, owner)
                    return
        await super().on_event(event)

    def action_help(self) -> None:
        panes = [self.strips, self.brackets, *self.deck.views, self.parameters, self.readout]
        self.push_screen(HelpScreen(panes, [*self._view_keys(), *KEYS]))

    def action_select_view(self, index: int) -> None:
        self.deck.select(self.deck.views[index])
        self.key_line.refresh()

    def _view_keys(self) -> list[Binding]:
        views = self.deck.views if len(self.deck.views) > 1 else []
        return [
            Binding(str(k + 1), f"select_view({k})", tooltip=f"the {view.TITLE} view")
            for k, view in enumerate(views)
        ]

    def _report_death(self, cause: str) -> None:
        self.notify(
            f"The solver's process ended ({cause}). Another has started.", severity="warning", markup=False
        )
