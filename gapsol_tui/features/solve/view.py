"""The soliton's profile, and the orbits from a bracket's ends."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from rich.text import Text
from textual.binding import Binding

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.state import Problem, State
from gapsol_tui.explorer.view import absence, complaint
from gapsol_tui.explorer.window import Window, WindowView, fitted
from gapsol_tui.features.solve.job import profile
from gapsol_tui.features.solve.options import PlotOptions
from gapsol_tui.plots import look
from gapsol_tui.plots.soliton import Profile, overlay_legend, soliton_plot
from gapsol_tui.text import naming
from gapsol_tui.text.arguments import overlay_argument, soliton_arguments
from gapsol_tui.toolkit.plot import Drawing

_LOADING = "Loading the solver…"


class _Order(NamedTuple):
    source: Problem
    width: int
    window: Window
    level: int | None
    log: bool
    pins: tuple[Problem, ...]


class SolitonView(WindowView):
    USES = ("tree", "brackets", "numbers")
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
        *WindowView.WINDOW_KEYS,
        Binding("y", "toggle_option('log')", "log|ψ|", tooltip="switch between ψ and log|ψ|"),
        WindowView.FIT_KEY,
    )
    CAPTION_ROWS = 3
    options: PlotOptions = PlotOptions()
    _picture: tuple[_Order, Drawing] | None = None

    def command(self) -> list[str] | None:
        state = self.state
        if not state.problem.code or state.failure:
            return None
        soliton = state.current.soliton if state.current else None
        source = soliton.source if soliton else state.problem.bare
        arguments = ["solve", *soliton_arguments(source.equation, source.code, source.settings)]
        window = self.order.window.text(source.equation) if self.order and self.chosen else None
        arguments += replace(self.options, window=window, level=state.level).arguments()
        for pin in state.pins:
            arguments += ["--with", overlay_argument(pin.equation, pin.code, source.equation)]
        return arguments

    def wanted(self, state: State) -> _Order | None:
        soliton, width, log = (
            state.result.soliton if state.result else None,
            self.size.width,
            self.options.log,
        )
        if not (soliton and width):
            return self.order if soliton else None
        last, m, level = self.order, len(soliton.source.code), state.level
        if last and len(last.source.code) != m:
            self.chosen = None
        if self.chosen and last and level is not None and level != last.level:
            self.chosen = self.chosen.showing(level + 0.5)
        longest = max([m, *(len(pin.code) for pin in state.pins)])
        whole = fitted(soliton, width, log, level is not None, longest)
        window = (self.chosen or whole.showing(m if level is None else level + 0.5)).within(soliton, longest)
        return _Order(soliton.source, width, window, level, log, state.pins)

    def start(self, order: _Order) -> None:
        def receive(data: Profile) -> None:
            self._picture = order, partial(soliton_plot, data)

        source, width, window, level, log, pins = order
        self.ask(partial(profile, source, width, window.limits(source.equation), level, log, pins), receive)

    def paint(self) -> None:
        state = self.state
        if not (state.result and state.result.soliton):
            self._picture = None
        if self.failure:
            self.plot.say(complaint(self.failure))
        elif self._picture:
            self.plot.draw(_caption(self._picture[0], state), self._picture[1])
        else:
            self.plot.say(absence(state) if self.session.link.ready or state.failure else Text(_LOADING))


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
