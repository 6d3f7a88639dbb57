"""The soliton's profile, and the orbits from a bracket's ends."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import Problem, State, Summary
from gapsol_tui.explorer.view import View, absence
from gapsol_tui.explorer.window import Window, fitted
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.features.solve.job import profile
from gapsol_tui.plots import look
from gapsol_tui.plots.soliton import Profile, overlay_legend, soliton_plot
from gapsol_tui.text import naming
from gapsol_tui.text.arguments import overlay_argument, soliton_arguments
from gapsol_tui.toolkit.plot import Drawing, Plot

_LOADING = "Loading the solver…\n\nThe first run compiles its kernels, which takes about 20 s."


class _Order(NamedTuple):
    source: Problem
    width: int
    window: Window
    level: int | None
    log: bool
    pins: tuple[Problem, ...]


class SolitonView(View):
    TITLE = "Soliton"
    HELP = (
        "ψ against x, with each well's symbol above it and the lattice U along the foot, to no scale. "
        "While you step through the brackets, the orbits from l and r follow the soliton and then "
        "collapse, a period later at each level."
    )
    KEYS = (
        Binding("left,h", "pan(-1)", "pan", key_display="←→", tooltip="pan left"),
        Binding("right,l", "pan(1)", tooltip="pan right"),
    )
    SHARED_KEYS = (
        Binding("plus,equals_sign", "zoom(0.5)", "zoom", key_display="+-", tooltip="zoom in"),
        Binding("minus", "zoom(2)", tooltip="zoom out"),
        Binding(
            "less_than_sign,comma", "pan(-1)", "pan", key_display="<>", tooltip="pan left, from any pane"
        ),
        Binding("greater_than_sign,full_stop", "pan(1)", tooltip="pan right, from any pane"),
        Binding("y", "toggle_log", "log|ψ|", tooltip="switch between ψ and log|ψ|"),
        Binding("0", "fit", "fit", tooltip="undo zoom and pan"),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._plot = Plot(caption_rows=3)
        self._log = False
        self._chosen: Window | None = None
        self._order: _Order | None = None
        self._picture: tuple[_Order, Drawing] | None = None
        self._failure: Failure | None = None

    def compose(self) -> ComposeResult:
        yield self._plot

    def command(self) -> list[str] | None:
        state, order = self.state, self._order
        if not state.problem.code or state.failure:
            return None
        soliton = state.current.soliton if state.current else None
        source = soliton.source if soliton else state.problem.bare
        arguments = ["solve", *soliton_arguments(source.equation, source.code, source.settings)]
        if order and self._chosen:
            arguments += order.window.arguments(source.equation)
        arguments += ["--log"] * self._log + ["--level", str(state.level)] * (state.level is not None)
        for pin in state.pins:
            arguments += ["--with", overlay_argument(pin.equation, pin.code, source.equation)]
        return arguments

    def choices(self) -> dict[str, object]:
        return {"log": self._log}

    def restore(self, choices: Mapping[str, Any]) -> None:
        self._log = bool(choices["log"])

    def show(self, state: State) -> None:
        soliton = state.result.soliton if state.result else None
        if soliton is None:
            self.leave()
            self._picture = None
        elif self.size.width:
            self._request(soliton, state)
        self._paint()

    def leave(self) -> None:
        self.drop()
        self._order = None

    def action_zoom(self, factor: float) -> None:
        if self._order:
            self._choose(Window(self._order.window.centre, self._order.window.wells * factor))

    def action_pan(self, step: int) -> None:
        if self._order:
            window = self._order.window
            self._choose(Window(window.centre + step * window.wells / 4, window.wells))

    def action_fit(self) -> None:
        self._choose(None)

    def action_toggle_log(self) -> None:
        self._log = not self._log
        self.show(self.state)

    def _choose(self, window: Window | None) -> None:
        self._chosen = window
        self.show(self.state)

    def _request(self, soliton: Summary, state: State) -> None:
        last, m, level = self._order, len(soliton.source.code), state.level
        if last and len(last.source.code) != m:
            self._chosen = None
        if self._chosen and last and level is not None and level != last.level:
            self._chosen = self._chosen.showing(level + 0.5)
        longest = max([m, *(len(pin.code) for pin in state.pins)])
        whole = fitted(soliton, self.size.width, self._log, level is not None, longest)
        window = (self._chosen or whole.showing(m if level is None else level + 0.5)).within(soliton, longest)
        order = _Order(soliton.source, self.size.width, window, level, self._log, state.pins)
        if order == last:
            return
        self._order, self._failure = order, None
        job = partial(
            profile,
            order.source,
            order.width,
            window.limits(order.source.equation),
            level,
            self._log,
            order.pins,
        )
        self.ask(job, partial(self._receive, order), self._finish)

    def _receive(self, order: _Order, data: Profile) -> None:
        self._picture = order, partial(soliton_plot, data)
        self._paint()

    def _finish(self, failure: Failure | None) -> None:
        self._failure = failure
        self._paint()

    def _paint(self) -> None:
        state = self.state
        if self._failure:
            self._plot.say(Text(f"{look.WRONG} {self._failure.message}", look.BAD))
        elif self._picture:
            self._plot.draw(_caption(self._picture[0], state), self._picture[1])
        elif self.session.link.ready or state.failure:
            self._plot.say(absence(state))
        else:
            self._plot.say(Text(_LOADING))


def _caption(order: _Order, state: State) -> Text:
    """The picture always names its own soliton, and says so when that is not the one asked for."""
    soliton = state.current.soliton if state.current else None
    if soliton and soliton.source == order.source:
        start = ("code ", look.STRONG)
    else:
        start = ("last good: " if state.failure else "was: ", look.WARNING)
    caption = Text.assemble(
        start, (wording.title(replace(order.source, depth=state.problem.depth)), look.STRONG)
    )
    if order.level is not None:
        caption.append(f"  level {order.level:,}: ", look.FAINT)
        caption.append_text(Text.assemble(("l", look.LEFT_END), (" and ", look.FAINT), ("r", look.RIGHT_END)))
    if order.pins:
        names = [
            naming.short_code(pin.code)
            if pin.equation == order.source.equation
            else naming.soliton(pin.equation, pin.code, state.problem.depth)
            for pin in order.pins
        ]
        caption.append_text(Text("  ") + overlay_legend(names))
    return caption
