"""The app: it shows the panes the state, hands out the keys, and offers each change to be saved."""

import asyncio
import gc
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from textual import events
from textual.app import App, ComposeResult
from textual.binding import Binding
from textual.filter import LineFilter
from textual.notifications import SeverityLevel
from textual.reactive import Reactive
from textual.widget import Widget

from gapsol_tui.explorer.dialogs.help import HelpPage, faults_page, palette
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.shell.files import Files
from gapsol_tui.explorer.shell.headline import Headline
from gapsol_tui.explorer.shell.hintline import HintLine
from gapsol_tui.explorer.shell.keymap import Keymap
from gapsol_tui.explorer.shell.layout import Layout
from gapsol_tui.explorer.shell.navigation import Navigation
from gapsol_tui.explorer.shell.tabs import VIEW_KEYS, TabBar
from gapsol_tui.explorer.shell.typed import take_paste, with_request
from gapsol_tui.explorer.state import FIRST_VIEW
from gapsol_tui.explorer.stored.config import Config, config_path
from gapsol_tui.explorer.stored.saved import Saved, Saver
from gapsol_tui.explorer.worker.link import Link
from gapsol_tui.plots import canvas
from gapsol_tui.plots.markers import MARKERS
from gapsol_tui.registry import VIEWS
from gapsol_tui.toolkit import keys, mouse
from gapsol_tui.toolkit.display import Display
from gapsol_tui.toolkit.focus import Dialog
from gapsol_tui.toolkit.footer import KeyLine, Notice
from gapsol_tui.toolkit.plot import Plot
from gapsol_tui.toolkit.terminal import Background, Terminal, filter_again, forget_screen
from gapsol_tui.toolkit.themes import TERMINAL
from solver import linear

_HEADLINE_FROM = 14
_ANYWHERE = (
    Binding("tab", "cycle(1)", tooltip="go to the next pane"),
    Binding("shift+tab", "cycle(-1)", tooltip="go to the pane before"),
)
_F1 = Binding("f1", "help", "help")
"""It is outside the keymap, and comes last, so that a config.toml may give F1 to another action."""
_PALETTE = Binding("colon,ctrl+p", "palette", "commands", tooltip="find any command by its words")
_MAXIMISE = Binding(
    "M", "maximise", "maximise", tooltip="maximise the pane that has the focus, or show all again"
)
KEYS = (
    *_ANYWHERE,
    _MAXIMISE,
    Binding("T", "marker", tooltip="draw in braille, quarter blocks, half blocks or ASCII"),
    Binding("W", "background", tooltip="take the colours for a light background, or for a dark one"),
    Binding("R,ctrl+l", "repaint", tooltip="draw the screen again, after something else has written on it"),
    Binding("question_mark", "help", "help", tooltip="show the help; F1 does too, even in a field"),
    Binding("q,ctrl+c", "quit", "quit", tooltip="quit"),
)


