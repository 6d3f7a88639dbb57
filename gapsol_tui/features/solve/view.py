"""The soliton's profile, and the orbits from a bracket's ends."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from rich.text import Text
from textual.binding import Binding

from gapsol_tui.cli.saving import Destination
from gapsol_tui.explorer import wording
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import Problem, State, Summary
from gapsol_tui.explorer.view import absence, complaint
from gapsol_tui.explorer.window import Window, WindowView, fitted, hint
from gapsol_tui.explorer.worker.pacing import Recent
from gapsol_tui.explorer.worker.protocol import Job
from gapsol_tui.features.solve.job import profile, read, save
from gapsol_tui.features.solve.options import PlotOptions
from gapsol_tui.plots import look
from gapsol_tui.plots.soliton import Profile, link_legend, overlay_legend, soliton_plot, well_legend
from gapsol_tui.text import naming
from gapsol_tui.text.arguments import overlay_argument, soliton_arguments
from gapsol_tui.toolkit.hints import spelt
from gapsol_tui.toolkit.plot import Drawing

_LOADING = "Loading the solver…"
_ROOMY = 12
"""From this height on, a row for the notes leaves the curve eight."""


class _Order(NamedTuple):
    source: Problem
    pins: tuple[Problem, ...]
    width: int
    window: Window
    options: PlotOptions

    def job(self) -> Job[Profile]:
        limits = self.window.limits(self.source.equation)
        return partial(profile, self.source, self.pins, self.width, limits, self.options)


class SolitonView(WindowView):
    USES = ("tree", "brackets", "numbers")
    TITLE = "Soliton"
    HELP = (
        "ψ against x, with each well's symbol above it and the lattice U in a strip below, to no scale. "
        "Where cells differ, it is U + W, with each cell's number and the symbols that it holds beside 0. "
        "× marks a link between two humps that gives a real, unstable eigenvalue. "
        "A click reads x and ψ, and the wheel zooms about the pointer. "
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
        Binding(
            "D", "difference", tooltip="switch between the pinned solitons and the difference from the newest"
        ),
        WindowView.FIT_KEY,
    )
    CAPTION_ROWS = 3
    options: PlotOptions = PlotOptions()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._ready: Recent[_Order, tuple[Profile, Drawing]] = Recent()
        session.foreseers.append(self._foresee)

    def command(self) -> list[str] | None:
        if not (subject := self._subject()):
            return None
        source, pins, chosen = subject
        arguments = ["solve", *soliton_arguments(source.equation, source.code, source.settings)]
        arguments += chosen.arguments()
        for pin in pins:
            arguments += ["--with", overlay_argument(pin.equation, pin.code, source.equation)]
        return arguments

    def saving(self, target: Destination, words: list[str]) -> Job[None] | None:
        subject = self._subject()
        return partial(save, *subject, self.state.problem.depth, target, words) if subject else None

    def _subject(self) -> tuple[Problem, tuple[Problem, ...], PlotOptions] | None:
        state = self.state
        if not state.problem.code or state.failure:
            return None
        soliton = state.current.soliton if state.current else None
        source = soliton.source if soliton else state.problem.bare
        pins, chosen = self._laid(source)
        # Left to itself, a figure has the code with two wells on each side.
        usual = max(len(each.code) for each in (source, *pins)) + 4
        if soliton and self.order and (self.chosen or self.order.window.wells != usual):
            chosen = replace(chosen, window=self.order.window.text(source.equation))
        return source, pins, chosen

    def _laid(self, source: Problem) -> tuple[tuple[Problem, ...], PlotOptions]:
        """The pins and the options in force. The difference is from the newest pin of another soliton."""
        others = tuple(pin for pin in self.state.pins if pin != source)
        if self.options.difference and others and self.state.level is None:
            return others[-1:], self.options
        return self.state.pins, replace(self.options, difference=False, level=self.state.level)

    def action_difference(self) -> None:
        if self.options.difference or self.state.pins:
            self.action_toggle_option("difference")
        else:
            self.app.notify(spelt("Pin a soliton with ‹P› first, then move to another."))

    def wanted(self, state: State) -> _Order | None:
        soliton, width = state.result.soliton if state.result else None, self.size.width
        if not (soliton and width):
            return self.order if soliton else None
        last, m, level = self.order, len(soliton.source.code), state.level
        if last and len(last.source.code) != m:
            self.chosen = None
        if self.chosen and last and level is not None and level != last.options.level:
            self.chosen = self.chosen.showing(level + 0.5)
        return self._order_for(soliton, self.chosen)

    def _order_for(self, soliton: Summary, chosen: Window | None) -> _Order:
        m, level, width = len(soliton.source.code), self.state.level, self.size.width
        pins, options = self._laid(soliton.source)
        longest = max([m, *(len(pin.code) for pin in pins)])
        whole = fitted(soliton, width, options.log, level is not None, longest, self.entire)
        window = (chosen or whole.showing(m if level is None else level + 0.5)).within(soliton, longest)
        return _Order(soliton.source, pins, width, window, options)

    def start(self, order: _Order) -> None:
        if ready := self._ready.get(order):
            self.display_profile(*ready)
        else:
            self.ask(order.job(), self.display_profile)

    def _foresee(self, soliton: Summary) -> None:
        """Sample and draw a soliton as it would be shown."""
        if self.display and self.order and self.state.level is None:
            alike = len(self.order.source.code) == len(soliton.source.code)
            order = self._order_for(soliton, self.chosen if alike else None)
            self.session.ahead.want(order, order.job(), lambda answer: self._prepare(order, *answer))

    def _prepare(self, order: _Order, sampled: Profile) -> None:
        ready = self._ready.get(order) or self._ready.put(order, (sampled, partial(soliton_plot, sampled)))
        self.plot.prepare(ready[1])

    def reader(self, x: float) -> Job[str]:
        order = self.order
        return partial(read, order.source, order.pins[-1] if order.options.difference else None, x)

    def _grey(self, stale: bool) -> None:
        """The last good soliton loses its colour while a failure is shown."""
        assert self._shown
        shown, window, _ = self._shown
        if (style := look.STALE if stale else "") != shown.psi.style:
            shown = replace(shown, psi=replace(shown.psi, style=style))
            self._shown = shown, window, partial(soliton_plot, shown, cursor=self.cursor)

    def paint(self) -> None:
        state = self.state
        if not (state.result and state.result.soliton):
            self.answered = None
        if self.failure:
            self.plot.say(complaint(self.failure))
        elif self.answered:
            order, roomy = self.answered, self.size.height >= _ROOMY
            # In a low pane the name would take a row from the curve and give it back, at every key.
            stale = _stale(order, state) if roomy or state.failure or state.found else Text()
            notes = [stale, order.window.place(len(order.source.code))]
            if roomy and not any(notes) and not (self.cursor is not None and order.pins):
                notes = [Text(f"code {_title(order, state)}", look.FAINT)]
            notes += _legends(order, state)
            offer = hint("|", "cursor") if roomy and self.cursor is None and len(notes) == 1 else Text()
            if roomy and self._shown and self._shown[0].links and not order.pins:
                notes.append(link_legend())
            wells = well_legend(self._shown[0]) if roomy and self._shown else Text()
            # A second row would change the picture's size, and waste the one that was drawn ahead.
            for place, extra in (1, offer), (len(notes) + 1, wells):
                if sum(len(note) + 2 for note in notes) + len(extra) <= self.size.width:
                    notes.insert(place, extra)
            self._grey(bool(state.failure))
            self.draw_profile(*notes)
        else:
            self.plot.say(absence(state) if self.session.link.ready or state.failure else Text(_LOADING))


def _title(order: _Order, state: State) -> str:
    return wording.title(replace(order.source, depth=state.problem.depth))


def _stale(order: _Order, state: State) -> Text:
    """The picture names its soliton when that is not the one asked for."""
    soliton = state.current.soliton if state.current else None
    if soliton and soliton.source == order.source:
        return Text()
    return Text.assemble(("last good: " if state.failure else "was: ", look.WARNING), _title(order, state))


def _legends(order: _Order, state: State) -> Iterator[Text]:
    if (level := order.options.level) is not None:
        yield Text.assemble(
            (f"level {level:,}: ", look.FAINT),
            ("orbits from ", look.FAINT),
            ("l", look.LEFT_END),
            (" and ", look.FAINT),
            ("r", look.RIGHT_END),
        )
    names = [
        naming.short_code(pin.code)
        if pin.equation == order.source.equation
        else naming.soliton(pin.equation, pin.code, state.problem.depth)
        for pin in order.pins
    ]
    if order.options.difference:
        yield Text.assemble(f"Δψ from {names[0]}  ", hint("D", "both"))
    elif names:
        yield overlay_legend(names)
        if level is None and any(pin != order.source for pin in order.pins):
            yield hint("D", "difference")