class Explorer(App[None]):
    TITLE = "gapsol"
    CSS_PATH = "explorer.tcss"
    theme: Reactive[str] = Reactive("ansi-dark")  # Setting it later would parse every style twice.
    AUTO_FOCUS = None
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False

    def __init__(
        self,
        start: Saved,
        link: Link,
        display: Display | None = None,
        ask_background: bool = True,
        config: Config | None = None,
    ) -> None:
        self.look, self._ask_background = display or Display(), ask_background
        self._config, self.keymap = config or Config(), Keymap()
        self._dimmed = False
        super().__init__(driver_class=Terminal)
        self.animation_level = "none"
        self.session = session = Session(start.place, start.history, start.pins, link)
        self.workspace, self.notice = Layout(session, start), Notice()
        self.overlay: Dialog | None = None
        """The dialog on the screen. That which has the keys may not be there yet."""
        self._view_keys = [
            Binding(key, f"select_view({k})", tooltip=f"show the {title} view")
            for k, (key, title) in enumerate(zip(VIEW_KEYS.values(), VIEWS, strict=False))
        ]
        self.key_line = KeyLine(self.live_keys, self._take)
        self._mouse = mouse.Mouse(self)
        self.tab_bar = TabBar(session, self.action_select_view)
        self.headline = Headline(session, self.workspace.parameters)
        self.hint_line = HintLine(session.focus)
        self._helpers = Navigation(self, session), Files(self, session, self.workspace.tabs)
        self.saver = Saver(lambda message: self.from_afar(lambda: self.notify(message, severity="warning")))
        self._saved: tuple[Saved, bool] | None = None
        self._running_on: asyncio.AbstractEventLoop | None = None

    def compose(self) -> ComposeResult:
        yield from (self.tab_bar, self.headline, self.workspace, self.hint_line, self.key_line, self.notice)

    def on_mount(self) -> None:
        session, workspace, self._running_on = self.session, self.workspace, asyncio.get_running_loop()
        panes = workspace.strips, workspace.parameters, workspace.brackets, workspace.tabs, workspace.lattice
        session.watchers += [self.tab_bar.show, self.headline.show]
        session.watchers += [*(pane.show for pane in panes), lambda _: self._offer()]
        session.focus.watchers += [
            workspace.lay_out,
            lambda: self.hint_line.follow(self.size.height),
            lambda: self.call_later(self._show_dialog),
            self.key_line.refresh,
        ]
        session.link.attach(on_ready=lambda: workspace.tabs.show(session.state), on_death=self._report_death)
        workspace.brackets.plays = self._config.animate
        session.view(session.state.problem)
        front = workspace.tabs.front
        session.focus.move(front if front.KEYS and front.TITLE != FIRST_VIEW else session.focus.ring()[0])
        if self._config.keys:
            self.keymap.load(self._config, self.groups())
            session.focus.changed()
        if self._config.faults:
            session.focus.open(faults_page(self._config.path, self._config.complaints()))
        self.call_after_refresh(self._after_first_frame)

    def _after_first_frame(self) -> None:
        gc.set_threshold(20_000)  # A frame makes thousands of objects, which the next one frees.
        gc.enable()
        self.run_worker(lambda: (canvas.load(), linear.spectrum), thread=True)

    def on_unmount(self) -> None:
        self.session.link.close()
        self.saver.flush()

    def on_background(self, message: Background) -> None:
        if self._ask_background:
            self._redraw(replace(self.look, light=message.light))

    def from_afar(self, call: Callable[[], object]) -> None:
        """Have the app make a call soon, for another thread or a signal handler."""
        with suppress(RuntimeError):
            if self._running_on:
                self._running_on.call_soon_threadsafe(self.call_later, call)

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [replace(self.look, dimmed=True) if self._dimmed else self.look]

    def notify(self, message: str, *, severity: SeverityLevel = "information", **_: Any) -> None:
        self.notice.say(message, warning=severity != "information")

    def groups(self) -> list[keys.Group]:
        """Every action, by its owner."""
        workspace = self.workspace
        panes = (
            workspace.strips,
            workspace.brackets,
            workspace.parameters,
            workspace.readout,
            *map(workspace.tabs.view, VIEWS),
        )
        return self.keymap.groups(
            [
                keys.Group("Everywhere", "", self, (*self._view_keys, _PALETTE, *KEYS)),
                *(keys.Group(helper.TITLE, helper.HELP, helper, helper.KEYS) for helper in self._helpers),
                *(keys.Group(pane.TITLE, pane.HELP, pane, (*pane.KEYS, *pane.SHARED_KEYS)) for pane in panes),
            ]
        )

    def bound(self, usual: str, owner: object) -> str:
        """For `toolkit.hints`."""
        return self.keymap.bound(usual, (owner, self.workspace.tabs.front))

    def live_keys(self) -> list[keys.Key]:
        return self.keymap.keys(self._usual_keys())

    def _usual_keys(self) -> list[keys.Key]:
        """The keys that work now, in the footer's order. The first for a key wins."""
        focus, workspace, (moving, files) = self.session.focus, self.workspace, self._helpers
        if focus.dialog:
            return keys.owned(focus.dialog, focus.dialog.KEYS)
        live = keys.owned(focus.pane, focus.pane.KEYS) if focus.pane else []
        if focus.pane and focus.pane.typing:
            return live + keys.owned(self, (*_ANYWHERE, _F1))
        front = keys.owned(workspace.tabs.front, workspace.tabs.front.SHARED_KEYS)
        main = keys.owned(workspace.parameters, workspace.parameters.SHARED_KEYS) + keys.owned(
            files, files.KEYS
        )
        stepping = list(workspace.brackets.SHARED_KEYS)
        if "brackets" not in workspace.tabs.front.USES:
            stepping = [replace(key, description="") for key in stepping]
        main += [(self, _PALETTE), *keys.owned(workspace.brackets, stepping)]
        if workspace.maximised:
            main.append((self, replace(_MAXIMISE, description="restore")))
        live += main + front if workspace.tabs.front.TITLE == FIRST_VIEW else front + main
        live += keys.owned(moving, moving.KEYS) + keys.owned(workspace.readout, workspace.readout.SHARED_KEYS)
        return live + keys.owned(
            self, (*KEYS[:-2], *self._view_keys, *KEYS[-2:], replace(_F1, description=""))
        )

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Resize):
            self.action_repaint()
            self.hint_line.follow(event.size.height)
            self.headline.display = event.size.height >= _HEADLINE_FROM
        if isinstance(event, events.Key | events.Paste):
            self._take(event)
        elif not isinstance(event, events.MouseEvent):
            await super().on_event(event)
        elif not event.is_forwarded:  # One that has bubbled back has its widget's coordinates.
            await self._point(*self._mouse.read(event))

    async def _point(self, widget: Widget | None, gesture: list[events.MouseEvent]) -> None:
        dialog = self.session.focus.dialog
        if not widget or dialog is not self.overlay or (dialog and not dialog.region):
            return  # It was aimed at a screen that is about to change.
        clicked = isinstance(gesture[-1], events.MouseUp)
        if not dialog or dialog in widget.ancestors_with_self or widget in (self.key_line, self.notice):
            if clicked:
                self.notice.fade()
            for event in gesture:
                await super().on_event(event)
            await mouse.handled(widget)
            self.hint_line.follow(self.size.height)
            self._offer()
        elif clicked and not dialog.edited:
            dialog.action_close()

    def _take(self, event: events.Key | events.Paste, bound: Sequence[keys.Key] = ()) -> None:
        """`bound` narrows the live keys to those that were clicked."""
        target = self.session.focus.dialog or self.session.focus.pane
        self.notice.fade()
        if isinstance(event, events.Key) and event.key in ("ctrl+c", "ctrl+q"):
            self.exit()
        elif not (target and target.take(event)):
            if isinstance(event, events.Key):
                keys.press(event, bound or self.live_keys())
            elif not (self.session.focus.dialog and self.session.focus.dialog.edited):
                take_paste(self.session, self.workspace.tabs.front, event.text)
        self.hint_line.follow(self.size.height)
        self._offer()

    async def _show_dialog(self) -> None:
        if self.overlay is not self.session.focus.dialog:
            old, self.overlay = self.overlay, self.session.focus.dialog
            with self.batch_update():
                if old:
                    await old.remove()
                if self.overlay:
                    await self.mount(self.overlay)
                self._dim()

    def _dim(self) -> None:
        """Textual's own tints do nothing to the terminal's colours, so a filter dims what is behind."""
        for front in filter(None, (self.overlay, self.key_line, self.notice)):
            for widget in front.walk_children(Widget, with_self=True):
                widget.get_line_filters = lambda: [self.look]  # type: ignore[method-assign]
        self._dimmed = self.overlay is not None
        filter_again()

    def _offer(self) -> None:
        """The state at the start is not saved: opening the explorer must not cost the one before."""
        state, views = self.session.state, self.workspace.tabs.choices()
        saved = Saved(state.place, self.session.history, state.pins, self.workspace.maximised, views)
        if self._saved and self._saved != (saved, state.problem.depth):
            self.saver.offer(saved)
        self._saved = saved, state.problem.depth

    def action_cycle(self, step: int) -> None:
        self.session.focus.cycle(step)

    def action_select_view(self, index: int) -> None:
        view = self.workspace.tabs.view(list(VIEWS)[index])
        self.session.bring(view.TITLE)
        # The first view, and those with no arrow keys of their own, are watched while walking the tree.
        if self.workspace.solo or (index and view.KEYS):
            self.session.focus.move(view)
        elif view.active:
            self.session.focus.home()

    def action_maximise(self) -> None:
        self.workspace.maximised = not self.workspace.maximised
        self.session.focus.changed()

    def action_marker(self) -> None:
        names = list(MARKERS)
        marker = names[(names.index(self.look.marker) + 1) % len(names)]
        self._redraw(replace(self.look, marker=marker))
        self.notify(f"Drawing with {MARKERS[marker]}, as --marker {marker} does.")

    def action_background(self) -> None:
        self._ask_background = False
        self._redraw(replace(self.look, light=not self.look.on_light, theme=TERMINAL))

    def _set_theme(self, theme: str) -> None:
        self._redraw(replace(self.look, theme=theme))
        self.notify(f'To keep this theme, put theme = "{theme}" in {config_path()}')

    def action_repaint(self) -> None:
        forget_screen()
        if self.screen_stack:
            self.screen.refresh()

    def action_palette(self) -> None:
        picker = palette(self.session, self.groups(), self._set_theme)
        picker.complete = partial(with_request, self.session, self.workspace.tabs.front)
        self.session.focus.open(picker)

    def action_help(self) -> None:
        pane, front = self.session.focus.pane, self.workspace.tabs.front
        # A field inside a view has no page of its own.
        ring = self.session.focus.ring()
        owners = (front, pane) if pane is self.workspace.strips else (pane if pane in ring else front,)
        self.session.focus.open(HelpPage(self.groups(), owners))

    def action_quit(self) -> None:  # type: ignore[override]
        self.exit()

    def _redraw(self, look: Display) -> None:
        if look != self.look:
            self.look = look
            for plot in self.screen.query(Plot):
                plot.forget()
            for widget in self.screen.walk_children(Widget, with_self=True):
                widget.refresh(layout=True)

    def _report_death(self, cause: str) -> None:
        self.notify(f"The solver's process ended ({cause}). Another has started.", severity="warning")
